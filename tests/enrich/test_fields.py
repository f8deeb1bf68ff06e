"""What a field gains, and that no summary changes."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marc2rdf.enrich.additions import edited
from marc2rdf.enrich.enricher import Enricher
from marc2rdf.model.options import Collection, Options
from marc2rdf.notes.claims import label
from marc2rdf.notes.labels import resolve_term
from marc2rdf.read.fields import ParsedRecord
from marc2rdf.resolve import Resolver, local_key
from marc2rdf.vocabulary.terms import PROPERTIES, source, terms
from tests.mending import BY, IN_COPYRIGHT, OPEN, RESTRICTED, field
from tests.read.forms import LEADER

MAP = {
    "House terms": "InC",
    "ZONE-B": "restricted",
    "Not yet": "embargoed",
    "Ours": "open",
    "All rights reserved": "none",
    "CC BY-SA 4.0": "by/4.0",
}
OPTIONS = Options(local=tuple((local_key(phrase), name) for phrase, name in MAP.items()))
CODED_BY = f"$fCC BY 4.0$2cc$0{BY}"
GAINS_BY = f"{CODED_BY}$u{BY}"
GAINS_OPEN = f"$fopen access$2coarar$0{OPEN}$u{OPEN}"


def enriched(fields, options=OPTIONS):
    enricher, record = Enricher(options), ParsedRecord(LEADER, fields, [])
    return edited(fields, enricher.edits(record, enricher.proposals(record)))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("540 ## $aCC BY 4.0.", f"540 ## $aCC BY 4.0.{GAINS_BY}"),
        (f"540 ## $u{BY}", f"540 ## $u{BY}{CODED_BY}"),
        ("540 ## $3Cover$aCC BY 4.0.$5DLC", f"540 ## $3Cover$aCC BY 4.0.{GAINS_BY}$5DLC"),
        ("540 ## $aCC BY 4.0$g29990101", f"540 ## $aCC BY 4.0$g29990101{GAINS_BY}"),
        ("540 ## $fCC BY 4.0", f"540 ## {GAINS_BY}"),
        ("540 ## $aCC BY 4.0$2cc", f"540 ## $aCC BY 4.0{GAINS_BY}"),
        (f"540 ## $0{BY}", f"540 ## {GAINS_BY}"),
        (
            "540 ## $aHouse terms",
            f"540 ## $aHouse terms$fIn Copyright$2rs$0{IN_COPYRIGHT}$u{IN_COPYRIGHT}",
        ),
        ("506 1# $fZONE-B$2local", f"506 1# $fZONE-B$2local$0{RESTRICTED}$u{RESTRICTED}"),
        ("506 0# $aOpen access.", f"506 0# $aOpen access.{GAINS_OPEN}"),
        ("506 ## $fPreview only", f"506 ## $fPreview only$2star$0{RESTRICTED}$u{RESTRICTED}"),
        ("506 0# $aOpen access. CC BY 4.0.", f"506 0# $aOpen access. CC BY 4.0.{GAINS_OPEN}"),
        ("540 ## $aOpen access. CC BY 4.0.", f"540 ## $aOpen access. CC BY 4.0.{GAINS_BY}"),
        (f"540 ## $aCC BY 4.0.{CODED_BY}$5DLC", f"540 ## $aCC BY 4.0.{GAINS_BY}$5DLC"),
        (f"540 ## $aBlorp.{CODED_BY}", f"540 ## $aBlorp.{GAINS_BY}"),
        (
            f"540 ## {CODED_BY}$uhttps://a.example/",
            f"540 ## {CODED_BY}$uhttps://a.example/$u{BY}",
        ),
    ],
)
def test_a_field_gains_what_it_lacks(before, after):
    assert enriched([field(before)]) == [field(after)]


@pytest.mark.parametrize(
    "line",
    [
        f"540 ## {GAINS_BY}",
        f"540 ## {CODED_BY}$uhttps://creativecommons.org/licenses/by/4.0/deed.fi",
        "540 ## $aAsk us",
        "540 ## $aCC BY 4.0. Blorp.",  # a suggestion must not become a coded term
        f"540 ## $aBlorp.$u{BY}",
        f"540 ## $aNot the cover.{CODED_BY}",
        "540 ## $aOpen access.",
        "540 ## $fopen access",
        "506 1# $aCC BY 4.0",
        "506 ## $aAll rights reserved. In Copyright.",
        "506 ## $aHouse terms",
        f"506 ## $aCC BY 4.0{CODED_BY}",
        "540 ## $aCC BY",
        "540 ## $aCC BY 4.0;",  # the mark would vanish from the published text
        "540 ## $aCC BY 4.0$2local",
        "540 ## $aCC BY 4.0$fTwo users",
        f"540 ## $aNot under CC BY 4.0$u{BY}",
        "540 ## $aCC BY 4.0$gsoon",
        "540 ## $aAll rights reserved",
        "540 ## $aCC BY-SA 4.0",  # without the map, the field would contradict itself
        "506 1# $aAsk us",
        "506 0# $aAsk us",
        "506 0# $aRestricted access",
        "506 1# $aEmbargoed access$g20200101",
        "506 0# $aOpen access$g20200101",
        "506 ## $aNot yet",
        "542 1# $lIn copyright",
        "845 ## $aCC BY 4.0",
    ],
)
def test_a_field_is_left_alone(line):
    fields = [("007", "cr"), field(line)]
    assert enriched(fields) == fields


def test_a_reader_without_the_map_learns_nothing_that_the_record_contradicts():
    fields = [field("506 ## $aOurs"), field("856 40 $uhttps://a.example/$lZONE-B")]
    assert enriched(fields) == fields


@pytest.mark.parametrize(
    ("words", "added"), [("2030-05-01", "20300501"), ("May 2020", "20200500"), ("2030", "20300000")]
)
def test_the_end_of_an_embargo_is_written_as_a_date(words, added):
    note = f"506 1# $aEmbargoed until {words}."
    once = enriched([field(f"{note}$5XX")])
    assert once == [field(f"{note}$g{added}$5XX")] == enriched(once)


@pytest.mark.parametrize(
    ("line", "other", "gains"),
    [
        ("540 ## $fCC BY 4.0", "540 ## $aNo commercial use.", False),
        ("540 ## $fCC BY 4.0", "542 1# $nVrell withdrawn.", False),
        ("540 ## $aPublic Domain Mark 1.0", "542 1# $f© 2020 Harbour Press", False),
        ("540 ## $aCC BY 4.0", "542 1# $f© 2020 Harbour Press", True),
    ],
)
def test_a_term_that_another_note_stops_is_not_written_in(line, other, gains):
    fields = [field(line), field(other)]
    assert (enriched(fields) != fields) == gains


def test_an_accepted_suggestion_is_written_in():
    note = f"540 ## $aBlorp.$u{BY}"
    assert enriched([field(note)], Options(accept_suggestions=True)) == [field(note + CODED_BY)]


@pytest.mark.parametrize(
    ("verdict", "gains"), [("InC", ""), ("none", ""), ("by/4.0", GAINS_BY), ("open", GAINS_BY)]
)
def test_a_term_that_a_person_has_overruled_is_not_written_in(verdict, gains):
    options = Options(local=(("record:a", verdict),))
    after = enriched([("001", "a"), field("540 ## $aCC BY 4.0")], options)
    assert after[1] == field(f"540 ## $aCC BY 4.0{gains}")


def test_a_collections_term_is_not_written_in():
    options = Options(collections=(Collection("all", "All", (), ("by/4.0",)),))
    assert enriched([field("540 ## $a")], options) == [field("540 ## $a")]


def test_the_one_term_that_finna_takes_for_a_limit_stays_alone():
    star, other = "506 1# $fOnline access with authorization$2star", "506 ## $aRestricted access"
    after = enriched([field(star), field(other)])
    assert after == [field(f"{star}$0{RESTRICTED}$u{RESTRICTED}"), field(other)]


def test_a_given_version_is_written_in():
    after = enriched([field("540 ## $aCC BY")], Options(cc_version="4.0"))
    assert after == [field(f"540 ## $aCC BY{GAINS_BY}")]


def test_labels_are_ascii_and_name_their_term():
    def is_named(term):
        resolved = resolve_term(label(term), source(term))
        return resolved and [claim.term() for claim in resolved.claims] == [term]

    assert all(label(term).isascii() for term in terms().values())
    current = [t for t in terms().values() if t.name.startswith("by") or "/" not in t.name]
    assert [t.name for t in current if t.property in PROPERTIES and not is_named(t)] == []


TEXTS = [
    *MAP,
    *("CC BY 4.0.", "CC BY", "CC0", "Open access", "Restricted access;", "Embargoed access"),
    *("In Copyright", "Ask us", "Not open access.", "CC BY 4.0 applies to the cover only."),
]
EXTRAS = [
    *("$fopen access", "$fPreview only", "$fZONE-B", "$fCC BY", "$2star", "$2cc", "$2local"),
    *("$g20250101", "$g2030", "$gsoon", "$3Cover", "$3Use copy", "$5AA", "$5BB", "$6880-01"),
    *(
        f"$u{BY}",
        f"$0{OPEN}",
        f"$1{IN_COPYRIGHT}",
        "$0(local)7",
        "$dMembers",
        "$uhttps://a.example/",
    ),
]
notes = st.builds(
    lambda head, text, extras: field(f"{head} $a{text}{''.join(extras)}"),
    st.sampled_from(["506 ##", "506 0#", "506 1#", "540 ##"]),
    st.sampled_from(TEXTS),
    st.lists(st.sampled_from(EXTRAS), max_size=2),
)
others = st.sampled_from(
    [
        ("007", "cr"),
        field("856 40 $uhttps://a.example/$70"),
        field("856 40 $uhttps://b.example/$71"),
        field("542 1# $nHouse terms"),
        field("880 ## $6540-01$aCC BY 4.0$2cc"),
    ]
)


def summary(fields, options):
    resource = Resolver(options).resolve(ParsedRecord(LEADER, fields, [])).resource("")
    return set(resource.nodes[0][1])


@settings(max_examples=120)
@given(
    st.lists(notes, min_size=1, max_size=3),
    st.lists(others, max_size=2),
    st.sampled_from([OPTIONS, Options(), replace(OPTIONS, cc_version="4.0")]),
)
def test_enriching_keeps_every_summary_and_is_done_after_once(notes, others, options):
    before = notes + others
    after = enriched(before, options)
    assert enriched(after, options) == after
    for day in (date(2024, 12, 31), date(2025, 1, 1), date(2030, 12, 31)):
        for ours in ([], ["aa"], ["aa", "bb"]):
            view = replace(options, as_of=day, institutions=frozenset(ours))
            bare = replace(view, local=(), cc_version="")
            assert summary(after, view) == summary(before, view)
            assert summary(after, bare) <= summary(before, view) | summary(before, bare)
    for (tag, old), (_, new) in zip(before, after, strict=True):
        foreign = ("creativecommons", "rightsstatements") if tag == "506" else ("coar",)
        assert all(new.count(word) == old.count(word) for word in foreign)
        pieces = iter(new.split("\x1f"))
        assert all(piece in pieces for piece in old.split("\x1f"))
        assert new.count("\x1f2") <= max(1, old.count("\x1f2"))
