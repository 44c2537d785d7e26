"""Reads a text file while a logger's own program is still writing it."""
