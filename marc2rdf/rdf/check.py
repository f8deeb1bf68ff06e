"""Checking each resource before it is published, at a catalogue's speed."""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

from rdflib import RDF, Graph, URIRef

from marc2rdf.common.memo import Memo
from marc2rdf.model.resource import IRI, NAME, NODE, SHARED, TEXT, Fact, Resource, Rights
from marc2rdf.rdf.forms import BeyondFormsError, Forms
from marc2rdf.rdf.graph import predicate, to_graph, value
from marc2rdf.rdf.names import PROPERTIES, expand, prefixed
from marc2rdf.rdf.shacl import Problem, our_shapes, problems
from marc2rdf.rdf.verdicts import Verdicts, our_path

_REMEMBERED = 20_000
_FREE = (TEXT, IRI)
_NAMES = {key: expand(name) for key, name in PROPERTIES.items()}
_NONE: frozenset[str] = frozenset()
# A node's facts, each with the classes of the node that it links to.
_Linked: TypeAlias = tuple[tuple[Fact, frozenset[str]], ...]


class _Half(NamedTuple):
    """A record's own facts or its rights, by the numbers of their outlines.

    Each form of a record lies in one half and in the other's core. So the halves need not have
    been seen together, as long as no property outside the cores is in both.
    """

    whole: int
    core: int  # the facts that the shapes bind together
    loose: frozenset[str]  # the other properties


class Checker:
    """Remembers the forms that pyshacl has passed; whatever else, pyshacl sees in full."""

    def __init__(self, shapes: Callable[[], Graph], kept_in: Path | None = None) -> None:
        self._shapes = shapes
        kept = Verdicts.read(kept_in) if kept_in else None
        self._verdicts = kept or Verdicts(Forms.of(shapes()), kept_in)
        self._forms = self._verdicts.forms
        if self._forms.text_patterns:
            raise BeyondFormsError("a pattern applies to text or to an IRI")
        self._sound_nodes: set[Hashable] = set()
        self._sound_records: set[Hashable] = set()
        self._numbers: dict[Hashable, int] = {}
        self._count = itertools.count()
        self._node = lru_cache(SHARED)(lambda n: self._number((n[0], *self._outline(n[1]))))
        self._shared = lru_cache(SHARED)(self._shared_half)
        self._halves: dict[Hashable, _Half] = {}
        self._exact = Memo(self._exact_outline_of, _REMEMBERED)

    def violations(self, resources: Sequence[Resource]) -> dict[int, list[Problem]]:
        """Return the violations of each resource that has any, by its place in the sequence."""
        sound = self._sound_records
        new: dict[tuple[Hashable, ...], list[int]] = {}
        for at, (_, own, rights) in enumerate(resources):
            one, other = self._own_half(own), self._shared(rights)
            keys: tuple[Hashable, ...] = ((one.whole, other.whole),)
            if one.loose.isdisjoint(other.loose):
                keys = (one.whole, other.core), (one.core, other.whole)
            if not sound.issuperset(keys):
                new.setdefault(keys, []).append(at)
        if not new:
            return {}
        forms = {places[0]: self._node_forms(resources[places[0]]) for places in new.values()}
        self._learn(forms.values())
        found = {}
        for keys, places in new.items():
            if self._sound_nodes.issuperset(forms[places[0]]):
                for key in keys:
                    _remember(sound, key)
                continue
            for at in places:
                if failed := _violations(to_graph([resources[at]]), self._shapes()):
                    found[at] = failed
        return found

    def _outline(self, facts: tuple[Fact, ...]) -> list[str]:
        """Return facts with whatever free text or address left out that no shape can see."""
        listed, found = self._forms.listed_text, []
        for fact in facts:
            key, text, kind = fact
            if key == "type" or not text or text in listed:
                found.append(self._exact[fact])
            elif kind in _FREE:
                found.append(key + kind)
            else:
                found.append(f"{key}@" if kind[0] == "@" else self._exact[fact])
        return found

    def _exact_outline_of(self, fact: Fact) -> str:
        key, text, kind = fact
        if kind in (NODE, NAME):
            return f"{key} {kind} {text}"
        return f"{key} {kind[:1]} {self._forms.trait(predicate(key), value(fact, ''))!r}"

    def _own_half(self, own: tuple[Fact, ...]) -> _Half:
        outline = tuple(self._outline(own))
        return self._halves.get(outline) or self._new_half(own, outline, None)

    def _shared_half(self, rights: Rights) -> _Half:
        """The closing None tells rights, even with no nodes, from a record's own facts."""
        outline = (*self._outline(rights.summary), *map(self._node, rights.nodes), None)
        nodes = outline[len(rights.summary) :]
        return self._halves.get(outline) or self._new_half(rights.summary, outline, nodes)

    def _new_half(
        self, facts: tuple[Fact, ...], outline: tuple[Hashable, ...], nodes: Hashable
    ) -> _Half:
        """Order does not matter, and how often an outline comes only where the shapes count."""
        named = [(_NAMES[fact[0]], seen) for fact, seen in zip(facts, outline, strict=False)]
        bound, counted = self._forms.bound, self._forms.counted
        tally = {(one, n if one[0] in counted else 1) for one, n in Counter(named).items()}
        whole = core = self._number((frozenset(tally), nodes))
        # What a link to a node shows depends on that node, which only the whole stands for.
        if not any(kind == NODE and (_NAMES[key] in bound or not nodes) for key, _, kind in facts):
            core = self._number(frozenset(one for one in tally if one[0][0] in bound))
        if len(self._halves) >= _REMEMBERED:
            self._halves.clear()
        loose = frozenset(name for name, _ in named) - bound
        return self._halves.setdefault(outline, _Half(whole, core, loose))

    def _number(self, outline: Hashable) -> int:
        """Return a number for an outline, which is quicker to compare and is never used twice."""
        if len(self._numbers) >= _REMEMBERED:
            self._numbers.clear()
        return self._numbers.setdefault(outline, next(self._count))

    def _node_forms(self, resource: Resource) -> dict[Hashable, _Linked]:
        """Return the form of each part of each node, with that node."""
        classes = {
            fragment: frozenset(
                [text for key, text, kind in facts if key == "type" and kind == NAME]
            )
            for fragment, facts in resource.rights.nodes
        }
        found = self._parts(resource.facts, classes)
        for _, facts in resource.rights.nodes:
            found |= self._parts(facts, classes)
        return found

    def _parts(
        self, facts: tuple[Fact, ...], classes: dict[str, frozenset[str]]
    ) -> dict[Hashable, _Linked]:
        values: list[tuple[str, Hashable, tuple[Fact, frozenset[str]]]] = []
        for fact, outline in zip(facts, self._outline(facts), strict=True):
            types = classes.get(fact[1], _NONE) if fact[2] == NODE else _NONE
            values.append((_NAMES[fact[0]], types if fact[2] == NODE else outline, (fact, types)))
        return dict.fromkeys(self._forms.parts(values), tuple(one for _, _, one in values))

    def _learn(self, forms: Iterable[dict[Hashable, _Linked]]) -> None:
        """Show pyshacl, in one graph, a node of each form that it has not passed yet."""
        unseen: dict[Hashable, _Linked] = {}
        for form, node in itertools.chain.from_iterable(map(dict.items, forms)):
            # A repeated fact would count twice in the form, and once in the graph.
            if form in self._sound_nodes or form in unseen or len(set(node)) < len(node):
                continue
            if self._verdicts.has_passed(form):
                _remember(self._sound_nodes, form)
            else:
                unseen[form] = node
        if unseen:
            nodes = {id(node): node for node in unseen.values()}  # one may show several forms
            graph, subjects = _samples(nodes.values())
            failed = {problem.node for problem in _violations(graph, self._shapes())}
            passed = {at for at, one in zip(nodes, subjects, strict=True) if str(one) not in failed}
            sound = [form for form, node in unseen.items() if id(node) in passed]
            self._verdicts.add(sound)
            for form in sound:
                _remember(self._sound_nodes, form)


def _samples(nodes: Iterable[_Linked]) -> tuple[Graph, list[URIRef]]:
    """Put nodes in a graph. What they link to stands there once, with only its classes."""
    graph = Graph(bind_namespaces="none")
    subjects: list[URIRef] = []
    linked: dict[frozenset[str], str] = {}
    for node in nodes:
        subjects.append(subject := URIRef(f"urn:sample:{len(subjects)}"))
        for fact, classes in node:
            other = value(fact, linked.setdefault(classes, f"urn:linked:{len(linked)}"))
            graph.add((subject, predicate(fact[0]), other))
            graph += [(other, RDF.type, URIRef(expand(prefixed(one)))) for one in classes]
    return graph, subjects


def _remember(memory: set[Hashable], form: Hashable) -> None:
    if len(memory) >= _REMEMBERED:
        memory.clear()
    memory.add(form)


def _violations(data: Graph, shapes: Graph) -> list[Problem]:
    return [problem for problem in problems(data, shapes) if problem.severity == "violation"]


@cache
def our_checker() -> Checker:
    return Checker(lambda: our_shapes(warnings=False), our_path())


def own_violations(resources: Sequence[Resource], shapes: str) -> dict[int, list[Problem]]:
    """Check resources against the user's own shapes, as few graphs as their IRIs allow."""
    found: dict[int, list[Problem]] = {}
    waiting = list(range(len(resources)))
    while waiting:
        places = {resources[at].iri: at for at in reversed(waiting)}
        graph = to_graph(resources[at] for at in places.values())
        for problem in _violations(graph, _parsed(shapes)):
            nodes: list[object] = [problem.node]
            if problem.node.partition("#")[0] not in places:  # a value, such as a licence
                nodes = [subject for subject, _, other in graph if str(other) == problem.node]
            for iri in dict.fromkeys(str(node).partition("#")[0] for node in nodes):
                if iri in places:
                    found.setdefault(places[iri], []).append(problem)
        waiting = sorted(set(waiting) - set(places.values()))
    return found


@lru_cache(maxsize=2)
def _parsed(shapes: str) -> Graph:
    return Graph().parse(data=shapes, format="nt")
