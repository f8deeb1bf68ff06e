"""The packed fingerprints answer as a plain dictionary would."""

import random

import pytest

from marc2rdf.pipeline import seen


@pytest.mark.parametrize("room", [10**9, 1, 2500])
def test_answers_hold_when_the_buckets_are_split(room):
    chance, packed, plain = random.Random(room), seen.Seen(room), {}
    iris = [bytes([chance.randrange(2), 255]) + chance.randbytes(8) for _ in range(2000)]
    for _ in range(8000):
        iri, rdf = chance.choice(iris), bytes([chance.randrange(3)]) * 8
        known = plain.setdefault(iri, set())
        expected = seen.SAME if rdf in known else seen.OTHER if known else seen.NEW
        known.add(rdf)
        assert packed.add(iri + rdf) == expected
    assert sum(map(bool, packed._buckets)) == (2 if room == 10**9 else 8)
