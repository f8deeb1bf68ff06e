"""The routes, and the process that answers them."""

import logging
import socket
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from marc2rdf.errors import StoreError, UsageError
from marc2rdf.serve import dataset, sitemap, sparql
from marc2rdf.serve.access_log import AccessLog
from marc2rdf.serve.connections import WatchedConnection
from marc2rdf.serve.http import SAFETY
from marc2rdf.serve.oai.verbs import oai
from marc2rdf.serve.outbox import Outbox
from marc2rdf.serve.pages import downloads, errors, front, record, results
from marc2rdf.serve.site import Site, site_of
from marc2rdf.store import status
from marc2rdf.store.embedded import refresh
from marc2rdf.store.locks import BusyError
from marc2rdf.store.queries import Queries
from marc2rdf.store.sparql import QUERY_LIMIT

_TICK = 0.5  # seconds between looks at the calendar
_PAUSE = 60  # and after a failure
_WAITING_RESULTS = 10  # of the largest size, that may wait on disk for their clients
_MOST_CLIENTS = 400  # each may hold two files open, and systems commonly allow 1,024


def create_app(site: Site) -> Starlette:
    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        stop = threading.Event()
        threading.Thread(target=_end_embargoes, args=(site, stop), daemon=True).start()
        with closing(Queries(site.store, site.limits, ready=2)) as app.state.queries:
            yield
        stop.set()

    cors = Middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["*"],
        expose_headers=["ETag", "Link"],
    )
    routes = [
        Route("/", front.home),
        Route("/search", results.search),
        Route("/harvesting", front.harvesting),
        Route("/sparql", sparql.endpoint, methods=["GET", "POST"]),
        Route("/record/{id:path}", record.record),
        Route("/oai", oai, methods=["GET", "POST"]),
        Route("/terms", dataset.terms),
        Route("/.well-known/void", dataset.void),
        Route("/dump.nt.gz", downloads.dump),
        Route("/sitemap.xml", sitemap.sitemap),
        Route("/robots.txt", sitemap.robots),
        Route("/health", _health),
        Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
    ]
    outbox = Middleware(Outbox, disk=_WAITING_RESULTS * (site.limits.result_mb or 100) << 20)
    app = Starlette(
        routes=routes,
        middleware=[cors, outbox],
        lifespan=lifespan,
        exception_handlers=dict.fromkeys((HTTPException, StoreError, Exception), errors.explain),
    )
    app.state.site = site
    return app


def _end_embargoes(site: Site, stop: threading.Event) -> None:
    while not stop.wait(_TICK):
        try:
            with suppress(BusyError):
                refresh(site.store, site.clock)
        except StoreError as error:
            logging.getLogger(__name__).error("Embargoes cannot be brought up to date: %s", error)
            stop.wait(_PAUSE)


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        advice = "choose another --port or --host"
        raise UsageError(f"cannot listen on {host}, port {port}: {reason}; {advice}") from None
    # asyncio would not set it on this socket's connections, and each reply would wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(site: Site, access_log: Path | None = None) -> uvicorn.Server:
    app = create_app(site)
    config = uvicorn.Config(
        AccessLog(app, access_log) if access_log else app,
        http=WatchedConnection,
        limit_concurrency=_MOST_CLIENTS,
        ws="none",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=2,
        h11_max_incomplete_event_size=4 * QUERY_LIMIT,  # a query by GET, percent-encoded
    )
    return uvicorn.Server(config)


def run_server(site: Site, listener: socket.socket, access_log: Path | None = None) -> None:
    with suppress(KeyboardInterrupt):
        make_server(site, access_log).run([listener])


def _health(request: Request) -> Response:
    """For a monitor: 200 while all is well, and otherwise 503."""
    site = site_of(request)
    with site.reading() as reader:
        found = status.health(reader, site.overview(reader).counts, site.clock(), site.max_age)
    return JSONResponse(found, 200 if found["ok"] else 503, {"Cache-Control": "no-store", **SAFETY})
