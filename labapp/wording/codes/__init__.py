"""The English text of every code. Each module holds a TEXTS table for one subject."""
