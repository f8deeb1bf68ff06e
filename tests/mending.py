"""Small catalogues written as `540 ## $a…`, for the tests of report, explain and enrich."""

import csv
import io

import marc2rdf
from marc2rdf import read
from marc2rdf.options.local_map import filled_rows, meanings
from tests.read.forms import LEADER, iso2709

OPEN = "http://purl.org/coar/access_right/c_abf2"
RESTRICTED = "http://purl.org/coar/access_right/c_16ec"
BY = "http://creativecommons.org/licenses/by/4.0/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"


def field(line):
    tag = line[:3]
    if tag < "010":
        return tag, line[4:]
    return tag, line[4:6].replace("#", " ") + line[7:].replace("$", "\x1f")


def record(identifier, *lines, leader=LEADER):
    return leader, [("001", identifier), field(f"245 00 $aTitle {identifier}"), *map(field, lines)]


def catalogue(folder, *records, name="catalogue.mrc"):
    """Write records. One that is only a line, or a list of lines, is named r1, r2…"""
    whole = [
        one
        if isinstance(one, tuple)
        else record(f"r{at}", *([one] if isinstance(one, str) else one))
        for at, one in enumerate(records, 1)
    ]
    (folder / name).write_bytes(iso2709(whole))
    return folder / name


def fields_in(path):
    return [item.select() for batch in read.batches(path) for item in batch.items()]


def summaries(source, **options):
    return [result.summary for result in marc2rdf.convert(source, **options)]


def rows_of(path, delimiter=","):
    text = io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter=delimiter))


def save_rows(path, rows, delimiter=",", encoding="utf-8"):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def read_map(path):
    return meanings(filled_rows(path), path)
