"""What people saw during a test: notes, photos, cracks, and the scans of slow loggers."""
