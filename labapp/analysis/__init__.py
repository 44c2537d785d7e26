"""Reversals, cycles, load drop, beta and damage."""
