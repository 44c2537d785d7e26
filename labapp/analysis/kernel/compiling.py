"""How the parts of the kernel are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it needs no reference counts, which would double its time.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """A part of the kernel. It is cached inside the entry point, and only that may call it."""
    return cast(Function, njit(no_cpython_wrapper=True, **OPTIONS)(function))


def source_digest() -> str:
    """Changes with any file of the kernel; numba itself watches only the entry point's file."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
