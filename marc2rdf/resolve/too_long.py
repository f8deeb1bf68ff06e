"""What is published of a record with a note that is too long to read."""

from dataclasses import replace

from marc2rdf.dialects.source import ON_USE, RightsField, Source
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.resolve.evidence import FieldContext
from marc2rdf.resolve.note_fields import read_note
from marc2rdf.resolve.resolution import Resolution
from marc2rdf.resolve.summary import RecordNode, rights_of

_TOO_LONG = Message(
    "A note is longer than the limit of 100 KB, so none of the record's rights are published: "
    "shorten it."
)


def unread_resolution(source: Source, context: FieldContext) -> Resolution:
    """The note could limit any term, so the record gets none, and none of its links is shown.

    Each rights field keeps an empty node. A store thus updates the record, and does not remove it.
    """
    fields = source.notes() or [link.field for link in source.links()[:1]]
    empty = (RightsField(one.tag, one.topic or ON_USE, is_required=True) for one in fields)
    resolution = Resolution(source)
    resolution.record_nodes = [RecordNode(read_note(field, context)) for field in empty]
    rights, _ = rights_of(*resolution.record_nodes)
    resolution.rights = replace(rights, silent_on_use=False, access_in_doubt=True)
    resolution.facts = tuple(source.facts())
    resolution.remarks = (*source.screening_remarks, Remark("", "too-long", _TOO_LONG))
    return resolution
