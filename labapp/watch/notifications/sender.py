"""Sends notices through Apprise. Each URL has a thread, so one server delays no other.

A URL is named only by its place in the list and its kind of service. No text of Apprise's is
passed on, since that may quote the URL.
"""

import re
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime

from apprise import Apprise, AppriseAsset, AppriseResult, NotifyFormat

from labapp.domain.input_errors import InputError, InputProblem
from labapp.watch.notifications.occasions import Notice
from labapp.wording import Message

TIMEOUT = 20.0  # s for one attempt
RETRY_AFTER = (5.0, 20.0, 60.0, 120.0, 300.0, 600.0, 1800.0, 3600.0, 7200.0, 14400.0)  # s
_SURE_RETRIES = 2  # later ones are made only while no newer notice waits
_MOST_WAITING = 20  # notices for one URL; beyond that the oldest are dropped
_HTTP_STATUS = re.compile(r"\berror=([1-5]\d\d)\b")


class Sender:
    """Delivers notices in their order, and tries each again after the pauses of ``retries``.

    After each attempt, ``report`` gets a problem for each URL whose last one failed.
    """

    def __init__(
        self,
        urls: Sequence[str],
        report: Callable[[list[Message]], None],
        retries: Sequence[float] = RETRY_AFTER,
    ) -> None:
        asset = AppriseAsset(
            app_id="labapp", app_desc="labapp", image_url_mask="", image_url_logo=""
        )
        self._targets = [Apprise(asset=asset) for _url in urls]
        unknown = [
            InputProblem(Message("notify-url-unknown", number=number))
            for number, (target, url) in enumerate(zip(self._targets, urls, strict=True), 1)
            if not (target.add(url.strip()) and len(target))
        ]
        if unknown:
            raise InputError(*unknown)
        self._report, self._retries = report, retries
        self._queues = [deque[Notice](maxlen=_MOST_WAITING) for _url in urls]
        self._problems: dict[int, Message] = {}
        self._under_way: set[int] = set()
        self._changed = threading.Condition()
        for index in range(len(urls)):
            threading.Thread(target=self._send_all, args=(index,), daemon=True).start()

    @property
    def busy(self) -> bool:
        """Whether a notice waits, or is being sent."""
        return bool(self._busy_urls())

    @property
    def retrying(self) -> bool:
        """Whether notices are left to send, but only to URLs whose last attempt failed."""
        with self._changed:
            return self.busy and self._busy_urls() <= self._problems.keys()

    def send(self, notice: Notice) -> None:
        """Queue a notice for every URL, and return at once."""
        with self._changed:
            for queue in self._queues:
                queue.append(notice)
            self._changed.notify_all()

    def _busy_urls(self) -> set[int]:
        with self._changed:
            return self._under_way | {index for index, queue in enumerate(self._queues) if queue}

    def _send_all(self, index: int) -> None:
        queue = self._queues[index]
        while True:
            with self._changed:
                self._changed.wait_for(lambda: queue)
                notice = queue.popleft()
                self._under_way.add(index)
            self._deliver(index, notice)
            with self._changed:
                self._under_way.remove(index)

    def _deliver(self, index: int, notice: Notice) -> None:
        """So the newest notice outlasts a network that is down for hours, and delays no other."""
        for retries, pause in enumerate(self._retries):
            if self._attempt(index, notice):
                return
            if retries < _SURE_RETRIES:
                time.sleep(pause)
                continue
            with self._changed:
                if self._changed.wait_for(lambda: self._queues[index], pause):
                    return
        self._attempt(index, notice)

    def _attempt(self, index: int, notice: Notice) -> bool:
        target = self._targets[index]
        result = target.notify(
            notice.body, notice.title, notice.severity, NotifyFormat.TEXT, timeout=TIMEOUT
        )
        with self._changed:
            self._problems.pop(index, None)
            if not result:
                self._problems[index] = Message(
                    "notify-failed",
                    time=f"{datetime.now():%H:%M}",
                    number=index + 1,
                    service=str(target[0].service_name),
                    why=_why(result),
                )
            self._report([self._problems[n] for n in sorted(self._problems)])
        return bool(result)


def _why(result: AppriseResult) -> Message:
    for entry in result.logs():
        if found := _HTTP_STATUS.search(entry.message):
            return Message("notify-refused", status=int(found[1]))
    return Message("notify-unanswered")
