"""Output files: what their names say of their formats, and having them appear whole."""

import gzip
import os
import secrets
import shutil
import sys
from collections.abc import Container, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from marc2rdf.errors import OutputError, UsageError

# Each plainly means a format. Others, such as .txt and .dat, leave that open.
_OF_FORMATS = """
    .ttl .turtle .nt .nq .rdf .owl .jsonld .trix .hdt .json .jsonl .ndjson .xml .yaml .yml
    .csv .tsv .tab .xlsx .xlsm .xlsb .xls .ods .fods .numbers .parquet .sql .sqlite
    .mrc .marc .iso .marcxml .mrx .mrk .mrk8 .seq .mods .ris .bib
    .html .htm .xhtml .md .pdf .doc .docx .odt .rtf
    .zip .tar .tgz .bz2 .xz .zst .7z .rar
"""


def extension(path: Path | None) -> str:
    """Return a file's extension in lower case, passing over a further .gz."""
    _, dot, last = (path.name if path else "").lower().removesuffix(".gz").rpartition(".")
    return dot and dot + last


def check_extension(path: Path | None, served: Container[str], advice: str) -> str:
    """Return a file's extension, unless it promises a format that will not be in the file."""
    found = extension(path)
    if found in _OF_FORMATS.split() and found not in served:
        raise UsageError(f"{path}: {advice}, not {found}")
    return found


@contextmanager
def naming_failures(path: object) -> Iterator[None]:
    """Turn a failure of the file system into one line that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from None


def beside(path: Path) -> Path:
    """Return a hidden name next to a path, from which it can be renamed into place."""
    return path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.part")


@contextmanager
def whole_file(path: Path | None) -> Iterator[BinaryIO]:
    """Open a file, compressed if its name ends in .gz, or standard output for None or `-`."""
    if path is None or str(path) == "-":
        with naming_failures("to standard output"):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        return
    with naming_failures(path), _replacing(path) as stream:
        if path.suffix.lower() != ".gz":
            yield stream
            return
        # With no name and no time in its header, the same content gives the same bytes.
        with gzip.GzipFile("", "wb", 6, stream, mtime=0) as compressed:
            yield cast(BinaryIO, compressed)


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not path.is_file():  # a pipe or a device; a folder fails to open
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve()
    if not path.parent.is_dir():
        raise OutputError(f"cannot write {path.name}: there is no folder {path.parent}")
    temporary = beside(path)
    try:
        with temporary.open("xb", buffering=1 << 18) as stream:
            if path.exists():
                shutil.copymode(path, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
