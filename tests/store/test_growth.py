"""SQLite's work for each record must not grow with the store. It is counted, and not timed."""

import itertools

import pytest

from marc2rdf.store import folder
from tests.records import marc, oai_page
from tests.store.embedded import load

pytestmark = pytest.mark.usefixtures("no_vocabulary")
CC0, HIDDEN = "540 ## $fCC0", "942 ## $n1"
# The fields of a record on the first night, and on the second.
KINDS = [
    ([CC0], [CC0]),
    ([CC0], ["540 ## $fInC"]),
    ([CC0], ["500 ## $aNo rights"]),
    (["500 ## $aNo rights"], ["500 ## $aNo rights"]),
    ([CC0], [CC0, HIDDEN]),
    ([CC0], []),
    ([CC0, "542 1# $dAnn"], [CC0, "542 0# $dAnn"]),
]


def plain(records):
    return b"".join(marc(*lines, id=name) for name, lines in records if lines)


def harvested(records):
    return oai_page(*((f"oai:x:{name}", name, lines) for name, lines in records))


def twins(records):
    """All have one 001, and are hidden together."""
    hidden = [HIDDEN] * any(HIDDEN in lines for _, lines in records)
    return b"".join(marc(f"540 ## $a{name}", *hidden, id="same") for name, _ in records)


def harvested_twins(records):
    hidden = [HIDDEN] * any(HIDDEN in lines for _, lines in records)
    return oai_page(
        *((f"oai:x:{name}", "same", [f"540 ## $a{name}", *hidden]) for name, _ in records)
    )


def unidentified(records):
    """All have one title."""
    return b"".join(marc(*lines, f"500 ## $a{name}", id="") for name, lines in records if lines)


@pytest.mark.parametrize("form", [plain, harvested, twins, harvested_twins, unidentified])
def test_four_times_the_records_take_four_times_the_steps(tmp_path, monkeypatch, form):
    connect, ticks = folder.connect, itertools.count()

    def counting(*given):
        database = connect(*given)
        database.set_progress_handler(lambda: next(ticks) < 0, 10)
        return database

    def steps(count):
        start = next(ticks)
        for night in (0, 1):
            records = [(f"n{n}", KINDS[n % len(KINDS)][night]) for n in range(count)]
            load(tmp_path / str(count), form(records), replace=True)
        return next(ticks) - start

    monkeypatch.setattr(folder, "connect", counting)
    assert 3 < steps(480) / steps(120) < 4.4
