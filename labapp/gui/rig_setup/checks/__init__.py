"""Checks of a rig's sensors and devices, which read them and move nothing."""
