"""The rig editor's page of channels: its table, columns and dialogs."""
