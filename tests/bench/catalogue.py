"""Benchmark inputs that need nothing from outside the project."""

from contextlib import suppress
from itertools import islice

import pymarc

from tests.read.forms import LEADER, iso2709_record
from tests.records import HOLDINGS, ONLINE_BOOK, field

# A full record has some thirty fields that say nothing of rights.
_BULK = [field(f"{tag} ## $aSome words about the item,$band more.") for tag in range(580, 610)]
_RIGHTS = [
    ["540 ## $aLicensed under a Creative Commons Attribution 4.0 International License."],
    ["506 0# $fopen access$2coarar", "540 ## $fCC BY-NC-ND 4.0$2cc"],
    [
        "506 1# $3Appendix$aAvailable only to members of the university.",
        "540 ## $aAll rights reserved.",
    ],
    ["542 1# $dExample Press$g1998$lin copyright"],
    ["540 ## $fIn Copyright$2rs", "540 ## $aAsk about deposit {} before copying."],
]


# What a real record has for an aggregator; {0} is its own number, and {1} one that others share.
DESCRIPTION = [
    "020 ## $a9780306406157",
    "035 ## $a(OCoLC)1{0}",
    "040 ## $aXX$beng",
    "100 1# $aAuthor {0}, Ann,$d1950-$eauthor.",
    "264 #1 $aOslo :$bPress {1},$c2024.",
    "520 ## $aThe tides of harbour {0}, and what the people who live by it have made of them.",
    "650 #0 $aTopic {1}$zNorway$xHistory.$0http://id.loc.gov/authorities/subjects/sh{1}",
    "651 #0 $aPlace {1}.",
    "700 1# $aEditor {1}, Bo,$eeditor.",
    "856 40 $uhttps://l.example/{0}.pdf",
]


def invent(path, count, more=()):
    """Write records that are all fit for EDM. One in five has a note that no other has."""
    with path.open("wb") as file:
        for number in range(count):
            lines = [ONLINE_BOOK[0], "245 00 $aReport {}.", "856 40 $uhttps://l.example/{}"]
            lines += [*_RIGHTS[number % len(_RIGHTS)], *more]
            own = [field(line.format(number, number % 997)) for line in lines]
            file.write(iso2709_record(LEADER, sorted([("001", f"r{number}"), *own, *_BULK])))
    return path


def invent_holdings(path, count):
    """Write holdings for the records of `invent`. One in five has a limit and a link of its own."""
    with path.open("wb") as file:
        for number in range(count):
            lines = [f"001 h{number}", f"004 r{number}", "852 0# $bStacks"]
            if not number % 5:
                lines += ["506 1# $aStaff only.", f"856 40 $uhttps://l.example/staff/{number}"]
            file.write(iso2709_record(HOLDINGS, sorted(map(field, lines))))
    return path


def is_xml(path):
    with path.open("rb") as file:
        return b"<" in file.read(8)


def first_records(path, count):
    """Return a file's first records, as pymarc reads them."""
    if not is_xml(path):
        with path.open("rb") as file:
            return list(islice(filter(None, pymarc.MARCReader(file)), count))
    found = []

    def keep(record):
        found.append(record)
        if len(found) == count:
            raise EOFError

    with suppress(EOFError):
        pymarc.map_xml(keep, str(path))
    return found


def save(path, records):
    path.write_bytes(b"".join(record.as_marc() for record in records))
    return path
