"""Compiled kernels kept on disk as machine code, so that using one does not need numba.

Importing numba and opening its cache takes over a second in every process; linking stored code
through llvmlite takes a tenth of that. A kernel must be a ``numba.cfunc`` that allocates nothing
and raises nothing, since it may then call only the C library.
"""

import hashlib
import importlib.util
import os
import platform
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

_ENTRY = "labapp_kernel"
_DIGEST_SIZE = 32
# What LLVM may call for its own operations.
_C_LIBRARY = ("pow", "memcpy", "memmove", "memset")

# A symbol that LLVM cannot find ends the process, and each system asks for others. So this way is
# taken only where it is tested, and numba's own cache serves elsewhere.
_PROVEN = sys.platform == "linux" and platform.machine() == "x86_64"

_IMPORTED = time.time()
_lock = threading.Lock()
# What each kernel's code lives in, and its address.
_loaded: dict[str, tuple[object, int]] = {}


def kernel(name: str, sources: Iterable[Path], build: Callable[[bool], Any], prototype: Any) -> Any:
    """The kernel as a function of the ctypes ``prototype``. Other threads run during a call.

    ``build`` compiles it, and is called only if ``sources``, numba or the processor are new.
    Its argument says whether it is to use numba's own cache.
    """
    with _lock:
        if name not in _loaded:
            _loaded[name] = _load(name, sorted(sources), build)
    return prototype(_loaded[name][1])


def _load(name: str, sources: list[Path], build: Callable[[bool], Any]) -> tuple[object, int]:
    if not _PROVEN:
        function = build(True)
        return function, function.address
    file = f"{name}-{_fingerprint(sources)}.code"
    folders = _folders(sources[0].parent)
    for folder in [] if _replaced(sources) else folders:
        if (code := _stored(folder / file)) and (linked := _linked(code)):
            return linked
    function = build(False)
    code = _emitted(function)
    if code is None or (linked := _linked(code)) is None:
        return function, function.address
    for folder in [] if _replaced(sources) else folders:
        with suppress(OSError):
            _store(folder / file, code)
            break
    return linked


def _replaced(sources: list[Path]) -> bool:
    """After an update under a running program, the files no longer describe what it runs."""
    files = [Path(__file__), *sources]
    return any(_IMPORTED < file.stat().st_mtime <= time.time() for file in files)


def _fingerprint(sources: list[Path]) -> str:
    import llvmlite

    # numba's version is told by its files, since importing it is the very cost to be spared.
    spec = importlib.util.find_spec("numba")
    versions = Path(spec.origin).parent.glob("_version.py") if spec and spec.origin else ()
    digest = hashlib.sha256(repr((llvmlite.__version__, _processor())).encode())
    for file in [Path(__file__), *sources, *versions]:
        digest.update(file.read_bytes())
    return digest.hexdigest()[:24]


def _processor() -> tuple[str, str, str]:
    from llvmlite import binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _folders(package: Path) -> list[Path]:
    """As for numba's own cache: where the user says, beside the source, or in the user's folder."""
    import platformdirs

    chosen = [Path(folder)] if (folder := os.environ.get("NUMBA_CACHE_DIR")) else []
    return chosen or [package / "__pycache__", platformdirs.user_cache_path("labapp", False)]


def _stored(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    digest, code = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
    return code if hashlib.sha256(code).digest() == digest else None


def _store(path: Path, code: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_suffix(f".{os.getpid()}")
    scratch.write_bytes(hashlib.sha256(code).digest() + code)
    scratch.replace(path)


def _machine() -> Any:
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = _processor()
    target = llvm.Target.from_triple(triple)
    # The relocation models that numba itself chooses.
    reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(cpu, features, 3, reloc, "jitdefault", jit=True)


def _emitted(function: Any) -> bytes | None:
    """The object file; None if it calls on numba's library, which other processes lack."""
    from llvmlite import binding as llvm

    module, machine = llvm.parse_assembly(function.inspect_llvm()), _machine()
    for value in [*module.functions, *module.global_variables]:
        if value.name == function.native_name:
            value.name = _ENTRY
        elif not value.is_declaration:
            value.linkage = "internal"
    # With everything else private, what the entry point does not use is dropped.
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)
    names = (v.name for v in [*module.functions, *module.global_variables] if v.is_declaration)
    if not all(name.startswith("llvm.") or name in _C_LIBRARY for name in names):
        return None
    return bytes(machine.emit_object(module))


def _linked(code: bytes) -> tuple[object, int] | None:
    """None if a symbol is missing, at which LLVM would end the process."""
    from llvmlite import binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    if not all(map(llvm.address_of_symbol, _C_LIBRARY)):
        return None
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(_ENTRY)
    return (engine, address) if address else None
