"""Adds, changes and removes the entries of a rig file's text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from labapp.api.rig_setup.partial_rig import Keys, PartialRig
from labapp.files.rig.keys import RIG
from labapp.files.yaml.edit import block, inline, parsed, put, put_keys, remove, remove_keys
from labapp.files.yaml.spans import Route
from labapp.files.yaml.tree import with_ascii_punctuation

NEW_RIG = "type: rig\nformat: 1\n"
ORDER = tuple(key.name for key in RIG)


def set_value(text: str, route: Route, value: Any) -> str:
    """Set a text, list or mapping. An empty value removes the key, and a group left empty."""
    if value:
        later = ORDER[ORDER.index(route[0]) + 1 :] if route[0] in ORDER else ()
        among_top = len(route) == 1 or parsed(text).at(route[0]) is None
        return put(text, route, inline(value), before=later if among_top else ())
    root = parsed(text)
    if root.at(*route) is None:
        return text
    group = root.at(*route[:-1])
    alone = len(route) == 2 and group is not None and len(group.values) == 1
    return remove(text, route[:1] if alone else route)


def with_own_entries(text: str, found: PartialRig, names: Iterable[str]) -> str:
    """Split the ranges or the table that hold these channels into one entry for each."""
    for entry in {
        found.entry_names.get(name) for name in names if found.entry_names.get(name) != name
    }:
        members = {
            n: keys for n, keys in found.channels.items() if found.entry_names.get(n) == entry
        }
        text = with_entries(text, "channels", members, before=[entry] if entry else ())
        text = remove(text, ("channels", entry) if entry else ("channel_table",))
    return text


def with_channels_changed(text: str, found: PartialRig, wanted: Mapping[str, Keys]) -> str:
    """Give existing channels the ``wanted`` keys.

    Channels written on one line are replaced together, so that pasting 500 cells is quick. The
    others are changed key by key, which keeps their layout and comments.
    """
    root, plain = parsed(text), with_ascii_punctuation(text)
    entries = {name: span for name in wanted if (span := root.at("channels", name))}
    lines = {n for n, s in entries.items() if s.flow and "\n" not in plain[s.start : s.end]}
    if lines:
        text = put_keys(text, ("channels",), {name: inline(wanted[name]) for name in lines})
    for name in (name for name in wanted if name not in lines):
        for key in {**found.channels[name], **wanted[name]}:
            if key not in wanted[name]:
                text = remove(text, ("channels", name, key))
            elif wanted[name][key] != found.channels[name].get(key):
                text = put(text, ("channels", name, key), inline(wanted[name][key]))
    return text


def without_channels(text: str, names: Sequence[str]) -> str:
    """Remove entries from ``channels``, and the key itself when no entry is left."""
    if not names or parsed(text).at("channels") is None:
        return text
    text = remove_keys(text, ("channels",), set(names))
    listed = parsed(text).at("channels")
    return text if listed and listed.values else remove(text, ("channels",))


def with_entries(text: str, section: str, entries: Keys, before: Sequence[str] = ()) -> str:
    """Add entries to a mapping at the top of the file, one on each line."""
    listed = parsed(text).at(section)
    if listed and listed.block:
        return put_keys(text, (section,), {n: inline(keys) for n, keys in entries.items()}, before)
    pairs = zip(listed.keys, listed.values, strict=False) if listed else ()
    present = "".join(f"{key.one_line()}: {value.one_line()}\n" for key, value in pairs)
    return put(text, (section,), present + block(entries), ORDER[ORDER.index(section) + 1 :])
