"""Checks a series file, without analysing its tests."""

import sys
from pathlib import Path

from labapp.api.series.opening import left_out
from labapp.domain.input_errors import InputError, InputProblem
from labapp.files.file_io import check_file
from labapp.files.series.reader import load_series


def check_series(path: Path) -> None:
    """Raise ``InputError`` with the problems of the file, and with each file that it lacks."""
    problems: list[InputProblem] = []
    for entry in load_series(path).tests:
        found = list(entry.problems)
        for file in entry.settings.input_files(entry.file):
            try:
                check_file(file, sys.maxsize)
            except InputError as error:
                found += error.faults
        problems += [left_out(entry), *found] if found else []
    if problems:
        raise InputError(*problems)
