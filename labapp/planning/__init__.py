"""From steps to targets; standards and design checks."""
