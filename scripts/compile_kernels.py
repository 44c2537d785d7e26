"""Has numba compile all of labapp's kernels into its cache, so that no first use waits for that."""

import math
import subprocess
import sys

_FRAME_WITH_SPECIMEN = """{kind: frame, damping: 2 %, storeys: [{mass: 100 t, height: 4 m,
  frame: {stiffness: 20 kN/mm, yield_force: 800 kN}, dampers: {specimen: usami-2010}}]}"""


def analysis() -> None:
    """Load the kernels of the analyser and of the reader of long records."""
    from labapp.analysis.stream import load_kernel
    from labapp.files.record import bulk_kernel  # noqa: F401 - importing it compiles it

    load_kernel()


def specimens() -> None:
    """Load the kernels of the simulated specimen, and of the model that follows a live test."""
    import numpy as np

    from labapp.files.specimen.reader import load_specimen
    from labapp.mechanics.specimen.models import expect_trials, specimen_model
    from labapp.mechanics.specimen.tracking_model import TrackingModel

    brace, long_test = load_specimen("usami-2010"), np.zeros(2_000_000)
    expect_trials(math.inf)
    specimen_model(brace)
    TrackingModel(brace).feed(long_test, long_test)


def structures() -> None:
    """Load the kernels of the fibre pier, the earthquake responses and the response spectrum."""
    from labapp.api.design.earthquake import respond
    from labapp.files.bundled import bundled
    from labapp.files.ground_motion.reader import load_motion
    from labapp.files.specimen.reader import load_specimen
    from labapp.files.structure import parse_structure
    from labapp.mechanics.dynamics.oscillator import advance_oscillator
    from labapp.mechanics.dynamics.response import response_of
    from labapp.mechanics.dynamics.spectrum import spectrum
    from labapp.mechanics.pier.crack_index import crack_history

    if pier := load_specimen("ge-5").pier:
        crack_history(pier, [1.0, -1.0])
    motion = load_motion("artificial:1")
    spectrum(motion)
    advance_oscillator.workload.add(math.inf)
    for structure in bundled("structure"):
        respond(structure, motion)
    response_of(parse_structure(_FRAME_WITH_SPECIMEN, ""), motion)


# They share no kernel, so they can compile side by side.
PARTS = {part.__name__: part for part in (analysis, specimens, structures)}


def compile_kernels() -> bool:
    """Compile each part in a process of its own. Returns True if all went well."""
    processes = [subprocess.Popen([sys.executable, "-P", __file__, part]) for part in PARTS]
    statuses = [process.wait() for process in processes]
    return not any(statuses)


if __name__ == "__main__":
    if sys.argv[1:]:
        from labapp.compiling import listeners

        listeners.clear()  # whoever started this has said what it does
        PARTS[sys.argv[1]]()
    elif not compile_kernels():
        sys.exit(1)
