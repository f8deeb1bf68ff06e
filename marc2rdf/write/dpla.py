"""DPLA's Metadata Application Profile, as RDF/XML."""

import re
from collections.abc import Iterable

from marc2rdf.describe.numbers import as_uri
from marc2rdf.describe.types import OTHER, resource_types
from marc2rdf.model.description import MANIFEST, PAGE, THUMBNAIL, Detail, Link
from marc2rdf.model.message import Message
from marc2rdf.model.options import Export
from marc2rdf.model.resource import Resource
from marc2rdf.vocabulary.terms import Term
from marc2rdf.write.edm import files_of, lacks_in_access
from marc2rdf.write.markup import described, rdf_document, reference, tagged
from marc2rdf.write.offer import Offer, offer_of

_PREFIXES = ("rdf", "dc", "dcterms", "dpla", "edm", "ore")
# DPLA makes its agents, concepts, places and time spans from these labels.
_PROPERTIES = {
    **dict.fromkeys(("issued", "created"), "dc:date"),
    **dict.fromkeys(("type", "genre", "form"), "edm:hasType"),
    "title": "dcterms:title",
    "otherTitle": "dcterms:alternative",
    "author": "dcterms:creator",
    "contributor": "dcterms:contributor",
    "publishedBy": "dcterms:publisher",
    "subject": "dcterms:subject",
    "abstract": "dcterms:description",
    "place": "dcterms:spatial",
    "period": "dcterms:temporal",
    "language": "dcterms:language",
    "host": "dc:relation",
}
_DCMI_TYPES = {"TEXT": "Text", "IMAGE": "Image", "SOUND": "Sound", "VIDEO": "MovingImage"}
# The tools that are not on DPLA's list of URIs.
_UNLISTED = re.compile(r".*\+|nd-nc/|devnations|.*/2\.1/|.*/3\.0/(?:am|az|ca|ge|za)$|certification")
_BARE_NUMBER = re.compile(r"https?://(?:[\d.]+|\[[^\]]*\])(?:[:/?#]|$)", re.IGNORECASE)


def accepts(term: Term) -> bool:
    return not _UNLISTED.match(term.name)


def lacks(resource: Resource, export: Export) -> list[Message]:
    """Return what keeps a record from DPLA."""
    offer = _offer(resource)
    checks = {
        Message("a rights statement or note"): not (
            offer.use or len(offer.notes) > len(offer.exceptions)
        ),
        **lacks_in_access(offer),
        Message("a title"): not offer.description.first("title"),
    }
    return [what for what, missing in checks.items() if missing]


def document(resource: Resource, export: Export) -> str:
    """Return the rdf:RDF element of a record that lacks nothing."""
    offer, iri = _offer(resource), resource.iri
    description, use = offer.description, offer.use
    listed = use if use and accepts(use) else None
    notes = offer.rights_notes()
    if use and not listed:
        notes.append(Detail("note", f"{use.label_en}: {use.uri}", "en"))
    kind = resource_types().get(description.first("type"), OTHER).dcmi
    kind = kind or _DCMI_TYPES.get(description.first("edmType"), "")
    identifiers = dict.fromkeys([resource.first("identifier"), *map(as_uri, offer.numbers())])
    source = [
        *(
            tagged(_PROPERTIES[one.key], one.text, one.language)
            for one in description.of(*_PROPERTIES)
        ),
        kind and tagged("dcterms:type", kind),
        *(tagged("dcterms:identifier", text) for text in identifiers if text),
        *(tagged("dc:rights", note.text, note.language) for note in notes),
        *(tagged("dcterms:rightsHolder", name) for name in resource.all("rightsHolder")),
    ]
    files = [link.address for link in files_of(offer)]
    shown_at = (offer.addresses(PAGE) + files)[:1]
    aggregation = [
        reference("edm:aggregatedCHO", iri),
        tagged("edm:dataProvider", export.data_provider or export.provider),
        tagged("edm:provider", export.provider or export.data_provider),
        *(reference("edm:isShownAt", address) for address in shown_at),
        *(reference("edm:object", address) for address in files[:1]),
        *(reference("edm:hasView", address) for address in files[1:]),
        *(reference("edm:preview", address) for address in offer.addresses(THUMBNAIL)[:1]),
        *(reference("dpla:iiifManifest", address) for address in offer.addresses(MANIFEST)[:1]),
        reference("edm:rights", listed.uri) if listed else "",
    ]
    nodes = [
        described("dpla:SourceResource", iri, source),
        described("ore:Aggregation", f"{iri}#aggregation", aggregation),
    ]
    return rdf_document(nodes, _PREFIXES)


def _offer(resource: Resource) -> Offer:
    """DPLA refuses an address whose host is a number."""
    offer = offer_of(resource)

    def named(links: Iterable[Link]) -> list[Link]:
        return [link for link in links if not _BARE_NUMBER.match(link.address)]

    description = offer.description._replace(links=tuple(named(offer.description.links)))
    return offer._replace(description=description, links=named(offer.links))
