"""Mitutoyo Digimatic gauges, behind an adapter or on the ID-H's own RS-232C port."""
