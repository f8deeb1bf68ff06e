"""The options of the commands that talk to a server."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from marc2rdf.errors import UsageError

if TYPE_CHECKING:
    from marc2rdf.common.web import RetryPolicy
    from marc2rdf.store.remote import Endpoints

TIMEOUT, RETRIES = 120, 5
Timeout = Annotated[
    float,
    typer.Option(
        metavar="SECONDS", min=0.1, max=86400, help="How long to wait for a silent server."
    ),
]
Retries = Annotated[
    int, typer.Option(metavar="N", min=0, help="How often to repeat a failed request.")
]


def text_option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False)


QueryUrl = Annotated[
    str, text_option("--query-url", "URL", "A remote store's query endpoint, if unusual.")
]
UpdateUrl = Annotated[str, text_option("--update-url", "URL", "Its update endpoint.")]
GraphStoreUrl = Annotated[str, text_option("--graph-store-url", "URL", "Its Graph Store endpoint.")]


def remote_at(
    store: str, urls: tuple[str, str, str], timeout: float, retries: int
) -> "tuple[str, Endpoints, RetryPolicy] | None":
    """Return how to reach a remote store, or None for the folder of an embedded one."""
    if "://" not in store:
        if any(urls):
            raise UsageError("--query-url, --update-url and --graph-store-url need a store's URL")
        return None
    from marc2rdf.common.web import RetryPolicy
    from marc2rdf.store.remote import Endpoints

    return store, Endpoints(*urls), RetryPolicy(timeout, retries)
