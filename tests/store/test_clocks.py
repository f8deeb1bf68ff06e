"""One night this machine's clock is wrong."""

import subprocess
from datetime import date, timedelta

import pytest

from marc2rdf.store.datestamps import stamp_of
from marc2rdf.store.embedded import refresh
from marc2rdf.store.entries import LIVE
from marc2rdf.store.reader import Selection, reading
from marc2rdf.store.status import status
from tests.cli import COMMAND, marc2rdf
from tests.records import BASE, EMBARGOED, OPEN, marc, saved
from tests.servers import program
from tests.store.embedded import Clock, load, many, objects, stamps

pytestmark = pytest.mark.usefixtures("no_vocabulary")
THESIS = marc("506 1# $fembargoed access$g20280101", id="thesis")


def wrong(days):
    clock = Clock()
    clock.advance(days=days)
    return clock


def harvested(store, since, until):
    with reading(store) as reader:
        rows = reader.page(Selection(LIVE, stamp_of(since), stamp_of(until)), 0, 99, False)
    return {row.iri.removeprefix(BASE) for row in rows}


@pytest.mark.parametrize("days", [1826, 3, -365])
def test_a_harvester_gets_the_changes_of_that_night_and_of_the_next(store, days):
    clock = Clock()
    load(store, many(3), clock)
    visit = clock() + timedelta(hours=1)
    load(store, marc(id="n0"), wrong(days))
    clock.advance(days=2)
    load(store, marc(id="n1"), clock)
    assert {"n0", "n1"} <= harvested(store, visit, clock())
    visit = clock() + timedelta(hours=1)
    clock.advance(hours=12)
    load(store, marc(id="n2"), clock)
    assert harvested(store, visit, clock()) == {"n2"}


def test_a_clock_that_is_put_back_a_little_moves_no_datestamp(store):
    clock = Clock()
    load(store, many(2), clock)
    first = clock()
    clock.advance(seconds=-30)
    load(store, marc(id="n0"), clock)
    assert harvested(store, first, first) == {"n0", "n1"}


@pytest.mark.parametrize("max_age", [None, 26])
def test_status_is_not_blinded(store, max_age):
    def problems():
        with reading(store) as reader:
            return "".join(status(reader, Clock()(), max_age)["problems"])

    load(store, many(1), wrong(1826))
    assert "dated in the future" in problems()
    load(store, many(1))
    assert not problems()


@pytest.mark.parametrize("ended_by", ["server", "load", "first load"])
@pytest.mark.parametrize("mended_by", ["server", "load of other records"])
def test_an_embargo_that_it_ended_comes_back_and_ends_on_its_day(store, ended_by, mended_by):
    def access():
        return objects(store) & {OPEN, EMBARGOED}

    if ended_by != "first load":
        load(store, THESIS)
    refresh(store, wrong(1826)) if ended_by == "server" else load(store, THESIS, wrong(1826))
    assert access() == {OPEN}
    refresh(store, Clock()) if mended_by == "server" else load(store, many(1))
    assert access() == {EMBARGOED}
    refresh(store, wrong(600))
    assert access() == {OPEN}


def test_a_whole_command_under_a_wrong_clock(store, tmp_path):
    year = date.today().year
    source = saved(tmp_path, marc(f"506 1# $fembargoed access$g{year + 2}0101"))
    wrong_clock = [program("faketime", "faketime"), "-f", "+1826d"]
    subprocess.run([*wrong_clock, *COMMAND, "sync", source, "--to", store], check=True)
    assert (marc2rdf("status", store).code, OPEN in objects(store)) == (1, True)
    assert marc2rdf("sync", source, "--to", store).code == 0
    assert (marc2rdf("status", store).code, EMBARGOED in objects(store)) == (0, True)
    assert stamps(store)["r1"][0] < str(year + 2)
