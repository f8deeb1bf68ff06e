"""Reaching a remote store."""

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from marc2rdf.common.web import Client, RetryPolicy, checked
from marc2rdf.errors import UsageError
from marc2rdf.store.remote.credentials import PASSWORD, USER, Credentials
from marc2rdf.store.remote.endpoints import Endpoints, derive, root_of
from marc2rdf.store.remote.protocol import Connection


@contextmanager
def connected(url: str, given: Endpoints, retry_policy: RetryPolicy) -> Iterator[Connection]:
    """The endpoints that are not given are derived from the store's URL."""
    for address in filter(None, (url, *given)):
        if "@" in urlsplit(checked(address)).netloc:
            raise UsageError(f"give credentials in {USER} and {PASSWORD}, not in the address")
    credentials = Credentials()
    with Client(retry_policy) as client:
        if not all(given):
            server = client.fetch("HEAD", root_of(url), auth=credentials).headers.get("Server", "")
            derived = derive(url, server, has_user=bool(credentials.user))
            given = Endpoints(*(own or usual for own, usual in zip(given, derived, strict=True)))
        yield Connection(client, given, credentials)
