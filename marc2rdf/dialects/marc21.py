"""MARC 21 bibliographic and holdings records."""

import re
from collections.abc import Iterable
from functools import lru_cache

from marc2rdf.common.text import tidy
from marc2rdf.describe.titles import title_of
from marc2rdf.dialects.fields import link_field
from marc2rdf.dialects.identity import path_of
from marc2rdf.dialects.marc import MarcSource
from marc2rdf.dialects.privacy import LINK_TAGS, visible
from marc2rdf.dialects.source import LOCAL_NOTE, PUBLIC_NOTE, RightsField
from marc2rdf.model.description import Description
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.record import DELIMITER, values
from marc2rdf.model.resource import IRI, NAME, SHARED, Fact

_CARRIER_TAGS, _HOLDINGS_TAGS = frozenset({"007", "338"}), frozenset({"004", "008"})
_LINK_WORDINGS = re.compile("\x1f[7lnrtyz][^\x1f]*").findall
_ONLINE_CARRIER = re.compile("\x1fb[ .]*cr[ .]*(?![^\x1f])")
_LENDING = {"a": "WillLend", "b": "WillNotLend", "c": "WillLendHardCopyOnly", "l": "LimitedLending"}
_REPRODUCTION = {"a": "WillReproduce", "b": "WillNotReproduce"}
_POLICY_MISMATCH = Remark(
    "845",
    "policy-mismatch",
    Message("008/20-21 refuses lending or reproduction, yet 845 sets terms: check both."),
)


class Marc21Source(MarcSource):
    NOTE_TAGS = frozenset({"506", "540", "542", "845"})
    GENERAL_NOTES = dict.fromkeys(("500", "538"), PUBLIC_NOTE) | {
        f"59{digit}": LOCAL_NOTE for digit in range(10)
    }
    AUTHORITY_TYPES = "zwq"

    def link_wordings(self) -> list[RightsField]:
        wordings: list[RightsField] = []
        for tag, content in self._fields:
            if tag in LINK_TAGS:
                wordings += map(_link_with, _LINK_WORDINGS(content))
        return wordings

    def title(self) -> str:
        return title_of(self._by_tag.get("245", ""))

    def titles(self) -> tuple[str, ...]:
        proper = (f"{DELIMITER}a{text}" for text in values(self._by_tag.get("245", ""), "a"))
        return self.title(), title_of("".join(proper))

    def facts(self) -> list[Fact]:
        facts = super().facts()
        if not self.is_holdings:
            return facts
        controls = dict(reversed(self._record.select(_HOLDINGS_TAGS)))
        if parent := tidy(controls.get("004", "")):
            facts.append(("itemOf", self._options.base + path_of(parent), IRI))
        fixed = controls.get("008", "")
        lending, reproduction = fixed[20:21], fixed[21:22]
        if lending in _LENDING:
            facts.append(("lendingPolicy", _LENDING[lending], NAME))
        if reproduction in _REPRODUCTION:
            facts.append(("reproductionPolicy", _REPRODUCTION[reproduction], NAME))
        return facts

    def faults(self) -> list[Remark]:
        if self.is_holdings and "845" in self._by_tag and not self.deleted:
            policies = {fact[1] for fact in self.facts() if fact[2] == NAME}
            if policies & {"WillNotLend", "WillNotReproduce"}:
                return [_POLICY_MISMATCH, *super().faults()]
        return super().faults()

    def description(self, urls: Iterable[str]) -> Description | None:
        from marc2rdf.describe import marc21  # which plain `convert` need not load

        if self.is_holdings:
            return None
        if "880" in self._by_tag:  # which may be the other half of a confidential 542
            fields = visible(self._record.select(marc21.TAGS | {"542"}))
        else:
            fields = self._record.select(marc21.TAGS)
        return marc21.describe(self._record.leader, fields, self.title(), urls)

    def is_online(self) -> bool:
        return any(
            content.startswith("cr") if tag == "007" else _ONLINE_CARRIER.search(content)
            for tag, content in self._record.select(_CARRIER_TAGS)
        )

    def has_copyright_date(self) -> bool:
        from marc2rdf.describe.imprint import imprint_of

        fields = self._visible("008", "260", "264")
        fixed, older, newer = (
            tuple(content for other, content in fields if other == tag)
            for tag in ("008", "260", "264")
        )
        return any(one[6:7] == "t" for one in fixed) or imprint_of(older, newer).copyrighted


@lru_cache(maxsize=SHARED)
def _link_with(subfield: str) -> RightsField:
    return link_field("856", f"  {subfield}", (), False)
