"""The options that a store remembers, as the plain data that it keeps."""

import re
from collections.abc import Mapping
from typing import Any

from marc2rdf.model.options import Options
from marc2rdf.options.given import spelling_of
from marc2rdf.options.table import REMEMBERED as REMEMBERED

Values = Mapping[str, Any]  # the plain data of some of these options, by name


def fields_of(values: Values) -> dict[str, Any]:
    """Return the fields of `Options` for all these options. One with no value has its default."""
    defaults = Options()
    fields: dict[str, Any] = {}
    for name, option in REMEMBERED.items():
        if values.get(name):
            fields |= option.checked(values[name])
        else:
            fields |= {field: getattr(defaults, field) for field in option.fields or [name]}
    return fields


def words_of(values: Values) -> dict[str, list[str]]:
    return {name: one.words(values[name]) for name, one in REMEMBERED.items() if values.get(name)}


def as_flags(values: Values) -> str:
    return " ".join(
        f"{spelling_of(name)} {repr(word) if re.search('[ $]', word) else word}"
        for name, words in words_of(values).items()
        for word in words
    )
