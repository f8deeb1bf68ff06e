"""What becomes private goes from every IRI that the record has had, and from no other record."""

import pytest

from tests.records import HOLDINGS, marc, oai_page

pytestmark = pytest.mark.usefixtures("no_vocabulary")
OLD, NEW = "https://example.org/old/", "https://example.org/new/"
CC0, HIDDEN = "540 ## $fCC0", "942 ## $n1"
PUBLIC, SECRET = "542 1# $dHeirs", "542 0# $dHeirs"
OTHERS = [marc(CC0, f"245 00 $aOther {n}", id=f"n{n}") for n in range(12)]
NIGHTS = {
    "partial": ["load"],
    "whole": ["sync", "--force"],
    "refused": ["sync", "--max-removals", "0"],
}


def book(*lines, id="b", title="Tides"):
    return marc(CC0, f"245 10 $a{title}", "035 ## $a(X)77", *lines, id=id)


def tonight(target, kind, records, *flags):
    command, *more = NIGHTS[kind]
    ran = target.run(command, records, *more, *flags)
    assert ran.code == 0 or kind == "refused", ran.err
    return ran


@pytest.mark.parametrize("kind", NIGHTS)
@pytest.mark.parametrize("is_same_night", [True, False])
@pytest.mark.parametrize("graph", [[], ["--graph", OLD]], ids=["two graphs", "one graph"])
def test_after_the_base_has_changed(target, kind, is_same_night, graph):
    def records(*lines):
        copy = marc("004 h", "845 ## $aShelved", id="c", leader=HOLDINGS)
        return [book(lines[0]), book(*lines[1:], id="h", title="Hymns"), *[copy] * (not lines[1:])]

    target.run("sync", [*records(PUBLIC), *OTHERS], "--base", OLD, *graph)
    if not is_same_night:
        target.run("load", [*records(PUBLIC), *OTHERS], "--base", NEW, *graph)
    tonight(target, kind, records(SECRET, HIDDEN), "--base", NEW, *graph)
    assert [target.has(text) for text in ("Heirs", "Hymns", "Shelved")] == [False] * 3
    assert target.has("Tides", OLD) == (kind != "whole" or not graph)


def test_also_where_the_export_leaves_the_542_out(target):
    for base in (OLD, NEW):
        target.run("sync", [book(PUBLIC)], "--base", base)
    target.run("sync", [book()], "--base", NEW)
    assert (target.has("Heirs"), target.has("Tides", OLD)) == (False, True)


@pytest.mark.parametrize("kind", ["partial", "refused"])
@pytest.mark.parametrize(
    ("before", "after", "flags", "gone"),
    [
        (book(PUBLIC, id=""), book(SECRET, id=""), [], "Heirs"),
        (book(PUBLIC, id=""), book(SECRET, "500 ## $aEdited too", id=""), [], "Heirs"),
        (book(PUBLIC, id=""), book(SECRET), [], "Heirs"),
        (book(id=""), book(HIDDEN), [], "Tides"),
        (book(), book(HIDDEN), ["--id", "035a"], "Tides"),
        (
            book("856 40 $uhttp://l.example/draft$t0$70", id=""),
            book("856 40 $uhttp://l.example/draft$t1$70", id=""),
            [],
            "draft",
        ),
    ],
    ids=["no 001", "edited", "new 001", "hidden with a new 001", "new --id", "hidden link"],
)
def test_after_the_identifier_has_changed(target, kind, before, after, flags, gone):
    namesake = book("542 1# $dSomebody else", id="", title="Waves")
    target.run("sync", [before, namesake, *OTHERS], "--base", OLD)
    assert target.has(gone)
    tonight(target, kind, [after], *flags)
    assert (target.has(gone), target.has("Somebody else")) == (False, True)


@pytest.mark.parametrize("change", [HIDDEN, SECRET])
@pytest.mark.parametrize("told_by", ["title", "name", "provider"])
def test_another_library_s_record_with_the_same_001_stays(target, change, told_by):
    def load(name, base, line):
        title = name if told_by == "title" else "Tides"
        record = book(line, title=title)
        if told_by == "provider":
            record = oai_page((f"oai:{name}:b", "b", [CC0, line]))
        flags = ["--data-provider", name] * (told_by == "name")
        return target.run("sync", [record], "--base", base, *flags)

    load("Alpha", OLD, PUBLIC)
    before = target.triples(OLD)
    load("Beta", NEW, PUBLIC)
    ran = load("Beta", NEW, change)
    assert target.triples(OLD) == before and not target.has("Heirs", NEW)
    assert (f"may be another: {OLD}b." in ran.err) == (told_by != "name")
