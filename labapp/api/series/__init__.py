"""Opens a series of tests, and writes its tables, figures and report."""
