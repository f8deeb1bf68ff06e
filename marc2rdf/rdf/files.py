"""Reading RDF files, without fetching anything that they refer to."""

import gzip
import re
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO, cast
from zipfile import BadZipFile

import pyoxigraph as ox

from marc2rdf.errors import InputError
from marc2rdf.read import decode_text
from marc2rdf.read.nesting import TooDeepError, check_brackets, check_xml

_BY_EXTENSION = {".json": ox.RdfFormat.JSON_LD, ".owl": ox.RdfFormat.RDF_XML}
_NOT_RDF = (
    (rb"<(?:\w+:)?OAI-PMH\b", "it is an OAI-PMH response, so take the records out of it first"),
    (rb"<oaire:resource\b", "it is OpenAIRE's XML, for which OpenAIRE has its own validator"),
    (rb"\x1e|<(?:\w+:)?leader>|(?m:^=LDR )", "it is MARC, so convert it first"),
)
_GRAPH, _LONGEST_HEAD, PIECE_BYTES = b'\n  "@graph": [', 1 << 16, 1 << 18


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """Open a file, or standard input for `-`, so that it can be read twice. Unpack a .gz."""
    try:
        with ExitStack() as stack:
            stream = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
            if str(path) == "-" or not stream.seekable():
                shutil.copyfileobj(stream, spooled := stack.enter_context(TemporaryFile()))
                stream = spooled
            stream.seek(0)
            packed = stream.read(2) == b"\x1f\x8b"
            stream.seek(0)
            yield cast(BinaryIO, gzip.GzipFile(fileobj=stream, mode="rb")) if packed else stream
    except (OSError, EOFError, zlib.error, BadZipFile) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def streamed_triples(stream: BinaryIO, path: Path) -> Iterator[ox.Quad]:
    """Yield the triples of a UTF-8 file without holding it. Raises SyntaxError for any other."""
    syntax, base = _syntax(path, stream), path.absolute().as_uri()
    _check_nesting(stream, syntax, path)
    if syntax != ox.RdfFormat.JSON_LD:
        yield from ox.parse(stream, syntax, base_iri=base, rename_blank_nodes=True)
        return
    for piece in _pieces(stream):
        yield from ox.parse(piece, syntax, base_iri=base, rename_blank_nodes=True)


def _pieces(stream: BinaryIO) -> Iterator[bytes]:
    """Cut JSON-LD as we write it into documents, since its parser would hold the whole."""
    head, found, _ = stream.read(_LONGEST_HEAD).partition(_GRAPH)
    stream.seek(len(head + found))
    if not found:
        raise SyntaxError
    piece = b"".join(stream.readlines(PIECE_BYTES))
    while following := b"".join(stream.readlines(PIECE_BYTES)):
        if not piece.endswith(b"},\n"):  # the last record, which the tail follows
            piece += following + stream.read(PIECE_BYTES)
            if stream.read(1):
                raise SyntaxError
            break
        if b'"_:' in piece or not following.startswith(b"    {"):
            raise SyntaxError
        yield head + found + piece[:-2] + b"]}"
        piece = following
    if not piece.endswith(b"]\n}\n"):  # a later key could change what the earlier pieces mean
        raise SyntaxError
    yield head + found + piece


def whole_triples(data: bytes, path: Path) -> Iterator[ox.Quad]:
    """Yield the triples of a file in any syntax and encoding."""
    try:
        # The parser would copy a string, and cannot say when there is no memory for that.
        stream = BytesIO(decode_text(data).encode())
        syntax, base = _syntax(path, stream), path.absolute().as_uri()
        _check_nesting(stream, syntax, path)
        yield from ox.parse(stream, syntax, base_iri=base, rename_blank_nodes=True)
    except SyntaxError as error:
        reason = " ".join(str(error.msg).split())[:200]
        head = data[:9999]
        reason = next((why for sign, why in _NOT_RDF if re.search(sign, head)), reason)
        raise InputError(f"{path}: this is not RDF that can be read: {reason}") from None


def _check_nesting(stream: BinaryIO, syntax: ox.RdfFormat, path: Path) -> None:
    pieces = iter(lambda: stream.read(PIECE_BYTES) + stream.readline(), b"")
    try:
        (check_xml if syntax == ox.RdfFormat.RDF_XML else check_brackets)(pieces)
    except TooDeepError as error:
        raise InputError(f"{path}: {error}") from None
    stream.seek(0)


def _syntax(path: Path, stream: BinaryIO) -> ox.RdfFormat:
    start = stream.read(1000).decode(errors="replace").lstrip()
    stream.seek(0)
    if start.startswith(("<?xml", "<rdf:RDF", "<!")):
        return ox.RdfFormat.RDF_XML
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if known := _BY_EXTENSION.get(suffix) or ox.RdfFormat.from_extension(suffix[1:]):
        return known
    if start.startswith(("{", "[")) and '"@' in start:
        return ox.RdfFormat.JSON_LD
    return ox.RdfFormat.N_QUADS if start.partition("\n")[0].count("> <") > 2 else ox.RdfFormat.TRIG


def read_shapes(path: Path) -> str:
    """Return a file of shapes as N-Triples, which any worker can be sent."""
    with opened(path) as stream:
        triples = [f"{quad.triple} .\n" for quad in whole_triples(stream.read(), path)]
    if not any("<http://www.w3.org/ns/shacl#" in triple for triple in triples):
        raise InputError(f"{path}: there are no SHACL shapes in this file")
    return "".join(triples)
