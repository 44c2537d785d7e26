"""Any instrument that sends its numbers as a line of text."""
