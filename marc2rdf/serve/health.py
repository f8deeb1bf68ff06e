"""/health, for a monitor: 200 while all is well, and otherwise 503."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from marc2rdf.serve.http import SAFETY
from marc2rdf.serve.site import site_of
from marc2rdf.store import status


def health(request: Request) -> Response:
    site = site_of(request)
    with site.reading() as reader:
        found = status.health(reader, site.overview(reader).counts, site.clock(), site.max_age)
    return JSONResponse(found, 200 if found["ok"] else 503, {"Cache-Control": "no-store", **SAFETY})
