"""Starts a station. It reads a ``Launch`` on standard input, and answers with a line of JSON."""

import gc
import io
import json
import os
import signal
import sys

from labapp import compiling
from labapp.domain.input_errors import InputError
from labapp.files.languages import use_language
from labapp.station.dispatcher import CommandDispatcher
from labapp.station.keep_awake import kept_awake
from labapp.station.launch import Launch
from labapp.station.link.address_files import StationAddress
from labapp.station.link.command_reader import CommandReader
from labapp.station.link.server import LinkServer
from labapp.station.priority import ask_for_fine_timer, raise_priority
from labapp.station.process import Station
from labapp.station.session import Session
from labapp.station.windows_shutdown import shutdown_blocked
from labapp.wording import Message


def main() -> int:
    """Run one test. Nothing here moves the rig: when this ends, the actuator stands."""
    for name in ("SIGINT", "SIGHUP", "SIGBREAK"):  # meant for the client, which says what to do
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    use_language()
    launch = Launch.from_line(sys.stdin.buffer.readline())
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    answer, sys.stdout = sys.stdout, sys.stderr  # a driver's prints go to the log

    def tell_client(line: Message) -> None:
        print(json.dumps({"progress": line.to_json()}), file=answer, flush=True)

    compiling.listeners.append(tell_client)
    try:
        test = Session(launch)
    except InputError as error:
        faults = [[f.message.to_json(), f.place and vars(f.place)] for f in error.faults]
        print(json.dumps({"faults": faults}), file=answer, flush=True)
        return 2
    link = LinkServer(CommandReader(test.rig, test.specimen, launch.plan), launch.token)
    note = StationAddress(link.port, link.key.hex(), os.getpid(), launch.record)
    try:
        station = Station(CommandDispatcher(test), link)
        signal.signal(signal.SIGTERM, lambda *_: station.terminate())
        gc.freeze()  # a full collection of the libraries' objects would make a step late
        ask_for_fine_timer()
        if real := not test.rig.simulated:
            raise_priority()
        with (
            note.posted(),
            kept_awake(real) as refusals,
            shutdown_blocked(real, station.warnings.put, station.terminate),
        ):
            for warning in (*map(Message.from_json, launch.warnings), *refusals):
                test.recorder.log_event("warning", warning)
            print(json.dumps(vars(note)), file=answer, flush=True)
            station.run()
    finally:
        test.close(verdict=False)
        link.close()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)  # the process may stay on, to free OpenSees
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
