"""The page's application, called as a server would call it."""

import json
import socket
from dataclasses import replace
from wsgiref.util import setup_testing_defaults

import numpy as np
import pytest

from labapp.domain.input_errors import InputError
from labapp.domain.status import Status
from labapp.watch.page import history, server
from labapp.watch.page.content import Moment
from labapp.watch.page.server import PageApplication
from labapp.watch.settings import parse_listen
from tests.gui.driving import plastic_loops
from tests.gui.reviewing import write_record

LOADING = Status("loading", time=75.0, deformation=-12.345, force=-301.0, cycle=3, miner=0.25)


def ask(page, path, method="GET", **more):
    request, answer = {"PATH_INFO": path, "REQUEST_METHOD": method, **more}, []
    setup_testing_defaults(request)
    body = b"".join(page(request, lambda *head: answer.extend(head)))
    return int(answer[0][:3]), dict(answer[1]), body.decode()


def content(page, route="state", **more):
    return json.loads(ask(page, f"/{page.key}/{route}", **more)[2])


def test_nothing_is_served_without_the_key_and_no_method_but_reading(tmp_path):
    page = PageApplication(Moment(tmp_path / "a.labrec"))
    assert len(page.key) >= 22 and page.key != PageApplication(page.moment).key
    for path in ("/", "/state", f"/{page.key[:-1]}/", f"/{page.key}x/state", "/é/", "/page.js"):
        assert ask(page, path)[0] == 404
    for route in ("hold", "page.html", "state/"):
        assert ask(page, f"/{page.key}/{route}")[0] == 404
    for route in ("", "state", "loops", "log", "page.js", "page.css"):
        status, headers, body = ask(page, f"/{page.key}/{route}")
        assert status == 200 and "://" not in body
        assert headers["Content-Security-Policy"].startswith("default-src 'none'")
        for method in ("POST", "PUT", "DELETE", "PATCH"):
            assert ask(page, f"/{page.key}/{route}", method)[0] == 405
    assert ask(page, f"/{page.key}")[1]["Location"] == f"/{page.key}/"


def test_a_record_read_in_pieces_gives_its_beta_and_the_tips_of_its_loops(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "_PIECE", 5000)
    record = write_record(
        tmp_path / "a.labrec", *plastic_loops([10, -10, 20, -20, 20, -20, 5], 700)
    )
    reader = history.History(record)
    while (recorded := reader.read(record, LOADING)).behind:
        pass
    page = PageApplication(Moment(record, status=LOADING, recorded=recorded))
    state = content(page)
    readings = {each["title"]: each["value"] for each in state["readings"]}
    assert readings["Compression ratio β"] == "1.100"  # 330 kN over 300 kN
    assert [readings[name] for name in ("Force", "Cycle", "Miner sum")] == ["−301.0", "3", "0.250"]
    assert (state["headline"], state["stale"], state["loops"]) == ("► Loading", "", 3)
    points = np.array(list(filter(None, content(page, "loops"))))
    assert [*points.min(axis=0), *points.max(axis=0)] == [-20, -330, 20, 300]
    assert len(points) < 1000 and state["live"][-1] == [5, 300]


def test_old_data_are_called_old_and_a_closed_test_is_not(tmp_path):
    page = PageApplication(moment := Moment(tmp_path / "a.labrec", status=LOADING))
    for change, headline in [({"silent": 4.0}, "✕ No answer"), ({"lost": True}, "✕ No station")]:
        page.moment = replace(moment, **change)
        state = content(page)
        assert state["stale"].startswith("These data are old.")
        assert (state["headline"], state["now"]) == (headline, None)
    page.moment = replace(moment, silent=99.0, status=Status(closed=True, end="completed"))
    assert (content(page)["headline"], content(page)["stale"]) == ("✓ Completed", "")


def test_each_viewer_has_the_language_of_the_address_or_else_of_the_browser(tmp_path):
    page = PageApplication(Moment(tmp_path / "a.labrec", status=LOADING))
    japanese = {"HTTP_ACCEPT_LANGUAGE": "fr;q=0.9, JA-jp;q=0.8,en;q=0.5"}
    assert content(page, **japanese)["headline"] == "► 載荷中"
    assert content(page, QUERY_STRING="lang=en", **japanese)["headline"] == "► Loading"
    assert content(page, QUERY_STRING="lang=xx")["headline"] == "► Loading"


def test_the_host_is_this_pc_unless_another_is_given():
    assert parse_listen("8765") == parse_listen(" ８７６５") == ("127.0.0.1", 8765)
    assert parse_listen("0.0.0.0:80") == ("0.0.0.0", 80)
    assert parse_listen("[::1]:80") == ("::1", 80)
    for text in ("", "localhost", "65536", ":80", "-1", "80:", "1.5"):
        with pytest.raises(InputError):
            parse_listen(text)


def test_a_port_in_use_is_refused(monkeypatch):
    monkeypatch.setattr(server, "_PORT_WAIT", 0.0)
    with server.listen("127.0.0.1", 0) as first, pytest.raises(InputError, match="another port"):
        server.listen(*first.getsockname())


def test_for_every_network_the_addresses_are_those_that_others_can_use(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "rig")
    monkeypatch.setattr(socket, "gethostbyname_ex", lambda _: ("", [], ["127.0.1.1", "192.0.2.7"]))
    assert server.addresses("0.0.0.0", 80, "k") == ["http://192.0.2.7:80/k/", "http://rig:80/k/"]
