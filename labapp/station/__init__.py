"""The process that runs a test: clock, recorder, link to clients."""
