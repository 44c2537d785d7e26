"""Listens for OpenSees during one hybrid step. The link has no key, so only this PC may call."""

import socket
import threading
from collections import deque

from labapp.control.engine_io import Input, StationFault
from labapp.control.hybrid.exchange import AnalysisEnded, TargetRequested
from labapp.domain.earthquake.hybrid import Serving
from labapp.station.hybrid.conversation import Conversation
from labapp.wording import Message

_LOOK_UP = 0.05  # s between two looks at whether the step has ended
_MOST_CLIENTS = 8  # at a time; all but the first are only turned away


class OpenSeesServer:
    """Serves the first client that comes. No method waits, except ``wait``."""

    def __init__(self, serving: Serving, stiffness: float, after: "OpenSeesServer | None") -> None:
        """``after`` is the server of an earlier step, which must first let go of its port."""
        self._serving, self._stiffness = serving, stiffness
        self._news: deque[Input] = deque()
        self._has_news, self._closed = threading.Event(), threading.Event()
        self._first: Conversation | None = None
        self._rigs_turn = False
        self._thread = threading.Thread(target=self._listen, args=(after,), name="labapp-listener")
        self._thread.start()

    def news(self) -> list[Input]:
        """Take what has come for the engine."""
        self._has_news.clear()
        news = [self._news.popleft() for _item in range(len(self._news))]
        self._rigs_turn |= any(isinstance(one, TargetRequested | AnalysisEnded) for one in news)
        return news

    def answer(self, force: float) -> None:
        """Give the force (kN) at the last target."""
        self._rigs_turn = False
        if self._first is not None:
            self._first.answer(force)

    def wait(self, seconds: float) -> bool:
        """If it is the client's turn, wait for it so long. False if it still is."""
        return self._rigs_turn or self._closed.is_set() or self._has_news.wait(seconds)

    def close(self) -> None:
        """Stop listening, and free the client."""
        self._closed.set()

    def _tell(self, news: Input) -> None:
        self._news.append(news)
        self._has_news.set()

    def _listen(self, after: "OpenSeesServer | None") -> None:
        if after is not None:
            after._thread.join()
        port, others = self._serving.port, list[Conversation]()
        try:
            with socket.create_server(("127.0.0.1", port)) as listener:
                listener.settimeout(_LOOK_UP)
                while not self._closed.is_set() and threading.main_thread().is_alive():
                    try:
                        connection = listener.accept()[0]
                    except (TimeoutError, ConnectionError):
                        continue
                    others = [other for other in others if other.thread.is_alive()]
                    self._admit(connection, others)
        except OSError:
            self._tell(AnalysisEnded(Message("hybrid-port-taken", port=port)))
        if self._first is not None:
            self._first.turn_away()

    def _admit(self, connection: socket.socket, others: list[Conversation]) -> None:
        if len(others) + 1 >= _MOST_CLIENTS:
            connection.close()
            return
        client = Conversation(connection, self._serving, self._stiffness, self._tell)
        if self._first is None:
            self._first = client
        else:
            client.turn_away()
            others.append(client)
            self._tell(StationFault(Message("hybrid-second-client", port=self._serving.port)))
        client.thread.start()
