import pytest

from pages import User, serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture
def user(browser, server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    person = User(browser, server.address)
    yield person
    person.tab.close()
    assert not person.faults
