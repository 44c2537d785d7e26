"""Prepares to start or join a station.

Each function reads files, so the window calls it in a job.
"""

from dataclasses import dataclass, replace

from labapp.api.design.protocols import load_protocol, preview
from labapp.api.run.jog import prepare_jog
from labapp.api.run.start import RunRequest, attach, new_record_path, prepare, start_station
from labapp.domain.rig import Rig
from labapp.files.record.tail_reader import RecordTail
from labapp.files.rig.reader import parse_rig
from labapp.files.specimen.reader import parse_specimen
from labapp.gui.shell.preload import import_analyser
from labapp.live.models import load_kernels
from labapp.station.launch import Launch
from labapp.station.link.address_files import StationAddress
from labapp.station.link.client import StationClient

DEMO_PROTOCOL = "usami-fe-3"
DEMO_SECONDS = 60.0


@dataclass(frozen=True)
class StationConnection:
    """A station to start or to join, with the title and rig to show before its record exists."""

    station: Launch | StationAddress
    title: str
    rig: Rig | None
    monitor_only: bool
    demo: bool = False
    jog_only: bool = False

    def connect(self, held: bool) -> StationClient:
        """Start or join the station. If it is to be ``held``, a new one does not begin to load."""
        if isinstance(self.station, StationAddress):
            client = attach(self.station)
        else:
            client = start_station(replace(self.station, start=self.station.start and not held))
        if held:
            client.send("hold")
        return client


def start(request: RunRequest, title: str) -> StationConnection:
    """Prepare a new test. Only a simulated rig may begin to load without a confirmation."""
    launch = prepare(request)
    rig = parse_rig(launch.rig_text, launch.rig_file)
    launch = replace(launch, start=launch.start and rig.simulated)
    return StationConnection(with_kernels_loaded(launch), title, rig, request.protocol is None)


def with_kernels_loaded(launch: Launch) -> Launch:
    """Load the kernels that the window needs for this test, and return the launch."""
    import_analyser()
    if launch.specimen_text:
        load_kernels(parse_specimen(launch.specimen_text, launch.record))
    return launch


def start_demo() -> StationConnection:
    """Prepare a bundled test on the simulated rig, fast enough to end in about a minute."""
    protocol = load_protocol(DEMO_PROTOCOL)
    speed = float(round(preview(protocol).duration / DEMO_SECONDS, -1))
    request = RunRequest(new_record_path("demo"), DEMO_PROTOCOL, speed=speed, start=True)
    return replace(start(request, protocol.name), demo=True)


def start_jog(rig_name: str) -> StationConnection:
    """Prepare to jog a rig with no protocol."""
    launch = prepare_jog(rig_name, new_record_path("jog"))
    rig = parse_rig(launch.rig_text, launch.rig_file)
    return StationConnection(with_kernels_loaded(launch), rig.name, rig, False, jog_only=True)


def join(address: StationAddress) -> StationConnection:
    """Prepare to join a running station.

    Its rig counts as real unless its record says otherwise.
    """
    tail = RecordTail(address.record)
    tail.read_new(most=1000)
    if (header := tail.header) is None:
        return StationConnection(address, tail.path.name, rig=None, monitor_only=False)
    title = header.plan.name if header.plan else header.rig_name
    rig = parse_rig(header.rig_text, address.record)
    jog_only = header.plan is not None and header.plan.jog_only
    return StationConnection(address, title, rig, header.plan is None, jog_only=jog_only)
