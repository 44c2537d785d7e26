"""The window of the sensor library."""
