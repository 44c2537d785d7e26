"""Runs a hybrid step, whose targets come from a computed structure or from OpenSees."""
