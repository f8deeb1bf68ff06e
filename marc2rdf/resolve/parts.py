"""Parts of a resource that have other terms than the whole (rule 14)."""

from collections.abc import Iterable, Sequence

from marc2rdf.dialects.source import ON_ACCESS, Role
from marc2rdf.model.resource import TEXT, Fact, flag
from marc2rdf.notes.claims import LIMITS
from marc2rdf.notes.effects import COPYRIGHT, EXCEPT, LIMIT
from marc2rdf.resolve.node import FieldNode, Scope
from marc2rdf.vocabulary.terms import ACCESS, LICENSE, RIGHTS, by_uri, reuse

_LIMITING_WARNINGS = frozenset({"limit", "denial", "future"})
_LIMITS_ON_USE = frozenset({COPYRIGHT, LIMIT, "reserved", "no commercial", "no derivatives"})
_WORDING = ("label", "notice", "comment", "term", "copyrightStatus", "holder", "authorizedUsers")


def limits_access(node: FieldNode) -> bool:
    """Is it about a part that is restricted or under embargo, or may be?"""
    if node.scope is not Scope.PART:
        return False
    if access := [term.name for term in node.terms() if term.property == ACCESS]:
        return access[0] in LIMITS
    if ACCESS not in node.properties() and node.field.topic != ON_ACCESS:
        return bool(node.evidence and node.evidence.access_limits)
    return bool(
        node.field.restricted
        or LIMIT in node.meanings
        or node.warnings & _LIMITING_WARNINGS
        or node.has("changesOn")
        or any(claim.name in LIMITS for claim in node.claims())
    )


def exception_facts(nodes: Sequence[FieldNode], summary: Iterable[Fact]) -> list[Fact]:
    """Return what the summary says of the parts that it may not be true of."""
    parts = [node for node in nodes if node.scope is Scope.PART or EXCEPT in node.meanings]
    if not parts:
        return []
    in_prose = any(node.scope is Scope.WHOLE for node in parts)
    parts = [node for node in parts if node.scope is Scope.PART]
    uses = {uri for key, uri, _ in summary if key in (LICENSE, RIGHTS)}
    parts = [node for node in parts if limits_access(node) or _limits_use(node, uses)]
    if not (parts or in_prose):
        return []
    notes = dict.fromkeys(filter(None, map(_note, parts)))
    return [flag("hasExceptions", True), *(("exceptionNote", note, TEXT) for note in notes)]


def _limits_use(node: FieldNode, uses: set[str]) -> bool:
    """`uses` are the licence and the rights statement of the whole."""
    claims = [claim for claim in node.claims() if claim.property != ACCESS]
    if not all(claim.is_permissive() for claim in claims):
        return True
    if own := [term for term in node.terms() if term.property != ACCESS]:
        is_other = any(term.uri not in uses and term.name not in ("mark", "zero") for term in own)
        return is_other and any(reuse(by_uri()[uri]) != "none" for uri in uses)
    return bool(node.meanings & _LIMITS_ON_USE or node.warnings & _LIMITING_WARNINGS)


def _note(node: FieldNode) -> str:
    """Return a text such as "Photographs: All rights reserved.", from published words alone."""
    if not node.has("materials"):
        return ""
    said = [text for key, text, _ in node.facts if key in _WORDING]
    said = said or sorted(term.label() for term in node.terms())
    said += [f"({text})" for key, text, _ in node.facts if key == "changesOn"]
    part = ", ".join(
        v.text.rstrip(" :") for v in node.field.values if v.role is Role.MATERIALS and v.fact
    )
    return f"{part}: {' '.join(said)}" if said else part
