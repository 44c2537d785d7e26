"""The tables and the report of a series of tests."""
