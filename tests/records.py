"""Small records written as a cataloguer would, and what becomes of them."""

from pathlib import Path

from hypothesis import strategies as st

import marc2rdf
from tests.read.forms import LEADER, iso2709_record

EXAMPLE = Path(__file__).parent / "example"
BASE = "https://example.org/record/"
DAY = "2026-06-15"
HOLDINGS, DELETED = "00000nx  a2200000un 4500", "00000dam a2200000 i 4500"
OPEN, EMBARGOED, RESTRICTED = (
    f"http://purl.org/coar/access_right/{code}" for code in ("c_abf2", "c_f1cf", "c_16ec")
)
BY = "http://creativecommons.org/licenses/by/4.0/"
# All that EDM demands besides rights.
ONLINE_BOOK = (
    f"008 240101s2024{'#' * 24}eng#d",
    "245 00 $aA book.",
    "856 40 $uhttps://l.example/b",
)


def field(line):
    """Parse `506 1# $aText`, or `008 text`; # is a blank."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return tag, rest.replace("#", " ")
    content = rest[3:].replace("$", "\x1f").replace("{dollar}", "$")
    return tag, rest[:2].replace("#", " ") + content


def marc(*lines, id="r1", leader=LEADER):
    """One record as ISO 2709. A bibliographic one gets a title if it has none."""
    fields = [*([("001", id)] if id else []), *map(field, lines)]
    if leader != HOLDINGS and all(tag != "245" for tag, _ in fields):
        fields.append(field("245 00 $aA title."))
    return iso2709_record(leader, sorted(fields, key=lambda one: one[0]))


def leader_of(kind):
    """The leader of a record with this type and level, such as `km` for a picture."""
    return f"{LEADER[:6]}{kind}{LEADER[8:]}"


def saved(folder, *records, name="in.mrc"):
    (folder / name).write_bytes(b"".join(records))
    return folder / name


def result(*lines, leader=LEADER, id="r1", **options):
    [only] = marc2rdf.convert(marc(*lines, id=id, leader=leader), **{"as_of": DAY, **options})
    return only


def codes(one):
    return {finding.code for finding in one.findings}


def oai_page(*entries):
    """An OAI-PMH response from (identifier, 001, lines) entries; no lines make a deleted header."""
    from tests.read.forms import SLIM, xml_record

    parts = []
    for identifier, number, lines in entries:
        header = f"<identifier>{identifier}</identifier><datestamp>2026-01-01</datestamp></header>"
        if not lines:
            parts.append(f'<record><header status="deleted">{header}</record>')
            continue
        fields = [("001", number), field("245 00 $aA title."), *map(field, lines)]
        body = xml_record(LEADER, fields).replace("<record>", f'<record xmlns="{SLIM}">')
        parts.append(f"<record><header>{header}<metadata>{body}</metadata></record>")
    start = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>'
    return f"{start}{''.join(parts)}</ListRecords></OAI-PMH>".encode()


_CHARACTERS = st.characters(exclude_categories=["Cs"], exclude_characters="$\x1d\x1e\x1f")
_VALUES = st.one_of(
    st.sampled_from(
        [
            "CC BY 4.0", "open access", "embargoed access", "cc", "star", "20300101", "2001",
            "19050000", "1905?", "https://creativecommons.org/licenses/by-nc/3.0/fr/", "0", "1",
            "All rights reserved.", "public domain", "US", "Staff only.", "Box 3", "Use copy",
            "https://l.example/a b", "http://user:secret@l.example/", "not an address",
            'a "quoted" \\ <b> & c', "20240229120000.0", "c_16ec", "=1+1",
        ]
    ),
    st.text(_CHARACTERS, max_size=12),
)  # fmt: skip
subfields = st.lists(
    st.tuples(st.sampled_from("aaabcdefffgglnqrtuu012357"), _VALUES), max_size=5
).map(lambda pairs: "".join(f"${code}{value}" for code, value in pairs))
rights_lines = st.lists(
    st.builds(
        "{} {} {}".format,
        st.sampled_from(["506", "540", "542", "845", "856", "857"]),
        st.sampled_from(["##", "0#", "1#", "40", "41"]),
        subfields,
    ),
    max_size=4,
)
