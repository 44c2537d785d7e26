"""A&D weighing indicators, such as the AD-4329A and AD-4402."""
