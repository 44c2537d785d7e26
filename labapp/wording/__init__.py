"""Codes with values, and the one catalogue that turns them into words."""

from labapp.wording.catalogue import N_, NC_, _, of_file
from labapp.wording.message import Message

__all__ = ["NC_", "N_", "Message", "_", "of_file"]
