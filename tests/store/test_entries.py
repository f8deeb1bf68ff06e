"""A stored record's text is part of the format: if it differed, a load would date it anew."""

import json
import sqlite3
import zlib

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from marc2rdf.model.description import PAGE, Described, Description, Detail, Link
from marc2rdf.model.options import Export
from marc2rdf.model.resource import TEXT, Rights
from marc2rdf.store.entries import entry_of, packed, resource_of, text_of


@given(st.text(min_size=1))
@example("".join(map(chr, [*range(256), 0x2028, 0xFFFF, 0x1F600])))
def test_it_is_what_pythons_own_json_and_zlib_write_and_read(text):
    description = Description((Detail("title", text),), (Link("https://l.example/", PAGE),))
    resource = Described("urn:x", (("title", text, TEXT),), Rights()).by(description)
    content = entry_of(resource, Export()).content
    assert content == json.dumps(json.loads(content), ensure_ascii=False, separators=(",", ":"))
    assert zlib.decompress(packed(content)).decode() == content
    back = resource_of("urn:x", zlib.compress(content.encode()))
    assert (back.own, back.description) == (resource.own, description)


@pytest.mark.parametrize("damage", [slice(-1), slice(20), slice(1, None), slice(0)])
def test_damage_is_noticed(damage):
    with pytest.raises(sqlite3.DatabaseError, match="damaged"):
        text_of(packed(str(list(range(99))))[damage])
