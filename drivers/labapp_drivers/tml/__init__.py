"""The TML TDS-530 data logger. The format comes from working programs, not from a manual."""
