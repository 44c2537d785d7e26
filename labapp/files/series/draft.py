"""A series that is being built in the window. Each change keeps the file's other lines."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.specimen import Specimen
from labapp.files.bundled import bundled
from labapp.files.exports.formats import check_target
from labapp.files.file_io import read_text, referenced_path, relative_path
from labapp.files.naming import unused_name
from labapp.files.saving import save_draft
from labapp.files.series.figure_keys import figure_keys
from labapp.files.series.reader import parse_series
from labapp.files.series.series import Series, SeriesFigure
from labapp.files.tables.import_file import import_keys
from labapp.files.tables.settings import ImportSettings
from labapp.files.yaml import edit
from labapp.files.yaml.spans import Route, Span
from labapp.files.yaml.tree import LARGEST_FILE, with_ascii_punctuation
from labapp.wording import Message

_EMPTY = "type: series\nformat: 1\ntests: []\n"


@dataclass(frozen=True)
class SeriesDraft:
    """The text of a series file, and where it lies. A new series has no ``path`` yet.

    Each method returns a changed draft. ``series`` raises ``InputError`` if the text is invalid.
    """

    text: str = _EMPTY
    path: Path | None = None

    @staticmethod
    def read(path: Path) -> "SeriesDraft":
        """The draft of a series file."""
        return SeriesDraft(read_text(path, LARGEST_FILE), path.absolute())

    @cached_property
    def series(self) -> Series:
        """What the text says."""
        return parse_series(self.text, str(self.path or ""))

    def matches_file(self) -> bool:
        """Whether its file has this very text, or is gone."""
        try:
            return self.path is not None and read_text(self.path, LARGEST_FILE) == self.text
        except InputError:
            return not (self.path and self.path.exists())

    def index_of(self, file: Path, sheet: str | None) -> int | None:
        """The place of the test that is read from this file and sheet, if the series has it."""
        wanted = os.path.normcase(os.path.abspath(file))  # noqa: PTH100
        found = (
            index
            for index, test in enumerate(self.series.tests)
            if os.path.normcase(os.path.abspath(test.file)) == wanted  # noqa: PTH100
            and test.settings.sheet == sheet
        )
        return next(found, None)

    def with_test(self, file: Path, settings: ImportSettings) -> "SeriesDraft":
        """Add a test, labelled after its file. One that is listed already gets these settings."""
        if (index := self.index_of(file, settings.sheet)) is not None:
            return self.with_settings(index, settings)
        labels = {test.label for test in self.series.tests}
        label = f"{file.stem}: {settings.sheet}" if settings.sheet else file.stem
        if label in labels:
            label = unused_name(f"{file.absolute().parent.name}/{label}", labels, " ")
        keys = {"file": self._reference(file), "label": label, **self._settings_keys(settings)}
        if settings.specimen == self.series.specimen:
            keys.pop("specimen", None)
        return self._with(edit.insert(self.text, ("tests",), len(labels), edit.inline(keys)))

    def with_settings(self, index: int, settings: ImportSettings) -> "SeriesDraft":
        """Change how a test is read. Its import file, or its specimen's, stays if it still fits."""
        old, keys = self.series.tests[index].settings, self._settings_keys(settings)
        changed = {"specimen": keys.get("specimen")} if settings.specimen != old.specimen else {}
        if replace(settings, specimen=None) != replace(old, specimen=None):
            changed["import"] = keys.get("import")
            own = self._root().at("tests", index, "specimen")
            if not (own or self.series.tests[index].shares_specimen):  # it was the import file's
                changed["specimen"] = keys.get("specimen")
        return self.with_test_keys(index, changed)

    def with_test_keys(self, index: int, keys: Mapping[str, Any]) -> "SeriesDraft":
        """Set some keys of a test. None removes a key."""
        text, route = self.text, ("tests", index)
        if keys and (file := self._root().word(*route)):  # it was listed by its file alone
            text = edit.put(text, route, edit.inline({"file": file}))
        for key, value in keys.items():
            if value is None:
                text = edit.remove(text, (*route, key))
            else:
                text = edit.put(text, (*route, key), edit.inline(value))
        return self._with(text)

    def with_label(self, old: str, label: str) -> "SeriesDraft":
        """Rename a test, in the figures too. Nothing changes if it is no longer listed."""
        if old not in (labels := [test.label for test in self.series.tests]):
            return self
        if label != old and label in labels:
            raise refusal(Message("series-label-twice", label=label))
        labelled = self.with_test_keys(labels.index(old), {"label": label})
        return self._relabel_figures(labelled.text, lambda own: label if own == old else own)

    def without_tests(self, indices: list[int]) -> "SeriesDraft":
        """Remove tests. Refused if that leaves a figure none of the tests that it names."""
        text, gone = self.text, {self.series.tests[index].label for index in indices}
        for figure in self.series.figures:
            if figure.tests and gone.issuperset(figure.tests):
                raise refusal(Message("series-figure-needs-test", name=figure.name))
        for index in sorted(indices, reverse=True):
            text = edit.remove(text, ("tests", index))
        return self._relabel_figures(text, lambda own: None if own in gone else own)

    def with_value(self, route: Route, value: str) -> "SeriesDraft":
        """Set a key such as the series' ``name``."""
        return self._with(edit.put(self.text, route, edit.inline(value), ["tests", "figures"]))

    def with_figure(self, figure: SeriesFigure) -> "SeriesDraft":
        """Add a figure, or replace the one of that name."""
        names = [known.name.lower() for known in self.series.figures]
        source = edit.block(figure_keys(figure)).rstrip("\n")
        if figure.name.lower() not in names:
            return self._with(edit.insert(self.text, ("figures",), len(names), source))
        return self._with(
            edit.put(self.text, ("figures", names.index(figure.name.lower())), source)
        )

    def without_figure(self, name: str) -> "SeriesDraft":
        """Remove a figure."""
        index = [figure.name for figure in self.series.figures].index(name)
        return self._with(edit.remove(self.text, ("figures", index)))

    def saved(self, path: Path) -> "SeriesDraft":
        """Write the series to a file, with every path relative to that file's folder."""
        sources = self.series.input_files()[1:]
        check_target(path, sources, (".yaml", ".yml"))
        if path.is_file() and path.resolve() != (self.path and self.path.resolve()):
            _check_is_series(path)
        moved, text, root = SeriesDraft(self.text, path.absolute()), self.text, self._root()
        for route in _path_routes(root):
            old = referenced_path(self._folder, name := root.word(*route))
            if name and (name not in bundled("specimen") or old.is_file()):
                foreign = name[1:2] == ":" and not Path(name).drive  # Windows's path, elsewhere
                if not foreign and (new := moved._reference(old)) != name:
                    text = edit.put(text, route, edit.inline(new))
        return moved._with(save_draft(text, "series", path))

    @property
    def _folder(self) -> Path:
        return self.path.parent if self.path else Path()

    def _with(self, text: str) -> "SeriesDraft":
        return self if text == self.text else SeriesDraft(text, self.path)

    def _root(self) -> Span:
        return edit.parsed(with_ascii_punctuation(self.text))

    def _reference(self, file: Path) -> str:
        return relative_path(file, self._folder) if self.path else file.absolute().as_posix()

    def _settings_keys(self, settings: ImportSettings) -> dict[str, Any]:
        keys = import_keys(settings, self._folder)
        if settings.force_file:
            keys["force_file"] = self._reference(settings.force_file)
        specimen = keys.pop("specimen", None)
        specimen = (settings.specimen and _bundled_name(settings.specimen)) or specimen
        return {key: value for key, value in (("import", keys), ("specimen", specimen)) if value}

    def _relabel_figures(self, text: str, change: Callable[[str], str | None]) -> "SeriesDraft":
        for index, figure in enumerate(self.series.figures):
            if (labels := tuple(filter(None, map(change, figure.tests)))) != figure.tests:
                text = edit.put(text, ("figures", index, "tests"), edit.inline(labels))
        return self._with(text)


def _path_routes(root: Span) -> Iterator[Route]:
    """The route of each value that may name a file."""
    yield ("specimen",)
    for index in range(len(root.items("tests"))):
        test: Route = ("tests", index)
        yield from (test, *((*test, key) for key in ("file", "import", "specimen")))
        yield from ((*test, "import", key) for key in ("force_file", "specimen"))


def _bundled_name(specimen: Specimen) -> str | None:
    files = bundled("specimen").items()
    return next((n for n, path in files if read_text(path, LARGEST_FILE) == specimen.text), None)


def _check_is_series(path: Path) -> None:
    """Refuse to replace a specimen, a protocol or any other file by a series."""
    root = edit.parsed(with_ascii_punctuation(read_text(path, LARGEST_FILE)))
    if root.word("type").lower() != "series" and not root.at("tests"):
        raise refusal(Message("series-over-other"), Place(str(path)))
