"""Does for the engine what a hybrid step asks of the station."""

from collections.abc import Callable

import numpy as np

from labapp.control.engine_io import Input
from labapp.control.hybrid.exchange import HybridOutput
from labapp.domain.earthquake.hybrid_response import HybridResponse
from labapp.files.record.response_blocks import response_block
from labapp.station.hybrid.server import OpenSeesServer


class HybridService:
    """Gathers the time steps for the record, and keeps a port open while OpenSees leads.

    ``append`` adds a block to the record.
    """

    def __init__(self, append: Callable[[bytes], None]) -> None:
        self._append = append
        self._unsaved: HybridOutput | None = None
        self._server: OpenSeesServer | None = None
        self._serving = False

    @property
    def has_unsaved_steps(self) -> bool:
        """Whether time steps were made since the last ``save``."""
        return self._unsaved is not None

    def news(self) -> list[Input]:
        """What OpenSees has sent since the last call."""
        return self._server.news() if self._server and self._serving else []

    def wait_for_client(self, seconds: float) -> bool:
        """If it is the turn of OpenSees, wait for it so long. False if it still is."""
        return self._server is None or self._server.wait(seconds)

    def act_on(self, output: HybridOutput) -> None:
        """Take the output of one control period."""
        if output.rows and self._unsaved is not None:
            self._unsaved.rows += output.rows
        elif output.rows:
            self._unsaved = output
        if output.force is not None and self._server is not None:
            self._server.answer(output.force)
        if output.ended:
            self.save()
            self.close()
        if output.serve is not None:
            self._server, self._serving = OpenSeesServer(*output.serve, self._server), True

    def save(self) -> None:
        """Record the time steps that were made since the last call."""
        if (steps := self._unsaved) is not None:
            with np.errstate(over="ignore"):
                rows = np.array(steps.rows, dtype=np.float32)
            self._append(response_block(HybridResponse(steps.run, steps.step, steps.first, rows)))
            self._unsaved = None

    def close(self) -> None:
        """Close the port, if one is open."""
        self._serving = False
        if self._server is not None:
            self._server.close()
