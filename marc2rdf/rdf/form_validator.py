"""Checking nodes against one of our files of shapes, with pyshacl shown each form only once."""

import re
from collections.abc import Callable, Hashable, Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeAlias

import pyoxigraph as ox
from rdflib import RDF, XSD, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from marc2rdf.rdf.forms import Forms
from marc2rdf.rdf.shacl import Problem, our_shapes, problems
from marc2rdf.rdf.verdicts import Verdicts, cache_file

Term: TypeAlias = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple
Pair: TypeAlias = tuple[str, Term]  # a property's IRI, and a value
Nodes: TypeAlias = dict[Term, set[Pair]]

TYPE = str(RDF.type)
_TEXT = (str(XSD.string), str(RDF.langString))
_REMEMBERED = 20_000
_AT_ONCE = 200  # nodes; pyshacl needs much memory for each problem


def classes_in(nodes: Nodes) -> dict[Term, frozenset[Term]]:
    return {
        node: frozenset([value for name, value in pairs if name == TYPE])
        for node, pairs in nodes.items()
    }


class FormValidator:
    """`shapes` is called only when pyshacl is needed, which with a `cache` file may be never."""

    def __init__(self, shapes: Callable[[], Graph], cache: Path | None = None) -> None:
        self.shapes = shapes
        kept = Verdicts.read(cache) if cache else None
        self._verdicts = Verdicts(Forms.of(shapes()), cache) if kept is None else kept
        self.forms = self._verdicts.forms
        self._text_patterns = list(map(re.compile, self.forms.text_patterns))
        self._exact = lru_cache(_REMEMBERED)(
            lambda name, value: repr(self.forms.trait(URIRef(name), _node(value)))
        )

    def problems(self, nodes: Nodes) -> list[Problem]:
        """Return what pyshacl finds in each node that has a failing form."""
        classes, suspects = classes_in(nodes), self.failing(nodes)
        found = []
        for at in range(0, len(suspects), _AT_ONCE):
            some = {node: nodes[node] for node in suspects[at : at + _AT_ONCE]}
            found += _of_these(some, classes, self.shapes())
        return found

    def failing(self, nodes: Nodes) -> list[Term]:
        """Return the nodes that have a part whose form fails."""
        classes, verdict_on, trait = classes_in(nodes), self._verdicts.__getitem__, self._trait
        new: dict[Hashable, tuple[bool, list[Pair]]] = {}
        not_passed: dict[Term, list[Hashable]] = {}
        for node, pairs in nodes.items():
            named = isinstance(node, ox.NamedNode)
            values = ((pair[0], (trait(*pair), classes.get(pair[1])), pair) for pair in pairs)
            for form, part in self.forms.parts(values).items():
                if not (verdict := verdict_on((named, form))):
                    not_passed.setdefault(node, []).append((named, form))
                    if verdict is None:
                        new[named, form] = named, part
        passed = self._validate_samples(new, classes) if new else set()
        return [node for node, forms in not_passed.items() if not passed.issuperset(forms)]

    def _validate_samples(
        self, new: dict[Hashable, tuple[bool, list[Pair]]], classes: dict[Term, frozenset[Term]]
    ) -> set[Hashable]:
        """Show pyshacl one part of each new form, and return the forms that pass."""
        samples: Nodes = {
            ox.NamedNode(f"urn:sample:{at}") if named else ox.BlankNode(): set(part)
            for at, (named, part) in enumerate(new.values())
        }
        failed = {problem.node for problem in _of_these(samples, classes, self.shapes())}
        verdicts = {
            form: str(_node(sample)) not in failed
            for form, sample in zip(new, samples, strict=True)
        }
        self._verdicts.add(verdicts)
        return {form for form, passed in verdicts.items() if passed}

    def _trait(self, name: str, value: Term) -> Hashable:
        """Text and addresses, which are most values, need no rdflib term."""
        if isinstance(value, ox.Triple | ox.BlankNode):
            return "blank"
        kind = value.datatype.value if isinstance(value, ox.Literal) else ""
        text = value.value
        if (
            name == TYPE
            or not text
            or text in self.forms.listed_text
            or (kind and kind not in _TEXT)
        ):
            return self._exact(name, value)
        return kind, *[pattern.search(text) is None for pattern in self._text_patterns]


@cache
def validator_for(name: str, *, warnings: bool = True) -> FormValidator:
    """Return the validator for a file of shapes/."""
    return FormValidator(lambda: our_shapes(name, warnings=warnings), cache_file(name, warnings))


def in_full(nodes: Nodes, shapes: Graph) -> list[Problem]:
    """Ask pyshacl about the whole graph."""
    return problems(_graph(nodes.items()), shapes)


def _of_these(nodes: Nodes, classes: dict[Term, frozenset[Term]], shapes: Graph) -> list[Problem]:
    """Check some nodes, knowing of all others only their classes."""
    graph = _graph(nodes.items())
    linked = {value for pairs in nodes.values() for _, value in pairs}
    graph += [
        (_node(one), RDF.type, _node(kind)) for one in linked for kind in classes.get(one, ())
    ]
    names = {str(_node(node)) for node in nodes}
    return [problem for problem in problems(graph, shapes) if problem.node in names]


def _graph(nodes: Iterable[tuple[Term, set[Pair]]]) -> Graph:
    graph = Graph()
    for node, pairs in nodes:
        subject = _node(node)
        graph += [(subject, URIRef(name), _node(value)) for name, value in pairs]
    return graph


def _node(term: Term) -> Node:
    if isinstance(term, ox.NamedNode):
        return URIRef(term.value)
    if isinstance(term, ox.BlankNode):
        return BNode(term.value)
    if not isinstance(term, ox.Literal):
        return BNode()  # a triple term, which no shape allows
    datatype = None if term.datatype.value in _TEXT or term.language else term.datatype.value
    return Literal(term.value, term.language, datatype, normalize=False)
