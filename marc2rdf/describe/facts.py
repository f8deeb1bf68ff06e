"""The facts that our own RDF has of a description, and a description made from such facts."""

from collections.abc import Iterable, Iterator

from marc2rdf.describe import numbers
from marc2rdf.describe.addresses import web_address
from marc2rdf.describe.roles import links_of
from marc2rdf.describe.types import resource_types
from marc2rdf.describe.years import time_of
from marc2rdf.model.description import PAGE, Described, Description, Detail, Link
from marc2rdf.model.resource import IRI, TEXT, Fact, Resource

# The key in our RDF of each detail that is plain text there.
_KEYS = {
    **{key: key for key in ("author", "contributor", "publishedBy", "subject", "language")},
    **{key: key for key in ("genre", "edmType", *numbers.NUMBER_KEYS)},
    **dict.fromkeys(("place", "period"), "coverage"),
}
_TAGGED = {"otherTitle": "alternative", "abstract": "abstract"}


def facts_for(description: Description) -> tuple[Fact, ...]:
    """Return what our RDF says of a description. The title and the links are there already."""
    facts: list[Fact] = []
    for detail in (*description.details, *numbers_in(description.links)):
        key, text, language = detail[:3]
        if key in _KEYS:
            facts.append((_KEYS[key], text, TEXT))
            if key == "oclc":
                facts.append(("sameAs", numbers.as_uri(detail), IRI))
        elif key in _TAGGED:
            facts.append((_TAGGED[key], text, language and f"@{language}"))
        elif key == "type":
            facts.append(("genre", resource_types()[text].dc_type, TEXT))
        elif key == "cataloguedOn":
            facts.append((key, text, "xsd:date"))
        elif key in ("issued", "created"):
            facts.append(("date", text, TEXT))
            if key == "issued" and text.isdigit():
                facts.append((key, text, "xsd:gYear"))
    return tuple(dict.fromkeys(facts))


def numbers_in(links: Iterable[Link]) -> Iterator[Detail]:
    """Yield the DOIs, Handles and URNs of the links that lead to the resource."""
    for link in links:
        if link.role == PAGE and numbers.is_resolver(link.address):
            yield from numbers.persistent_of(link.address)


def description_of(resource: Resource) -> Description:
    """Return a resource's description, or else what its facts show of one.

    Holdings have none, and nor have the records that the first stores hold.
    """
    if isinstance(resource, Described):
        return resource.description
    urls, details = resource.all("url"), []
    for key, text, kind in resource.own:
        if key == "date" and text.isdigit():
            details.append(time_of("issued", (int(text), int(text))))
        elif key == "genre" and text in resource_types() and resource.first("type") == "Instance":
            details.append(Detail("type", text, "en"))
        elif key == "DOI" and any(text in url for url in urls):
            continue  # it goes out with its link, or not at all
        elif key in _KEYS or key in ("title", "cataloguedOn"):
            details.append(Detail(key, text, kind[1:] if kind.startswith("@") else ""))
    return Description(tuple(details), links_of(filter(web_address, urls)))
