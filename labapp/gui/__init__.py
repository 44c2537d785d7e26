"""The window. No rule of the test lives here."""
