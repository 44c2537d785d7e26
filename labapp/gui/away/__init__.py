"""The settings for notifications and the read-only page, and their sign in the status bar."""
