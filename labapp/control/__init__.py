"""The engine: states, motion, guards. No I/O, no clock, no Qt."""
