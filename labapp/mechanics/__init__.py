"""Steel, specimen and structure models, and time integration."""
