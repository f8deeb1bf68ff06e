"""Refusing text that is nested past the limit, before a recursive parser sees it."""

import re
from collections.abc import Iterable
from xml.parsers import expat

from marc2rdf.errors import InputError
from marc2rdf.read.batch import DEPTH_LIMIT, TOO_DEEP

_STRING = rb"""Q(?!QQ) (?>(?: [^Q\\\n]++ | \\. )*) Q?"""  # Q is either quotation mark
# Each match is a bracket, a long string, or a stretch of what else stands between brackets.
_TOKEN = re.compile(
    rb"""(?P<open> [\[({] | << ) | (?P<close> [\])}] | >> )
    | (?P<quotes> "{3} | '{3} ) (?>(?: [^"'\\]++ | \\. | (?!(?P=quotes))["'] )*)
      (?P<end> (?P=quotes) )?
    | (?: [^\[\](){}<>"'\#\\]++ | <[^<>"\s]*+> | \#[^\r\n]*+ | \\. | %b | %b ){1,1000}
    """
    % (_STRING.replace(b"Q", b'"'), _STRING.replace(b"Q", b"'")),
    re.VERBOSE | re.DOTALL,
)
_ENTITY_REFERENCE = re.compile(r"&([^\s&;]+);")
_LONGEST_ENTITY = 10_000  # characters


class TooDeepError(InputError):
    def __init__(self) -> None:
        super().__init__(TOO_DEEP)


def check_brackets(pieces: Iterable[bytes]) -> None:
    """Raise TooDeepError for JSON, SPARQL, or Turtle and its kin. Each piece ends with a line."""
    depth, open_quotes = 0, b""
    for piece in pieces:
        text, open_quotes = open_quotes + piece, b""
        for token in _TOKEN.finditer(text):
            if token["open"]:
                depth += 1
                if depth > DEPTH_LIMIT:
                    raise TooDeepError
            elif token["close"]:
                depth = max(depth - 1, 0)
            elif token["quotes"] and not token["end"]:  # the string goes on in the next piece
                open_quotes = token["quotes"]


def check_xml(pieces: Iterable[bytes]) -> None:
    """Raise TooDeepError for XML in UTF-8, or SyntaxError for bad XML or a vast entity."""
    depth = 0
    entity_lengths: dict[str, int] = {}

    def start(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > DEPTH_LIMIT:
            raise TooDeepError

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def declare(name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        inner = (entity_lengths.get(one, 0) for one in _ENTITY_REFERENCE.findall(value or ""))
        entity_lengths[name] = len(value or "") + sum(inner)
        if entity_lengths[name] > _LONGEST_ENTITY:
            raise SyntaxError(f"an entity is past the limit of {_LONGEST_ENTITY:,} characters")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = declare
    try:
        for at, piece in enumerate(pieces):
            parser.Parse(piece if at else piece.lstrip())
    except expat.ExpatError as error:
        raise SyntaxError(str(error)) from None
