"""Timing a command in a process of its own."""

import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from tempfile import TemporaryFile

import psutil


@dataclass(frozen=True)
class Cost:
    """Wall time and CPU time in s, and the greatest resident memory in bytes."""

    wall: float
    cpu: float
    memory: int


def labapp_cost(*words: object) -> Cost:
    """Of a labapp command."""
    return python_cost("-m", "labapp", *words)


def python_cost(*words: object) -> Cost:
    """Of Python with these arguments. It is looked at every 5 ms."""
    began, cpu, memory = time.perf_counter(), 0.0, 0
    command = [sys.executable, *map(str, words)]
    with TemporaryFile() as said:
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=said)
        while process.poll() is None:
            with suppress(psutil.Error):
                cpu, memory = sum(process.cpu_times()[:4]), max(memory, process.memory_info().rss)
            time.sleep(0.005)
        if process.returncode:
            said.seek(0)
            raise AssertionError(f"{command} failed: {said.read().decode(errors='replace')}")
    return Cost(time.perf_counter() - began, cpu, memory)
