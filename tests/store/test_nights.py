"""Random good and bad nights, played against a model of what the store must hold."""

import re
from typing import NamedTuple

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.cli import marc2rdf
from tests.records import DAY, DELETED, marc, oai_page, saved
from tests.store.embedded import held, stamps

pytestmark = pytest.mark.usefixtures("no_vocabulary")

SIZE, LIMIT = 12, 3
BASE = "urn:ours:"


class Record(NamedTuple):
    state: str = "public"
    version: int = 0
    holder: str = "1"  # the first indicator of its 542, if it has one

    def lines(self, number):
        marks = {"suppressed": ["942 ## $n1"], "staff": ["590 ## $aStaff"]}.get(self.state, [])
        holder = [f"542 {self.holder}# $dHolder {number}"] if self.holder else []
        return [f"540 ## $aNote {number} v{self.version}", *holder, *marks]

    def published(self):
        return self.version, self.holder == "1"


def plain(records):
    return b"".join(
        marc(*one.lines(n), id=f"n{n}", **({"leader": DELETED} if one.state == "deleted" else {}))
        for n, one in records.items()
    )


def harvested(records):
    """Each two records share their 001."""
    return oai_page(
        *(
            (f"oai:x:{n}", f"n{n // 2}", [] if one.state == "deleted" else one.lines(n))
            for n, one in records.items()
        )
    )


def contents(store):
    """Return what each record publishes, and its IRI and datestamp."""
    texts, dates = {(one.subject.value, one.object.value) for one in held(store)}, stamps(store)
    holders = {text for _, text in texts if text.startswith("Holder")}
    notes = [(iri, re.findall(r"\d+", text)) for iri, text in texts if text.startswith("Note")]
    found = [(int(n), int(version), iri) for iri, (n, version) in notes if "#" not in iri]
    published = {n: (version, f"Holder {n}" in holders) for n, version, _ in found}
    assert (len(published), len(holders)) == (len(found), sum(has for _, has in published.values()))
    return published, {n: (iri, dates[iri][0]) for n, _, iri in found}


EDITS = st.dictionaries(
    st.integers(0, SIZE + 1),
    st.builds(
        Record,
        st.sampled_from(["public"] * 4 + ["suppressed", "staff", "deleted"]),
        st.integers(0, 2),
        st.sampled_from(["", "0", "1"]),
    ),
    min_size=1,
    max_size=5,
)
KINDS = "full update forced dry short short unreadable purged mistyped"
NIGHTS = st.lists(
    st.tuples(EDITS, st.sampled_from(KINDS.split()), st.permutations(range(SIZE + 2))),
    min_size=5,
    max_size=7,
)


def export(kind, catalogue, edits, order):
    """Return the records that the night's file has."""
    records = {n: catalogue[n] for n in order if n in catalogue}
    if kind == "update":
        return {n: one for n, one in records.items() if n in edits}
    if kind == "short":
        return {n: one for n, one in records.items() if n in (*edits, *order[:3])}
    if kind == "purged":
        return {
            n: one if n in edits else one._replace(state="deleted") for n, one in records.items()
        }
    return records


def check_refused(before, after, records):
    for n in {*before, *after}:
        one = records.get(n)
        if n not in before or not one:
            assert after.get(n) == before.get(n)
        elif one.state in ("suppressed", "staff"):
            assert n not in after
        elif one.state == "public":
            now_confidential = before[n][1] and one.holder != "1"
            assert after.get(n) == ((before[n][0], False) if now_confidential else before[n])
    deleted = [n for n in before if n in records and records[n].state == "deleted"]
    assert sum(n not in after for n in deleted) <= LIMIT


@pytest.mark.parametrize("form", [plain, harvested])
@settings(max_examples=8, phases=[Phase.generate])  # shrinking would take many minutes
@given(NIGHTS)
def test_any_nights(tmp_path_factory, form, nights):
    folder = tmp_path_factory.mktemp("nights")
    store, broken = folder / "store", saved(folder, marc()[:40], b"\x1d", name="broken.mrc")
    catalogue = dict.fromkeys(range(SIZE), Record())
    call = saved(folder, form(catalogue)), "--to", store, "--as-of", DAY
    assert marc2rdf("sync", *call, "--base", BASE, "--skip", "590$a = staff").code == 0
    for edits, kind, order in nights:
        catalogue |= edits
        records = export(kind, catalogue, edits, order)
        saved(folder, form(records))
        before, places = contents(store)
        flags = {
            "forced": ["--force"],
            "dry": ["--dry-run"],
            "unreadable": [broken],
            "mistyped": ["--only", "245$a = mistyped"],
        }.get(kind, [])
        if kind == "update":
            ran = marc2rdf("load", *call)
        else:
            ran = marc2rdf("sync", *call, "--max-removals", LIMIT, *flags)
        after, new_places = contents(store)

        public = {n: one.published() for n, one in records.items() if one.state == "public"}
        wanted = {} if kind == "mistyped" else public
        if kind == "update":
            wanted |= {n: one for n, one in before.items() if n not in records}
        too_many = len(before.keys() - wanted.keys()) > LIMIT and kind not in ("update", "forced")
        refused = too_many or kind == "unreadable"
        assert ran.code == (2 if refused else 0), ran.err
        if kind == "dry":
            assert after == before
        elif refused:
            check_refused(before, after, records)
        else:
            assert after == wanted
        for n in before.keys() & after.keys():
            assert new_places[n][0] == places[n][0] and places[n][0].startswith(BASE)
            assert before[n] != after[n] or new_places[n] == places[n]
