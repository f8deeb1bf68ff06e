"""What the repository offers: its metadata formats, and its sets."""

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

SETS = {
    "access": {
        "open": "Open access",
        "embargoed": "Embargoed access",
        "restricted": "Restricted access",
        "metadata": "Metadata only access",
    },
    "reuse": {"open": "Open reuse", "restricted": "Restricted reuse", "none": "No reuse"},
}
_PARENTS = {"access": "With an access right", "reuse": "With a licence or a rights statement"}
NAMES = {
    spec: name
    for kind, members in SETS.items()
    for spec, name in [(kind, _PARENTS[kind]), *((f"{kind}:{m}", n) for m, n in members.items())]
} | {"openaire": "OpenAIRE"}  # its guidelines prescribe both


def offered(exports: Collection[Export]) -> dict[str, Format]:
    return {
        prefix: format
        for prefix, format in _FORMATS.items()
        if prefix not in PROFILES or any(map(PROFILES[prefix].is_possible, exports))
    }


def set_names(collections: dict[str, str]) -> dict[str, str]:
    own = {f"collection:{name}": title for name, title in collections.items()}
    return NAMES | ({"collection": "In a collection"} if own else {}) | own


def within(spec: str, sets: str) -> list[str]:
    """Return those of a record's sets that are this one or its subsets."""
    return [one for one in sets.split() if f"{one}:".startswith(f"{spec}:")]
