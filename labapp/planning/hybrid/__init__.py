"""Plans a hybrid step: its rehearsal, and the margin that this leaves to the limits."""
