"""Codes with values, and the one catalogue that turns them into words."""

from labapp.wording.catalogue import N_, _
from labapp.wording.message import Message

__all__ = ["N_", "Message", "_"]
