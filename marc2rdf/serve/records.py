"""/record/ID: one record, as RDF or as a page."""

from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.model.options import Options
from marc2rdf.model.resource import Resource
from marc2rdf.serve import http
from marc2rdf.serve.addresses import row_at
from marc2rdf.serve.pages.errors import PageError
from marc2rdf.serve.pages.record import record_page
from marc2rdf.serve.site import site_of
from marc2rdf.write import jsonld
from marc2rdf.write.formats import SYNTAXES


def record(request: Request) -> Response:
    with site_of(request).reading() as reader:
        if not (row := row_at(request, reader)):
            raise PageError(404, "no_record")
        if not row.formats:
            raise PageError(410, "removed", row.stamp)
        media_type = http.negotiate(request, (*http.RDF_TYPES, http.HTML))
        if media_type == http.HTML:
            return record_page(request, reader, row)
    return http.cacheable(request, _serialised(row.resource(), media_type), media_type)


def _serialised(resource: Resource, media_type: str) -> str:
    if media_type == http.JSON_LD:
        return jsonld.document(resource)
    syntax = next(syntax for syntax in SYNTAXES.values() if syntax.media_type == media_type)
    return syntax.head + syntax.render(resource, Options()) + syntax.tail
