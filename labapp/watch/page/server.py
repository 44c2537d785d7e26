"""The page as a WSGI application, and the socket on which it is served.

Every route only reads, and lies under the page's key. The application knows no station: all that
it has is the latest ``Moment``.
"""

import errno
import json
import secrets
import socket
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from urllib.parse import parse_qs
from wsgiref.types import StartResponse, WSGIEnvironment

from babel import negotiate_locale
from jinja2 import Template

from labapp.domain.input_errors import refusal
from labapp.files.bundled import bundled_path
from labapp.files.languages import LANGUAGES, in_language
from labapp.watch.page.content import Moment, log_content, loops_content, state_content
from labapp.watch.settings import EVERY_NETWORK, THIS_PC
from labapp.wording import Message, _
from labapp.wording.catalogue import language

_FILES = {"page.js": "text/javascript", "page.css": "text/css"}
_CONTENTS: dict[str, Callable[[Moment], object]] = {
    "state": state_content,
    "loops": loops_content,
    "log": log_content,
}
_HEADERS = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
    ("Cache-Control", "no-store"),
]
_PORT_WAIT = 2.0  # s for the page of an earlier test to let go of the port


class PageApplication:
    """Answers browsers from ``moment``. Each answer is made once, however many ask for it.

    ``viewed_at`` is when a browser last asked for the state, by ``time.monotonic``.
    """

    def __init__(self, moment: Moment) -> None:
        self.key = secrets.token_urlsafe(16)
        self.moment, self.viewed_at = moment, -float("inf")
        self._files = {name: _resource(name).encode() for name in _FILES}
        self._template = Template(_resource("page.html"), autoescape=True)
        self._made: dict[tuple[str, str], tuple[Moment, bytes]] = {}
        self._making = threading.Lock()

    def __call__(self, request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        status, kind, body, more = self._answer(request)
        sizes = [("Content-Type", f"{kind}; charset=utf-8"), ("Content-Length", str(len(body)))]
        respond(status, [*sizes, *_HEADERS, *more])
        return [] if request["REQUEST_METHOD"] == "HEAD" else [body]

    def _answer(self, request: WSGIEnvironment) -> tuple[str, str, bytes, list[tuple[str, str]]]:
        key, slash, route = request.get("PATH_INFO", "").removeprefix("/").partition("/")
        chosen = _language_of(request)
        known = route in ("", *_FILES, *_CONTENTS)
        if not (secrets.compare_digest(key.encode(), self.key.encode()) and known):
            with in_language(chosen):
                text = _("There is no test at this address. Each test has an address of its own.")
            return "404 Not Found", "text/plain", text.encode(), []
        if request["REQUEST_METHOD"] not in ("GET", "HEAD"):
            return "405 Method Not Allowed", "text/plain", b"", [("Allow", "GET, HEAD")]
        if not slash:
            return "302 Found", "text/plain", b"", [("Location", f"/{self.key}/")]
        if route in _FILES:
            return "200 OK", _FILES[route], self._files[route], []
        if route == "state":
            self.viewed_at = time.monotonic()
        return "200 OK", "application/json" if route else "text/html", self._body(route, chosen), []

    def _body(self, route: str, chosen: str) -> bytes:
        with self._making:
            moment, made = self.moment, self._made.get((route, chosen))
            if made is None or made[0] is not moment:
                with in_language(chosen):
                    text = self._html() if not route else json.dumps(_CONTENTS[route](moment))
                made = self._made[route, chosen] = (moment, text.encode())
            return made[1]

    def _html(self) -> str:
        html: str = self._template.render(
            language=language(),
            others={code: name for code, name in LANGUAGES.items() if code != language()},
            simulated=_("Simulated test."),
            connecting=_("Connecting"),
            forecast=_("Forecast"),
            loop=_("Loop"),
            deformation=_("Deformation"),
            force=_("Force"),
            log=_("Events"),
            old=_("old"),
            as_of=_("As of {time}, by the clock of the test's PC."),
            read_only=_("This page only shows. It cannot hold or move the rig."),
            no_connection=_("No connection"),
            unreachable=_(
                "These data are old. The test's PC has not answered since {time}, so the state "
                "of the rig is not known."
            ),
            over=_("The record is closed, and this page is no longer served."),
        )
        return html


def listen(host: str, port: int) -> socket.socket:
    """A socket that listens there, and that shares its port with no other program."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + _PORT_WAIT
    while True:
        try:
            return socket.create_server((host, port), family=family)
        except (OSError, UnicodeError) as error:
            number = getattr(error, "errno", None)
            if number not in (errno.EADDRINUSE, errno.EACCES):
                raise refusal(Message("watch-host-unknown", host=host)) from None
            if number == errno.EACCES or time.monotonic() > deadline:
                raise refusal(Message("watch-port-taken", port=port)) from None
        time.sleep(0.1)


def addresses(host: str, port: int, key: str) -> list[str]:
    """The page's addresses. For every network, that is one for each of this PC's that is known."""
    hosts = [f"[{host}]" if ":" in host else host]
    if host in (EVERY_NETWORK, "::"):
        hosts = [name := socket.gethostname()]
        with suppress(OSError, UnicodeError):
            numbers = socket.gethostbyname_ex(name)[2] if host == EVERY_NETWORK else []
            hosts[:0] = [number for number in numbers if not number.startswith(THIS_PC[:4])]
    return [f"http://{each}:{port}/{key}/" for each in hosts]


def _language_of(request: WSGIEnvironment) -> str:
    """The language that the address names, else the browser's, else that of the test's PC."""
    asked = parse_qs(request.get("QUERY_STRING", "")).get("lang", [])
    accepted = request.get("HTTP_ACCEPT_LANGUAGE", "").split(",")
    wanted = [*asked, *(each.partition(";")[0].strip() for each in accepted)]
    return (negotiate_locale(wanted, LANGUAGES, sep="-", aliases={}) or language()).lower()


def _resource(name: str) -> str:
    return bundled_path("resources", "watch", name).read_text(encoding="utf-8")
