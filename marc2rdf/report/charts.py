"""The bars of the report's charts."""

from collections import Counter
from typing import NamedTuple

from marc2rdf.language import Language
from marc2rdf.pipeline.outcome import UNREADABLE, WITHHELD, WITHOUT_RIGHTS
from marc2rdf.pipeline.stats import SKIPPED
from marc2rdf.report.choices import label, tone
from marc2rdf.report.tally import Tally
from marc2rdf.vocabulary.terms import by_uri

_MOST_BARS = 8
_TIER_TONES = {"0": "bad", **dict.fromkeys("A1", "partial"), **dict.fromkeys("BC234", "good")}


class Bar(NamedTuple):
    label: str
    records: int
    tone: str  # a class in the style sheet
    uri: str = ""
    name: str = ""  # the bar's name in the page's script


def outcomes(tally: Tally, language: Language) -> list[Bar]:
    """Return what became of the records."""
    statuses, with_uri = tally.stats.statuses, tally.with_uri
    silent = tally.published - tally.with_rights - tally.repeats
    counts = (
        ("with_uri", with_uri, "main"),
        ("text_only", tally.with_rights - with_uri, "partial"),
        ("silent", statuses[WITHOUT_RIGHTS] + silent, "faint"),
        ("skipped", sum(statuses[status] for status in SKIPPED) + tally.repeats, "plain"),
        ("withheld", statuses[WITHHELD], "bad"),
        ("unreadable", statuses[UNREADABLE], "bad"),
    )
    return [Bar(language.labels["outcomes"][name], n, tone, "", name) for name, n, tone in counts]


def term_bars(tally: Tally, property: str, language: Language) -> list[Bar]:
    """Return the commonest terms of one summary property, and the others as one."""
    bars = [
        Bar(label(by_uri()[uri], language), count, tone(by_uri()[uri]), uri)
        for uri, count in tally.stats.terms(property).most_common()
    ]
    if len(bars) <= _MOST_BARS:
        return bars
    rest = bars[_MOST_BARS - 1 :]
    others = language.gettext("{count} others", count=len(rest))
    return [*bars[: _MOST_BARS - 1], Bar(others, sum(bar.records for bar in rest), "plain")]


def lack_bars(tally: Tally, profile: str, language: Language) -> list[Bar]:
    """Return what keeps records from an aggregator."""
    found = tally.lacks(profile).most_common()
    return [Bar(language.translate(what), records, "plain") for what, records in found]


def tier_bars(tally: Tally, language: Language) -> dict[str, list[Bar]]:
    """Return the tiers of the records that can be sent to Europeana, the highest first."""
    counts: dict[str, Counter[str]] = {"metadata": Counter(), "content": Counter()}
    for tiers, records in tally.tiers.items():
        counts["metadata"][tiers.metadata] += records
        counts["content"][str(tiers.content)] += records
    return {
        kind: [
            Bar(language.labels["tiers"][f"{kind}_{tier}"], found[tier], _TIER_TONES[tier])
            for tier in sorted(found, reverse=True)
        ]
        for kind, found in counts.items()
    }


def best_lifts(tally: Tally) -> dict[str, tuple[str, int]]:
    """Return, for each kind of tier, the one change that would lift most records, and how many."""
    counts: dict[str, Counter[str]] = {"metadata": Counter(), "content": Counter()}
    for tiers, records in tally.tiers.items():
        counts["metadata"].update(dict.fromkeys(tiers.lifts, records))
        if tiers.content_lift:
            counts["content"][tiers.content_lift] += records
    return {kind: found.most_common(1)[0] for kind, found in counts.items() if found}
