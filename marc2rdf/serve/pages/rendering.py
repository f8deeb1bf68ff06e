"""Filling a template in the reader's language. Links are relative, to work behind any proxy."""

import re
from typing import Any
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.language import CODES, Language, language, templates
from marc2rdf.serve import http
from marc2rdf.serve.overview import Overview

_RANGE = re.compile(r"\s*([a-z]+|\*)[\w-]*\s*(?:;\s*q\s*=\s*([01](?:\.\d*)?)\s*)?")


class Links:
    """Makes a page's links. They keep a language that the reader has chosen."""

    def __init__(self, request: Request) -> None:
        self.root = "../" * (request.scope["raw_path"].count(b"/") - 1) or "./"
        self.chosen = chosen_code(request)
        self._given = dict(request.query_params)

    def to(self, path: str = "", **parameters: object) -> str:
        query = _query(parameters | {"lang": self.chosen})
        return f"{self.root}{path}{'&' if '?' in path else '?'}{query}".rstrip("?&")

    def here(self, **changes: object) -> str:
        return f"?{_query(self._given | changes)}"


def _query(parameters: dict[str, object]) -> str:
    return urlencode({name: value for name, value in parameters.items() if value})


def page(request: Request, name: str, overview: Overview, **values: Any) -> Response:
    response = http.cacheable(request, filled(request, name, overview, **values), http.HTML)
    response.headers.update(language_headers(request))
    return response


def language_headers(request: Request) -> dict[str, str]:
    return {"Vary": "Accept, Accept-Language", "Content-Language": language_of(request).code}


def filled(request: Request, name: str, overview: Overview, **values: Any) -> str:
    spoken = language_of(request)
    template = templates("marc2rdf.serve.pages", spoken).get_template(name)
    return template.render(
        dataset=overview.dataset(spoken),
        links=Links(request),
        other_languages=[language(code) for code in CODES if code != spoken.code],
        **values,
    )


def chosen_code(request: Request) -> str:
    """Return the language of ?lang=, which outranks the browser's, if we have it."""
    code = request.query_params.get("lang", "")
    return code if code in CODES else ""


def language_of(request: Request) -> Language:
    parts = request.headers.get("accept-language", "").lower().split(",")[:50]
    liking: dict[str, float] = {}
    for match in filter(None, map(_RANGE.fullmatch, parts)):
        liking[match[1]] = max(float(match[2] or 1), liking.get(match[1], 0))
    asked = [code for code in liking if code in CODES and liking[code]]
    best = max([*asked, *CODES], key=lambda code: liking.get(code, liking.get("*", 0.0001)))
    return language(chosen_code(request) or best)
