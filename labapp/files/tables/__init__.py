"""Tables of numbers in the files that other programs write."""
