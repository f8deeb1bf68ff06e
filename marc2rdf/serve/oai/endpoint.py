"""/oai: a request in, a response's envelope out."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.serve import http
from marc2rdf.serve.oai.arguments import OaiError, checked
from marc2rdf.serve.oai.verbs import Verbs
from marc2rdf.serve.site import site_of
from marc2rdf.store.datestamps import stamp_of
from marc2rdf.write.markup import DECLARATION, XSI, element

_OAI = "http://www.openarchives.org/OAI/2.0/"
_START = f'<OAI-PMH xmlns="{_OAI}" xmlns:xsi="{XSI}" xsi:schemaLocation="{_OAI} {_OAI}OAI-PMH.xsd">'


async def oai(request: Request) -> Response:
    form = request.scope["query_string"]
    if request.method == "POST":
        form += b"&" + await http.body_of(request, 1 << 16, "the request is longer than 64 KB")
    body = await run_in_threadpool(_respond, request, http.pairs(form, "replace"))
    return Response(body, 200, http.XML_SAFETY, "text/xml")


def _respond(request: Request, given: list[tuple[str, str]]) -> str:
    site = site_of(request)
    # Taken before the store is read, so that a harvest from this moment misses nothing.
    now, url = stamp_of(site.clock()), f"{site.url(request)}oai"
    arguments: dict[str, str] = {}
    try:
        arguments = checked(given)
        with site.reading() as reader:
            answer = Verbs(site, reader, arguments, url).answer()
    except OaiError as error:
        answer = element("error", str(error), {"code": error.code})
    parts = [_START, element("responseDate", now), element("request", url, arguments), answer]
    return DECLARATION + "\n".join(parts) + "\n</OAI-PMH>\n"
