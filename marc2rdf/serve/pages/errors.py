"""What goes wrong: a page for a browser, and a line of text for any other client."""

import logging
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response

from marc2rdf.errors import Marc2RdfError, StoreError
from marc2rdf.language import language
from marc2rdf.serve import http
from marc2rdf.serve.overview import Overview
from marc2rdf.serve.pages.rendering import filled, language_headers, language_of
from marc2rdf.serve.site import site_of


class PageError(HTTPException):
    """`name` is a key under `errors` in labels.toml. Its text may have a placeholder {day}."""

    def __init__(self, status: int, name: str, day: str = "") -> None:
        headers = {"Retry-After": "10"} if status == 503 else None
        super().__init__(
            status, f"{language().labels['errors'][name][1].format(day=day)}\n", headers
        )
        self.name, self.day = name, day


def explain(request: Request, error: Exception) -> Response:
    if isinstance(error, StoreError):
        logging.getLogger(__name__).error("%s", error)  # it names a path, which is not for clients
        error = PageError(503, "down")
    elif not isinstance(error, HTTPException):  # the server logs it
        error = PageError(500, "fault")
    headers = {**(error.headers or {}), "Vary": "Accept", **http.SAFETY}
    if http.preferred(request, ("text/plain", http.HTML)) != http.HTML:
        return PlainTextResponse(error.detail, error.status_code, headers)
    return _page(request, error, headers)


def _page(request: Request, error: HTTPException, headers: Mapping[str, str]) -> Response:
    spoken = language_of(request)
    plain = "missing" if error.status_code == 404 else "refused"
    heading, text = spoken.labels["errors"][getattr(error, "name", plain)]
    site = site_of(request)
    overview = Overview(Counter(), {}, site.dataset, "")
    with suppress(Marc2RdfError), site.reading() as reader:
        overview = site.overview(reader)
    body = filled(
        request,
        "error.html",
        overview,
        status=error.status_code,
        heading=heading,
        text=text.format(day=spoken.day(getattr(error, "day", ""))),
    )
    return HTMLResponse(body, error.status_code, {**headers, **language_headers(request)})
