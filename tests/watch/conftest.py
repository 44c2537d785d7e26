import pytest

from tests.watch.servers import stop_services


@pytest.fixture(autouse=True)
def no_service_left(own_home, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    yield
    stop_services()
