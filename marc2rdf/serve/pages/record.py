"""/record/ID: RDF, or a page of what one may do with the item, then why, then what it is."""

from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.language import Language
from marc2rdf.model.description import FILE, PAGE
from marc2rdf.model.options import Options
from marc2rdf.model.resource import IRI, Resource
from marc2rdf.serve import http
from marc2rdf.serve.addresses import path_to, row_at
from marc2rdf.serve.pages import particulars, permissions, schema_org
from marc2rdf.serve.pages.errors import PageError
from marc2rdf.serve.pages.rendering import language_of, page
from marc2rdf.serve.site import site_of
from marc2rdf.store.parts import holdings_of
from marc2rdf.store.reader import Row, StoreReader
from marc2rdf.write import jsonld
from marc2rdf.write.formats import SYNTAXES
from marc2rdf.write.offer import offer_of


def record(request: Request) -> Response:
    with site_of(request).reading() as reader:
        if not (row := row_at(request, reader)):
            raise PageError(404, "no_record")
        if not row.formats:
            raise PageError(410, "removed", row.stamp)
        media_type = http.negotiate(request, (*http.RDF_TYPES, http.HTML))
        if media_type == http.HTML:
            return _page(request, reader, row)
    return http.cacheable(request, _serialised(row.resource(), media_type), media_type)


def _serialised(resource: Resource, media_type: str) -> str:
    if media_type == http.JSON_LD:
        return jsonld.document(resource)
    syntax = next(syntax for syntax in SYNTAXES.values() if syntax.media_type == media_type)
    return syntax.head + syntax.render(resource, Options()) + syntax.tail


def _page(request: Request, reader: StoreReader, row: Row) -> Response:
    site, language, resource = site_of(request), language_of(request), row.resource()
    bases, whole = reader.bases(), reader.row(resource.first("itemOf"))
    url = site.url(request) + path_to(row.iri, bases)
    covered = {
        one.address: one.role for one in offer_of(resource).links if one.role in (PAGE, FILE)
    }
    others = [address for address in resource.all("url") if address not in covered]
    copies = map(reader.row, holdings_of(reader.database, row.graph, resource))
    overview = site.overview(reader).of_graph(row.graph)
    return page(
        request,
        "record.html",
        overview,
        title=particulars.heading(resource, language),
        byline=particulars.byline(resource, language),
        whole=whole
        and whole.formats
        and (path_to(whole.iri, bases), particulars.heading(whole.resource(), language)),
        copies=[_copy(one, bases, language) for one in copies if one and one.formats],
        verdicts={
            "access": permissions.on_access(resource, language),
            "reuse": permissions.on_reuse(resource, language),
        },
        notes=particulars.rows(resource.facts, particulars.ON_RIGHTS, language),
        covered=covered,
        host=lambda address: address.split("/")[2],
        other_links=[particulars.value_of(("url", one, IRI), language) for one in others],
        statements=[particulars.statement(node, language) for node in resource.rights.nodes],
        description=particulars.rows(resource.facts, particulars.ON_ITEM, language),
        collections={name: overview.collections[name] for name in resource.rights.collections},
        license=schema_org.license_of(resource),
        structured=schema_org.work(resource, url),
        url=url,
        iri=row.iri,
        changed=row.stamp,
    )


def _copy(row: Row, bases: list[str], language: Language) -> dict[str, object]:
    resource = row.resource()
    return {
        "path": path_to(row.iri, bases),
        "name": particulars.heading(resource, language),
        "access": permissions.on_access(resource, language).heading,
        "reuse": permissions.on_reuse(resource, language).heading,
        "notes": particulars.rows(resource.facts, particulars.ON_RIGHTS, language),
    }
