"""Monitors a test by following the file that a logger's own program is writing."""
