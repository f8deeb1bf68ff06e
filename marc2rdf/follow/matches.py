"""What an RDF document says that an identifier is the same as."""

import re
import time
from contextlib import suppress

from lxml import etree
from pyoxigraph import NamedNode, RdfFormat, parse

from marc2rdf.common.web import Reply, WebError
from marc2rdf.model.message import Message
from marc2rdf.read.batch import DEPTH_LIMIT
from marc2rdf.read.nesting import TooDeepError, check_brackets, check_xml

ACCEPT = (
    "text/turtle, application/n-triples;q=0.9, application/rdf+xml;q=0.8, "
    "application/ld+json;q=0.5, */*;q=0.1"
)
_SAME = (
    NamedNode("http://www.w3.org/2004/02/skos/core#exactMatch"),
    NamedNode("http://www.w3.org/2002/07/owl#sameAs"),
)
_FORMATS = {
    "text/turtle": RdfFormat.TURTLE,
    "application/x-turtle": RdfFormat.TURTLE,
    "text/n3": RdfFormat.TURTLE,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/ld+json": RdfFormat.JSON_LD,
}
# Servers give these types to any file, so a body that is not RDF is then no failure.
_GUESSES = {
    "text/plain": RdfFormat.TURTLE,
    "application/octet-stream": RdfFormat.TURTLE,
    "application/xml": RdfFormat.RDF_XML,
    "text/xml": RdfFormat.RDF_XML,
    "application/json": RdfFormat.JSON_LD,
}
_MOST_CHARACTERS = 1 << 20


def matches_in(reply: Reply, names: list[str], deadline: float) -> list[str]:
    """Return the matches of any of these names. A page that is not RDF has none."""
    media_type = reply.media_type()
    form = _FORMATS.get(media_type) or _GUESSES.get(media_type)
    if form is None:
        return []
    found: set[str] = set()
    size = 0
    try:
        # pyoxigraph has no HTTP client in its parsers: a remote context is a syntax error.
        for quad in parse(_safe_to_parse(reply.body, form), form, base_iri=reply.url, lenient=True):
            if time.monotonic() > deadline:  # long prefixes can make a small document vast
                raise TimeoutError
            if quad.predicate not in _SAME:
                continue
            subject, match = quad.subject, quad.object
            if type(subject) is type(match) is NamedNode and subject.value in names:
                found.add(match.value)
                if (size := size + len(match.value)) > _MOST_CHARACTERS:
                    raise WebError(reply.url, Message("it has too many matches"))
    except (SyntaxError, ValueError, TooDeepError) as error:
        if media_type in _GUESSES:
            return []
        reason = Message("its answer is not valid {format}", format=form.name)
        if isinstance(error, TooDeepError):
            reason = Message(
                "its answer is nested deeper than the limit of {limit} levels", limit=DEPTH_LIMIT
            )
        elif form == RdfFormat.JSON_LD:
            reason = Message("its answer is not valid JSON-LD, or needs a context from elsewhere")
        raise WebError(reply.url, reason) from None
    return sorted(match for match in found if not re.search(r"\s", match))


def _safe_to_parse(body: bytes, form: RdfFormat) -> bytes:
    """Refuse the entities and the nesting that would exhaust the parser's memory or stack."""
    if form == RdfFormat.RDF_XML:
        with suppress(SyntaxError):  # it may be in another encoding, which lxml reads
            check_xml([body])
        parser = etree.XMLParser(resolve_entities="internal", no_network=True)  # type: ignore[arg-type]
        return etree.tostring(etree.fromstring(body, parser), encoding="utf-8")
    check_brackets([body])
    # The lenient parser allows addresses that could hide these from the check.
    if form != RdfFormat.JSON_LD and body.count(b"<<") + body.count(b"{|") > DEPTH_LIMIT:
        raise TooDeepError
    return body.removeprefix(b"\xef\xbb\xbf")
