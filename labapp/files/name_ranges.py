"""Ranges of channel names, such as ``sg01..sg60``, in rig files and import files."""

import re

MOST_CHANNELS = 1000
_RANGE = re.compile(r"(.*?)(\d{1,9})(\D*?) *\.\. *(?:\1)?(\d{1,9})\3")


def expand_range(text: str) -> list[str]:
    """Expand ``sg01..sg03`` into its three names. Any other text gives a list of itself."""
    found = _RANGE.fullmatch(text)
    if found is None:
        return [text]
    before, first, after, last = found.groups()
    numbers = range(int(first), min(int(last), int(first) + MOST_CHANNELS) + 1)
    return [f"{before}{number:0{len(first)}}{after}" for number in numbers]
