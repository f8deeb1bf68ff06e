"""A store in format 3, which is never made anew: it stands for those that users have.

At noon one library loaded four records. At one o'clock it withdrew `gone`, and another library
loaded one record. To keep the store small, it has no vocabulary.
"""

import shutil
from pathlib import Path

import pytest

from marc2rdf.store.embedded import refresh
from marc2rdf.store.reader import reading
from tests.records import BASE, EMBARGOED, OPEN, marc
from tests.store.embedded import Clock, live, load, stamps, status

NOON, ONE = "2026-06-15T12:00:00Z", "2026-06-15T13:00:00Z"
STAMPS = dict.fromkeys(["book", "freed", "thesis"], (NOON, True)) | {
    "gone": (ONE, False),
    "https://beta.example/book": (ONE, True),
}


@pytest.fixture
def old(store):
    shutil.unpack_archive(Path(__file__).with_name("format-3.zip"), store)
    return store


def test_it_opens_whole(old):
    found = status(old)
    assert (found["ok"], found["formats"]["edm"], stamps(old)) == (True, 2, STAMPS)
    assert [one["data_provider"] for one in found["graphs"]] == ["Beta Library", "Alpha Library"]
    load(old, marc(id="book"), base=BASE)
    assert live(old) == {"freed", "thesis", "https://beta.example/book"}


@pytest.mark.parametrize(("days", "access"), [(-200, EMBARGOED), (200, OPEN)])
def test_its_embargoes_follow_the_day(old, days, access):
    clock = Clock()
    clock.advance(days=days)
    refresh(old, clock)
    with reading(old) as reader:
        rows = [reader.row(BASE + name) for name in ("freed", "thesis")]
    assert {row.resource().first("accessRights") for row in rows} == {access}
