"""The metadata formats."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from marc2rdf.model.options import Export
from marc2rdf.model.resource import Resource
from marc2rdf.rdf.names import EXPORT_PREFIXES, PREFIXES
from marc2rdf.store.entries import BITS, LIVE
from marc2rdf.write import dpla, dublin_core, edm, openaire, rdfxml
from marc2rdf.write.formats import PROFILES


class Format(NamedTuple):
    schema: str
    namespace: str
    bit: int
    document: Callable[[Resource, Export], str]


_RDF_SCHEMA = "http://www.openarchives.org/OAI/2.0/rdf.xsd"
_FORMATS = {
    "oai_dc": Format(
        dublin_core.OAI_DC_SCHEMA, dublin_core.OAI_DC, LIVE, lambda r, _: dublin_core.oai_dc(r)
    ),
    "edm": Format(f"{PREFIXES['edm']}EDM.xsd", PREFIXES["edm"], BITS["edm"], edm.document),
    "oai_openaire": Format(openaire.SCHEMA, openaire.OAIRE, BITS["openaire"], openaire.document),
    "dpla": Format(_RDF_SCHEMA, EXPORT_PREFIXES["dpla"], BITS["dpla"], dpla.document),
    "rdf": Format(_RDF_SCHEMA, PREFIXES["rdf"], LIVE, lambda resource, _: rdfxml.root(resource)),
}


def offered(exports: Collection[Export]) -> dict[str, Format]:
    return {
        prefix: format
        for prefix, format in _FORMATS.items()
        if prefix not in PROFILES or any(map(PROFILES[prefix].is_possible, exports))
    }
