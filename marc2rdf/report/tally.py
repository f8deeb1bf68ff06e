"""What the report counts, beyond a run's own statistics. All of it has a bound."""

from bisect import insort
from collections import Counter, defaultdict
from datetime import date

from marc2rdf.model.finding import Finding
from marc2rdf.model.record import Item, LomRecord, MarcRecord
from marc2rdf.pipeline.outcome import DELETED, SUPPRESSED, WITHOUT_RIGHTS, Outcome
from marc2rdf.pipeline.run import Placed, Run
from marc2rdf.report.bench import Bench
from marc2rdf.report.glance import Glance, Standing, clip
from marc2rdf.report.notes import may_show
from marc2rdf.report.phrases import EXAMPLES, Example
from marc2rdf.report.records import with_records
from marc2rdf.write.tiers import Tiers

HORIZONS = (30, 90, 365)  # days
_EMBARGOES_LISTED = 25


class Tally:
    """Uses up a run."""

    def __init__(self, run: Run[Glance]) -> None:
        self.stats, self.options = run.stats, run.job.options
        self.standings: Counter[Standing] = Counter()
        self.tiers: Counter[Tiers] = Counter()
        self.has_updates = False  # records that a store would let replace or withdraw another
        self.embargoed = self.undated = 0
        self.ending: Counter[int] = Counter()  # within each horizon
        self.soonest: list[tuple[date, Example]] = []
        self.findings: defaultdict[str, dict[str, Finding]] = defaultdict(dict)  # by message
        self.bench = Bench(run.job)
        for placed, item in with_records(run):
            self._add(placed, item)
        self.phrases = self.bench.close()
        self.published = self.standings.total()
        self.with_rights = sum(n for one, n in self.standings.items() if one.has_rights)

    def ready(self, profile: str) -> int:
        return sum(n for one, n in self.standings.items() if profile not in dict(one.lacks))

    def sent(self) -> int:
        return sum(n for one, n in self.standings.items() if one.is_sent())

    def lacks(self, profile: str) -> Counter[str]:
        counts: Counter[str] = Counter()
        for standing, records in self.standings.items():
            counts.update({what: records for name, what in standing.lacks if name == profile})
        return counts

    def _add(self, placed: Placed[Glance], item: Item) -> None:
        outcome = placed.outcome
        seen = outcome.payload
        self.has_updates = self.has_updates or _is_update(outcome)
        if any(self._wants(remark.code, remark.message) for remark in outcome.remarks):
            for finding, remark in zip(placed.findings(), outcome.remarks, strict=True):
                if self._wants(remark.code, remark.message) and may_show(remark.tag, remark.phrase):
                    self.findings[finding.code][finding.message] = finding._replace(
                        message=remark.message
                    )
        if outcome.status == SUPPRESSED:
            self.bench.hide(outcome.iri)
        elif outcome.status == WITHOUT_RIGHTS and isinstance(item, MarcRecord):
            self.bench.add_silent(item)
        elif outcome.fingerprint and isinstance(item, MarcRecord | LomRecord):
            name = clip(outcome.identifier or outcome.iri.rpartition("/")[2])
            example = Example(name, seen.title if seen else "")
            self.bench.add(item, outcome.remarks, example, seen)
            if seen:
                self._count(seen, example)

    def _count(self, seen: Glance, example: Example) -> None:
        self.standings[seen.standing] += 1
        if seen.tiers:
            self.tiers[seen.tiers] += 1
        if seen.embargoed:
            self._add_embargo(seen.until, example)

    def _wants(self, code: str, message: str) -> bool:
        return len(self.findings[code]) < EXAMPLES and message not in self.findings[code]

    def _add_embargo(self, until: date | None, example: Example) -> None:
        self.embargoed += 1
        if until is None:
            self.undated += 1
            return
        self.ending.update(days for days in HORIZONS if (until - self.options.as_of).days <= days)
        insort(self.soonest, (until, example))
        del self.soonest[_EMBARGOES_LISTED:]


def _is_update(outcome: Outcome[Glance]) -> bool:
    """Is it a deletion, the hidden twin of a published record, or one harvested anew?"""
    if outcome.status == SUPPRESSED or (outcome.oai_identifier and outcome.fingerprint):
        return any(remark.code == "duplicate-id" for remark in outcome.remarks)
    return outcome.status == DELETED
