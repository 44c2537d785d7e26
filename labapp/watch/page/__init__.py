"""The service that serves the read-only page."""
