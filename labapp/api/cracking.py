"""Ge's ductile-crack index of a test on a pier. It needs the fibre model, so it is added last."""

from pathlib import Path
from typing import Any

import numpy as np

from labapp.api.reading import read
from labapp.domain.specimen import Specimen
from labapp.files.tables.settings import ImportSettings


def add_crack_index(
    summary: dict[str, Any],
    specimen: Specimen | None,
    path: Path,
    settings: ImportSettings | None = None,
) -> None:
    """Put ``crack_index`` into a summary's ``damage``, if the specimen is a pier with a section."""
    if specimen is None or specimen.pier is None or not summary.get("samples"):
        return
    from labapp.mechanics.crack_index import CrackIndex

    deformation = read(path, import_file=settings).deformation
    known = deformation[np.isfinite(deformation)]
    if len(known):
        crack = CrackIndex(specimen.pier)
        crack.feed(np.append(deformation[summary["reversals"]], known[-1]) - known[0])
        summary["damage"]["crack_index"] = crack.index
        summary["warnings"] += map(str, crack.warnings)
