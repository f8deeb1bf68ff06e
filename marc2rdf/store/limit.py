"""How much one load may withdraw, counted as a harvester would feel it."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from marc2rdf.errors import UsageError
from marc2rdf.store.effects import PLAUSIBLE, Cause, Effect
from marc2rdf.store.entries import BITS
from marc2rdf.write.formats import PROFILES

DEFAULT_LIMIT = "10%"
_ALWAYS_ALLOWED = 10  # records, however small the share


class Limit(NamedTuple):
    written: str
    number: Fraction
    is_share: bool

    def allows(self, lost: int, held: int) -> bool:
        if self.is_share:
            return lost <= _ALWAYS_ALLOWED or lost * 100 <= held * self.number
        return lost <= self.number


def parse_limit(text: str) -> Limit:
    written = "".join(text.split())
    match = re.fullmatch(r"(\d{1,12})|(\d{1,3}(?:\.\d{1,9})?)%", written, re.ASCII)
    if not match or Fraction(match[2] or 0) > 100:
        raise UsageError(
            f"--max-removals must be a count such as 500, or a share such as 10%, not '{text}'"
        )
    return Limit(written, Fraction(match[1] or match[2]), bool(match[2]))


def formats_left(before: int, after: int) -> list[str]:
    """Name the formats that a record leaves while it stays in the store."""
    lost = before & ~after if after else 0
    return [f"no longer in {PROFILES[name].title}" for name, bit in BITS.items() if lost & bit]


class Forecast:
    """A load's effects, counted."""

    def __init__(self, effects: Iterable[Effect], held: Counter[int]) -> None:
        self._kinds = Counter(one._replace(iri="") for one in effects)
        self._held = held

    def causes(self, withdrawn: bool) -> Counter[Cause]:
        """Count the records that are withdrawn, or else the others."""
        counts: Counter[Cause] = Counter()
        for effect, count in self._kinds.items():
            if withdrawn == (not effect.after):
                counts[effect.cause] += count
        return counts

    def losses(self) -> Counter[str]:
        """Count all that harvesters lose, by cause."""
        taken = Counter({Cause.TAKEN: self.causes(withdrawn=False)[Cause.TAKEN]})
        return Counter[str]() + self.causes(withdrawn=True) + taken + self.dropped()

    def dropped(self) -> Counter[str]:
        """Count the records that stay in the store but leave a format, by `formats_left`."""
        counts: Counter[str] = Counter()
        for effect, count in self._kinds.items():
            counts.update(dict.fromkeys(formats_left(effect.before, effect.after), count))
        return counts

    def excess(self, limit: Limit, causes: Iterable[Cause] = Cause) -> list[str]:
        """Name each loss that is past the limit: of any kind, and then from each format.

        A format is held to its own size, since its harvester sees no other records.
        """
        chosen, found = set(causes), []
        scopes = {"": ~0} | {f" in {PROFILES[name].title}": bit for name, bit in BITS.items()}
        for where, bits in scopes.items():
            held = sum(count for formats, count in self._held.items() if formats & bits)
            lost = sum(
                count
                for effect, count in self._kinds.items()
                if effect.cause in chosen and effect.lost() & bits
            )
            if not limit.allows(lost, held):
                found.append(f"{lost:,} of the {held:,} records{where}")
        return found

    def plausible(self, limit: Limit) -> list[Cause]:
        """Return the causes to act on although the load as a whole is past the limit."""
        taken: list[Cause] = []
        for cause in PLAUSIBLE:
            if not self.excess(limit, [*taken, cause]):
                taken.append(cause)
        return taken
