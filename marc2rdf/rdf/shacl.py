"""Asking pyshacl, which is the judge of validity."""

import logging
import threading
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

from rdflib import SH, Graph
from rdflib.term import Node

from marc2rdf.errors import UsageError
from marc2rdf.model.message import Message
from marc2rdf.rdf.names import EXPORT_PREFIXES
from marc2rdf.vocabulary.files import SHAPES

# An ill-formed literal is for the shapes to report; rdflib would log a traceback.
logging.getLogger("rdflib.term").setLevel(logging.CRITICAL)
_ONE_AT_A_TIME = threading.Lock()  # pyshacl writes to the shapes graph that it is given


class Problem(NamedTuple):
    node: str
    property: str  # prefixed; empty if the fault is the node's own
    severity: str  # violation, warning or info
    message: str
    value: str

    def describe(self) -> Message:
        said = Message(self.message)  # the catalogues hold the messages of our own shapes
        if self.property:
            said = Message("{property}: {problem}", property=self.property, problem=said)
        if self.value and self.value != self.node:
            said = Message("{problem} Found: {value}", problem=said, value=self.value[:200])
        return said


class _Shapes(Graph):
    """Caches lookups, since pyshacl reads each shape anew for every value that it checks."""

    @cached_property
    def _answers(self) -> dict[object, Any]:
        return {}

    def _remembered(self, method: str, *arguments: Any) -> Any:
        key = method, *arguments
        if (answer := self._answers.get(key)) is None:
            answer = self._answers[key] = [*getattr(super(), method)(*arguments)]
        return iter(answer)

    def items(self, list: Node) -> Any:
        return self._remembered("items", list)

    def triples(self, triple: Any) -> Any:
        return self._remembered("triples", triple)

    def add(self, triple: Any) -> Self:
        if self._answers and triple not in self:
            self._answers.clear()
        return super().add(triple)

    def remove(self, triple: Any) -> Self:
        self._answers.clear()
        return super().remove(triple)


@cache
def our_shapes(name: str = "rights", *, warnings: bool = True) -> Graph:
    """Return a file of shapes/. Those that only warn take a quarter of pyshacl's time."""
    shapes = _Shapes().parse(data=SHAPES.with_stem(name).read_bytes(), format="turtle")
    if not warnings:
        for shape in shapes.subjects(SH.severity, SH.Warning):
            if (shape, SH.property, None) not in shapes:  # which has a severity of its own
                shapes.remove((shape, SH.targetClass, None))
    return shapes


def problems(data: Graph, shapes: Graph) -> list[Problem]:
    """Return what pyshacl finds, in a stable order."""
    # It is slow to load, and a run that meets only forms that have passed before never needs it.
    import pyshacl
    from pyshacl.errors import ReportableRuntimeError

    try:
        with _ONE_AT_A_TIME:
            _, report, _ = pyshacl.validate(data, shacl_graph=shapes, inplace=True)
    except ReportableRuntimeError as error:
        report = error
    except Exception as error:  # a SPARQL constraint or a pattern can fail in any way
        if isinstance(shapes, _Shapes):
            raise
        report = error
    if not isinstance(report, Graph):
        reason = str(getattr(report, "message", report)).strip().splitlines() or [""]
        raise UsageError(f"the shapes cannot be used: {reason[0]}")
    return sorted({_problem(report, result) for result in report.objects(None, SH.result)})


def _problem(report: Graph, result: Node) -> Problem:
    def part(name: Node) -> str:
        return " ".join(sorted(map(str, report.objects(result, name))))

    path = part(SH.resultPath)
    for prefix, namespace in EXPORT_PREFIXES.items():
        path = path.replace(namespace, f"{prefix}:")
    severity = part(SH.resultSeverity).rpartition("#")[2].lower()
    return Problem(part(SH.focusNode), path, severity, part(SH.resultMessage), part(SH.value))
