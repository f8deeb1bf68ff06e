"""Catalogue files in, records out. The format of a file is told from its content."""

from marc2rdf.read.audit import Audit
from marc2rdf.read.batch import Batch, Refusal
from marc2rdf.read.pymarc_records import from_pymarc
from marc2rdf.read.sources import Source, batches, total_size
from marc2rdf.read.text import decode_text

__all__ = [
    "Audit",
    "Batch",
    "Refusal",
    "Source",
    "batches",
    "decode_text",
    "from_pymarc",
    "total_size",
]
