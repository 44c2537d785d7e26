import gc
import json
import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["LABAPP_LANGUAGE"] = "en"


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keep settings, logs, locks and default records out of the user's folders."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LABAPP_HOME", str(home))
    return home


@pytest.fixture(autouse=True)
def garbage():
    """A window takes collection over, and only its event loop then collects."""
    yield
    if not gc.isenabled():
        gc.collect(1)


@pytest.fixture(autouse=True)
def closed_benches():
    """A session that is left open keeps threads awake, which slow every later test."""
    yield
    benches = getattr(sys.modules.get("tests.station.bench"), "OPEN", [])
    while benches:
        with suppress(OSError):  # some tests have broken the disk on purpose
            benches.pop().test.close(verdict=False)


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public data in ../shared is absent")
    return folder


@pytest.fixture
def japanese(monkeypatch):
    from labapp.files.languages import use_language

    monkeypatch.setenv("LABAPP_LANGUAGE", "ja")
    use_language()
    yield
    monkeypatch.setenv("LABAPP_LANGUAGE", "en")
    use_language()


@pytest.fixture
def no_preference(monkeypatch):
    for name in ("LABAPP_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a labapp command in this process."""
    from labapp.cli.main import main

    def run(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(word) for word in words])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run
