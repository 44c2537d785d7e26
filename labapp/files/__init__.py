"""YAML, data files, ground motions, exports and records."""
