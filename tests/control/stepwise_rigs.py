"""Step-wise rigs on the simulated machine, and the travel that follows a fault."""

from itertools import pairwise

from tests.control.guards.test_faults import LOOP, POINTS, run_to
from tests.station.bench import Bench, rig_text

BOTH, GAUGES, LOAD = ("gauge", "load"), ("gauge",), ("load",)


def stepwise_rig(step=0.5, on_logger=BOTH, name="simulated", **options):
    """A bundled simulated rig, with some of its signals on a logger that scans in 0.1 s."""
    logger = "  logger: {driver: simulated, scanned: true, latency: 0.1 s, poll: 0.3 s}"
    text = rig_text(name, **options).replace("\ndevices:", f"\ndevices:\n{logger}")
    for signal in on_logger:
        text = text.replace(f"machine, input: {signal}", f"logger, input: {signal}")
    return f"{text}\nperiod: 50 ms\nstepwise: {{step: {step} mm, settle: 0.1 s}}\n"


def after_fault(folder, fault, point, rig, seed=0):
    """The bench once it stands, the specimen's travel since the fault, and its furthest place."""
    bench = Bench.of(folder, LOOP, rig, seed)
    run_to(bench, POINTS[point])
    places = [bench.machine.deformation]
    bench.send("fault", name=fault)

    def stands():
        places.append(bench.machine.deformation)
        return bench.state in ("holding", "tripped")

    bench.until(stands, 600)
    travel = sum(abs(after - before) for before, after in pairwise(places))
    return bench, travel, max(map(abs, places))
