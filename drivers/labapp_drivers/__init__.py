"""Instrument drivers, their emulators and the simulated rig. Imports nothing from labapp."""
