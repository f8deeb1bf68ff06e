"""Each span of a file holds the bytes of its batch."""

import gzip
import random

import pytest

from marc2rdf import read
from tests.read.checks import use_small_batches
from tests.records import marc

RECORDS = [marc(f"520 ## $a{'x' * (n * n % 900)}", id=f"r{n}") for n in range(120)]
MRK = "".join(f"=LDR  00000nam a2200000 a 4500\n=001  r{n}\n\n" for n in range(300))


@pytest.fixture(autouse=True)
def small(monkeypatch):
    use_small_batches(monkeypatch, 1024)


def damaged(seed):
    chance, records = random.Random(seed), list(RECORDS)
    for at in chance.sample(range(len(records)), chance.randrange(30)):
        one, cut = records[at], chance.randrange(len(records[at]))
        records[at] = chance.choice(
            [one[:cut], one[:-1], one + b"\r\n", one[:cut] + b"\x1d" + one[cut:], b"?" * 5000 + one]
        )
    start = chance.choice([b"", b"\xef\xbb\xbf", b"\n" * 70_000, b"A log line\n"])
    return (start + b"".join(records))[: chance.choice([None, -1, -40])]


@pytest.mark.parametrize("seed", range(10))
def test_the_spans_of_a_damaged_file(tmp_path, seed):
    (path := tmp_path / "in.mrc").write_bytes(damaged(seed))
    spans = [one.span.read() for one in read.batches(path, spans=True)]
    assert spans == [one.data for one in read.batches(path)]


@pytest.mark.parametrize(
    ("content", "is_plain"),
    [
        (MRK.encode("utf-8-sig"), True),
        (MRK.encode("utf-16"), False),
        (gzip.compress(MRK.encode(), mtime=0), False),
    ],
    ids=["text", "utf-16", "gzip"],
)
def test_only_bytes_that_stand_in_the_file_have_a_span(tmp_path, content, is_plain):
    (path := tmp_path / "in").write_bytes(content)
    found = list(read.batches(path, spans=True))
    assert len(found) > 1
    for one in found:
        assert (one.span and one.span.read()) == (one.data if is_plain else None)
