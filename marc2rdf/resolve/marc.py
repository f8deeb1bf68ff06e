"""One MARC record's fields, put together as a resource."""

from collections.abc import Mapping

from marc2rdf.common.text import tidy
from marc2rdf.model.condition import BY_LIBRARY
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import as_message
from marc2rdf.model.options import Options
from marc2rdf.model.record import Field, MarcRecord, values
from marc2rdf.resolve.assembly import Draft
from marc2rdf.resolve.conditions import left_out_by
from marc2rdf.resolve.head import add_head
from marc2rdf.resolve.local_map import LocalMap, library_for
from marc2rdf.resolve.marc_rights import Follow, RightsReader
from marc2rdf.resolve.marks import MARK_TAGS, marks_in
from marc2rdf.resolve.privacy import RIGHTS_TAGS, Screened, may_hide, public_fields

_TAGS = RIGHTS_TAGS | MARK_TAGS | {"245", "371", "880"}


class MarcResolver:
    """Resolves records under one set of options, each distinct field once."""

    def __init__(
        self, options: Options, follow: Follow | None = None, local: LocalMap | None = None
    ) -> None:
        local = LocalMap(options) if local is None else local
        self.options, self._rights = options, RightsReader(options, follow, local)
        self._library = library_for(options, local)
        self.tags = _TAGS | {options.id_tag}
        self._selects = bool(options.skip or options.only)

    def draft(self, record: MarcRecord, always: bool = False) -> Draft:
        """Read a record. Unless `always`, one that plainly has no rights gets only its identity."""
        fields = record.select(self.tags)
        by_tag = dict(reversed(fields))
        draft = self._identified(record, fields, by_tag)
        if draft.suppressed:  # even a finding would tell of it
            return draft
        scripts: Mapping[Field, tuple[str, ...]] = {}
        withheld: frozenset[Field] = frozenset()
        if may_hide(fields):
            fields, scripts, withheld, remarks = public_fields(fields)
            draft.remarks += remarks
        if not (draft.deleted or draft.is_authority):
            public = Screened(record, withheld) if withheld else record
            library = self._library
            chosen = library and library.choose(draft, public)
            always = always or bool(chosen and chosen.has_terms())
            if self._rights.read(draft, public, fields, scripts, always):
                add_head(draft, public, by_tag, self.options)
            if library and chosen:
                library.apply(chosen, draft, public)
        if record.faults:
            draft.remarks += dict.fromkeys(
                Remark(field[0] if field else "", code, as_message(message))
                for code, message, field in record.faults
                if field not in withheld
            )
        return draft

    def identify(self, record: MarcRecord) -> Draft:
        """Tell only which record this is, of what kind, and whether it is left out."""
        fields = record.select(self.tags)
        return self._identified(record, fields, dict(reversed(fields)))

    def _identified(self, record: MarcRecord, fields: list[Field], by_tag: dict[str, str]) -> Draft:
        draft = Draft()
        unimarc = draft.unimarc = ("245" not in by_tag or "371" in by_tag) and record.is_unimarc()
        draft.oai_identifier = record.oai_identifier
        tag, code = self.options.id_tag, self.options.id_code
        draft.identifier = _subfield(fields, tag, code) if code else tidy(by_tag.get(tag, ""))
        draft.deleted, kind = record.leader[5] == "d", record.leader[6]
        draft.holdings = kind in "uvxy"
        draft.is_authority = kind in ("xyz" if unimarc else "zwq")
        draft.prefix = "holdings/" if draft.holdings else ""
        if not MARK_TAGS.isdisjoint(by_tag):
            marks = marks_in(fields)
            if marks.hidden and not self.options.include_suppressed:
                draft.suppressed = BY_LIBRARY
            draft.deleted |= marks.deleted
        if self._selects and not draft.suppressed:
            draft.suppressed = left_out_by(record, self.options)
        return draft


def _subfield(fields: list[Field], tag: str, code: str) -> str:
    found = (tidy(text) for field in fields if field[0] == tag for text in values(field[1], code))
    return next(filter(None, found), "")
