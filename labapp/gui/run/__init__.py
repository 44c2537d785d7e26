"""The Run workspace."""
