"""The sensor library: the file in which a lab keeps the calibrations of all its sensors."""
