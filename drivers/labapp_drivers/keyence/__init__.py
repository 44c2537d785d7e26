"""Keyence GT2 and IL gauges behind a DL-RS1A communication unit."""
