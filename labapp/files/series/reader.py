"""Reads a series file into a ``Series``. It opens none of the tests."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

from labapp.analysis.fatigue_fit import METHODS
from labapp.domain.input_errors import InputError, InputProblem
from labapp.domain.specimen import Specimen
from labapp.files.file_io import referenced_path
from labapp.files.naming import unused_name
from labapp.files.series.figure_keys import read_figure, short_text
from labapp.files.series.series import Series, SeriesEntry, SeriesFigure
from labapp.files.specimen.reader import load_specimen, read_specimen
from labapp.files.tables.import_file import load_import, read_import
from labapp.files.tables.settings import ImportSettings
from labapp.files.yaml.values import Document, Section, Value
from labapp.wording import Message

MOST_TESTS, MOST_FIGURES = 1000, 200


def load_series(path: str | os.PathLike[str]) -> Series:
    """Read the series in a file."""
    return _Reader(Document.read(Path(path))).series()


def parse_series(text: str, file: str) -> Series:
    """Read a series from YAML text. Its paths start from the folder of ``file``."""
    return _Reader(Document(text, file)).series()


class _Reader:
    """Reads one series file, and each specimen file that it names only once."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._specimens: dict[str, Specimen] = {}
        self._references: list[Path] = []

    def series(self) -> Series:
        document, specimen = self._document, None
        keys = document.root.top_section(
            "series", ["name", "specimen", "tests", "fatigue", "figures"]
        )
        if not (keys["tests"] or keys["figures"] or document.problems):
            document.root.refuse(Message("key-missing", key="tests"))
        with keys["specimen"].collecting():
            specimen = self._specimen(keys["specimen"])
        tests = [self._entry(item, specimen) for item in _limited(keys["tests"], MOST_TESTS)]
        tests = self._labelled(tests)
        figures = list(map(read_figure, _limited(keys["figures"], MOST_FIGURES)))
        series = Series(
            file=document.file,
            name=short_text(keys["name"]),
            specimen=specimen,
            tests=tuple(tests),
            method=keys["fatigue"].section(["method"])["method"].choice(METHODS) or METHODS[0],
            figures=tuple(self._named(figures, [test.label for test in tests])),
            references=tuple(self._references),
        )
        document.finish()
        return series

    def _entry(self, value: Value, shared: Specimen | None) -> SeriesEntry:
        if value.is_mapping:
            keys = value.section(["file", "label", "import", "specimen", "fit"], ["file"])
        else:
            keys = Section(value, {"file": value})
        settings, specimen, problems = ImportSettings(), None, list[InputProblem]()
        try:
            settings = self._settings(keys["import"])
            specimen = self._specimen(keys["specimen"]) or settings.specimen
        except InputError as error:
            problems += error.at(value.place).faults
        return SeriesEntry(
            file=referenced_path(self._document.folder, keys["file"].text() or ""),
            label=short_text(keys["label"]),
            place=value.place,
            settings=replace(settings, specimen=specimen or shared),
            in_fit=keys["fit"].flag(default=True),
            shares_specimen=specimen is None and shared is not None,
            problems=tuple(problems),
        )

    def _settings(self, value: Value) -> ImportSettings:
        if value.is_mapping:
            return read_import(value)
        if (name := value.text()) is None:
            return ImportSettings()
        self._references.append(path := referenced_path(self._document.folder, name))
        return load_import(path)

    def _specimen(self, value: Value) -> Specimen | None:
        if value.is_mapping:
            return read_specimen(value)
        if (name := value.text()) is None:
            return None
        if name not in self._specimens:
            self._references.append(referenced_path(self._document.folder, name))
            self._specimens[name] = load_specimen(name, self._document.folder)
        return self._specimens[name]

    def _labelled(self, tests: list[SeriesEntry]) -> list[SeriesEntry]:
        """Name a test without a label after its file, and after its folder too if need be."""
        stems = Counter(test.label or test.file.stem for test in tests)
        taken: set[str] = set()
        for test in tests:
            if test.label and test.label in taken:
                self._refuse(Message("series-label-twice", label=test.label), test)
            taken.add(test.label)
        labelled = []
        for test in tests:
            stem, folder = test.file.stem, test.file.absolute().parent
            if stems[stem] > 1 and folder != self._document.folder.absolute():
                stem = f"{folder.name}/{stem}"
            labelled.append(replace(test, label=test.label or unused_name(stem, taken, " ")))
            taken.add(labelled[-1].label)
        return labelled

    def _named(self, figures: list[SeriesFigure], labels: list[str]) -> list[SeriesFigure]:
        """Check each figure's name and tests. One without a name is named after its kind."""
        taken: set[str] = set()
        for figure in figures:
            if figure.name and figure.name.lower() in taken:
                self._refuse(Message("series-figure-twice", name=figure.name), figure)
            taken.add(figure.name.lower())
            for label in (label for label in figure.tests if label not in labels):
                self._refuse(Message("series-label-unknown", label=label, labels=labels), figure)
        named = []
        for figure in figures:
            named.append(replace(figure, name=figure.name or unused_name(figure.kind, taken, "-")))
            taken.add(named[-1].name.lower())
        return named

    def _refuse(self, message: Message, part: SeriesEntry | SeriesFigure) -> None:
        self._document.problems.append(InputProblem(message, part.place))


def _limited(value: Value, most: int) -> list[Value]:
    if len(items := value.items()) > most:
        value.refuse(Message("series-too-many", key=value.key, limit=most))
        return []
    return items
