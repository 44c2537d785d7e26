"""Modbus RTU and TCP: transmitters and positioners whose registers a rig file gives."""
