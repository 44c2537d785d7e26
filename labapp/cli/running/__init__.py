"""What the commands that run a test share: its terminal, its options and its services."""
