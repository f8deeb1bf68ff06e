"""Random nights of `sync --incremental`, with wrong clocks and with broken or overlapping harvests.

Another library has records with the same identifiers in the same store. In a remote one, somebody
has also described our resources. Whatever happens, exit 0 means that the store matches the source.
"""

import re
from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from tests.cli import marc2rdf
from tests.harvest.providers import Library
from tests.read.forms import LEADER, SLIM, xml_record
from tests.records import field, marc
from tests.servers import reply, serving
from tests.store.embedded import stamps
from tests.store.remote_catalogue import empty
from tests.store.targets import Target

pytestmark = pytest.mark.usefixtures("no_vocabulary")
OURS, THEIRS = "https://example.org/ours/", "https://example.org/theirs/"
NAMES = "abcdef"
# Each state's fields. The embargo would be over for a clock that is five years ahead.
STATES = {
    "plain": [],
    "named": ["542 1# $dHolder"],
    "confidential": ["542 0# $dHolder"],
    "embargoed": [f"506 1# $fembargoed access$g{datetime.now().year + 2}0101"],
    "hidden": ["942 ## $n1"],
    "deleted": None,
}
MISHAPS = [
    "none",
    "provider's clock",
    "our clock",
    "breaks off",
    "error page",
    "overlap",
    "no replace",
]
EDITS = st.dictionaries(st.sampled_from(NAMES), st.sampled_from(list(STATES)), min_size=3)
EVERY_MISHAP = [
    (dict(zip(NAMES, [*STATES, *STATES][at % 6 :], strict=False)), mishap)
    for at, mishap in enumerate([*MISHAPS[1:], "none"])
]


def metadata(name, state):
    if STATES[state] is None:
        return None
    lines = [f"245 00 $aBook {name}", f"540 ## $a{name} {state}", *STATES[state]]
    record = xml_record(LEADER, [("001", name), *map(field, lines)])
    return record.replace("<record>", f'<record xmlns="{SLIM}">')


@contextmanager
def clock_ahead():
    class Wrong(datetime):
        @classmethod
        def now(cls, zone=None):
            return datetime.now(zone) + timedelta(days=1826)

    with pytest.MonkeyPatch.context() as patch:
        for module in ("store.datestamps", "harvest.oai"):
            patch.setattr(f"marc2rdf.{module}.datetime", Wrong)
        yield


class Nights:
    def __init__(self, target, library, url):
        self.target, self.library, self.url = target, library, url
        self.options = "--to", target.to, "--base", OURS, "--data-provider", "Ours"
        self.harvests = target.folder / "harvests"

    def sync(self):
        keys = "--incremental", "--harvests", self.harvests, "--retries", 0, "--prefix", "marc21"
        return marc2rdf("sync", self.url, *self.options, *keys)

    def play(self, mishap, edited):
        library, others = self.library, []
        library.new_day(ahead=timedelta(days=365 * (mishap == "provider's clock")))
        if mishap == "our clock":
            with clock_ahead():
                return self.sync()
        if mishap == "no replace":
            marc2rdf("harvest", self.url, "-o", self.target.folder / "all.xml")
            return marc2rdf("load", self.target.folder / "all.xml", *self.options)
        good = library.records[edited]
        if mishap == "error page":
            library.records[edited] = good[0], "<html>Database error</html>"
        elif mishap == "breaks off":
            library.on_page = lambda: reply(status=503)
        elif mishap == "overlap":
            library.on_page = lambda: others.append(self.sync())
        ran = self.sync()
        library.records[edited], library.on_page = good, lambda: None
        assert all(one.code == 2 and "busy" in one.err for one in others)
        assert (ran.code == 2) == (mishap in ("error page", "breaks off")), ran.err
        assert others or mishap != "overlap"
        return ran


def published(target):
    """Return each record's state, and which have a holder and an embargo."""
    text = "\n".join(target.triples(OURS))
    return (
        dict(re.findall(r'1\.1/rights> "(\w) (\w+)"', text)),
        set(re.findall(r"/(\w)> <\S+rightsHolder>", text)),
        set(re.findall(r"/(\w)> <\S+accessRights> <\S+c_f1cf>", text)),
    )


def expected(catalogue):
    public = {name: one for name, one in catalogue.items() if one not in ("hidden", "deleted")}
    having = (
        {name for name, one in public.items() if one == state} for state in ("named", "embargoed")
    )
    return public, *having


def describe_ours(target):
    if not target.catalogue:
        return set()
    triples = {
        f"<{OURS}{name}{part}> <urn:x:theirs> <urn:x:it>"
        for name in NAMES
        for part in ("", "#Work")
    }
    target.catalogue.server.update(f"INSERT DATA {{ GRAPH <{OURS}> {{ {' . '.join(triples)} }} }}")
    return triples


@settings(max_examples=3, phases=[Phase.explicit, Phase.generate])  # shrinking would take minutes
@given(st.lists(st.tuples(EDITS, st.sampled_from(MISHAPS)), min_size=4, max_size=6))
@example(EVERY_MISHAP)
def test_any_nights(target, tmp_path_factory, nights):
    target = Target(tmp_path_factory.mktemp("nights"), target.catalogue)
    if target.catalogue:
        empty(target.catalogue.server)
    books = [marc(f"245 00 $aBook {name}", "542 1# $dHolder", id=name) for name in NAMES]
    target.run("sync", books, "--base", THEIRS, "--data-provider", "Theirs")
    theirs, library, catalogue = target.triples(THEIRS), Library(page_size=2), {}
    with serving(library) as server:
        job = Nights(target, library, server.url)
        for edits, mishap in [(dict.fromkeys(NAMES, "named"), "none"), *nights]:
            catalogue |= edits
            for name, state in edits.items():
                library.save(name, metadata(name, state))
            foreign = describe_ours(target) if mishap != "none" else set()
            ran = job.play(mishap, next(iter(edits)))

            assert target.triples(THEIRS) == theirs
            if ran.code or mishap == "no replace":
                assert foreign <= target.triples(OURS)
            elif foreign:
                assert f"{len(foreign)} triples in the graph were not written" in ran.err
            if ran.code:
                continue
            assert published(target)[:2] == expected(catalogue)[:2]
            assert marc2rdf("status", target.to).code == (mishap == "our clock")
            if mishap != "our clock":
                assert published(target) == expected(catalogue)
                now = f"{datetime.now().year + 1}-12"
                assert target.catalogue or all(one < now for one, _ in stamps(target.to).values())
