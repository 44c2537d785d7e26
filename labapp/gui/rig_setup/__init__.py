"""Setting up a rig: its editor, and mounting a specimen before the start."""
