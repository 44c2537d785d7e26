"""The series file, which lists tests and their figures, and the cache of their results."""
