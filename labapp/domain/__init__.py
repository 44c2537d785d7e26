"""Frozen values: quantities, specimen, protocol, plan, rig."""
