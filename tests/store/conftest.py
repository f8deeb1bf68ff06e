import pytest

from tests.cli import marc2rdf
from tests.records import DAY, saved
from tests.store import remote_servers
from tests.store.remote_catalogue import catalogue_on, empty
from tests.store.targets import Target


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def night(tmp_path, store):
    """Export records, given as a dict or as bytes, and run a command that loads them."""

    def run(records, *flags, command="sync"):
        source = saved(tmp_path, *(records.values() if isinstance(records, dict) else [records]))
        return marc2rdf(command, source, "--to", store, "--as-of", DAY, *flags)

    return run


@pytest.fixture(scope="module")
def no_vocabulary():
    """Most of a small load's time goes into the vocabulary's graph."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("marc2rdf.store.graphs.vocabulary_quads", lambda: "")
        yield


@pytest.fixture(scope="module", params=["embedded", "oxigraph"])
def running_store(request, tmp_path_factory):
    if request.param == "embedded":
        yield None
        return
    with getattr(remote_servers, request.param)(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def target(running_store, tmp_path, monkeypatch):
    if not running_store:
        return Target(tmp_path)
    empty(running_store)
    return Target(tmp_path, catalogue_on(running_store, tmp_path, monkeypatch))


@pytest.fixture(scope="module", params=[remote_servers.oxigraph, remote_servers.virtuoso])
def server(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("store")) as running:
        yield running


@pytest.fixture
def catalogue(server, tmp_path, monkeypatch):
    empty(server)
    return catalogue_on(server, tmp_path, monkeypatch)
