"""The use cases that Python, the commands and the window share."""
