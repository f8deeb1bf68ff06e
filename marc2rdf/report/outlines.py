"""Telling, without running them, which trials must end alike. Most do, whatever their wording."""

import re
from collections.abc import Hashable
from functools import lru_cache

from marc2rdf.model.resource import IRI, TEXT
from marc2rdf.notes.labels import NOTHING, statement_code
from marc2rdf.report.cases import Case, Head
from marc2rdf.report.circumstances import Circumstances
from marc2rdf.report.notes import Parsed
from marc2rdf.report.trial import Map, Pairs, Trials, is_looked_up, key_of
from marc2rdf.resolve import FieldNode

ANY_TERMS = ("1", "2", "3")  # meanings that stand for whichever terms are chosen
_ADDRESS = re.compile(r"\w+:\S|www\.")
# The only facts whose text a summary or an aggregator's demands look at.
_TELLING = frozenset({"tag", "licenseFamily", "materials", "institution", "resolvesTo"})


class Outlines:
    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._numbers: dict[Hashable, int] = {}  # which are quicker to compare
        self._effects: dict[Hashable, Hashable] = {}
        self._field = lru_cache(maxsize=50_000)(self._outline_of_field)

    def __call__(self, case: Case, local: Map) -> Hashable:
        # Rule 17 looks at more of a field than the summary does.
        by_effect = not (self._trials.publish_all or any(case.setup.circumstances))
        return case.setup, frozenset(
            self._field(field, self._trials.pairs(field, local), case.setup.head, by_effect)
            for field in case.fields
        )

    def _outline_of_field(self, field: Parsed, pairs: Pairs, head: Head, by_effect: bool) -> int:
        """A field whose meaning is known counts by its effect, any other by what its words say."""
        local, literal = dict(pairs), any(tag == "245" for tag, _ in head.fields)
        texts = (self._text(field.tag, *one, local, literal) for one in field.subfields)
        outline: Hashable = field[:2], tuple(texts)
        if by_effect and all(meaning not in ANY_TERMS for meaning in local.values()):
            if (outline, head) not in self._effects:
                draft = self._trials.draft((field,), head, Circumstances(), local)
                effects = tuple((_effect(node), extra) for node, extra in draft.record_nodes)
                self._effects[outline, head] = (
                    tuple(f for f in draft.facts if f[0] == "url"),
                    effects,
                )
            outline = self._effects[outline, head]
        return self._numbers.setdefault(outline, len(self._numbers))

    def _text(self, tag: str, code: str, text: str, local: Map, literal: bool) -> Hashable:
        if not is_looked_up(tag, code):
            return code, text
        if (meaning := local.get(key_of(text))) not in (None, NOTHING):
            return code, None, meaning
        if code not in "ayz" or literal or statement_code(text) or _ADDRESS.match(text):
            return code, text, *map(local.get, self._trials.keys_of(text))
        senses = (
            (piece.sense, *map(local.get, (piece.key, *piece.addresses)))
            for piece in self._trials.reader.pieces(text)
        )
        return code, meaning, tuple(dict.fromkeys(senses))


def _effect(statement: FieldNode) -> Hashable:
    facts = frozenset(
        fact for fact in statement.facts if fact[0] in _TELLING or not _is_wording(fact[2])
    )
    lifted = frozenset(
        fact[0] if _is_wording(fact[2]) else fact for fact in statement.summary_facts
    )
    return (
        statement.field.item,
        statement.summary_input,
        frozenset(s.subfield for s in statement.steps if s.claim),
        facts,
        lifted,
    )


def _is_wording(kind: str) -> bool:
    return kind in (TEXT, IRI) or kind.startswith("@")
