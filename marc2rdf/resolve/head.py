"""What is said of a MARC record's resource apart from its rights."""

from marc2rdf.common.text import tidy
from marc2rdf.describe.titles import title_of
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.options import Options
from marc2rdf.model.record import MarcRecord
from marc2rdf.model.resource import IRI, NAME, TEXT
from marc2rdf.resolve.assembly import Draft
from marc2rdf.resolve.identity import path_of

_HOLDINGS_TAGS, _UNIMARC_TITLE = frozenset({"004", "008"}), frozenset({"200"})
_LENDING = {"a": "WillLend", "b": "WillNotLend", "c": "WillLendHardCopyOnly", "l": "LimitedLending"}
_REPRODUCTION = {"a": "WillReproduce", "b": "WillNotReproduce"}


def add_head(draft: Draft, record: MarcRecord, by_tag: dict[str, str], options: Options) -> None:
    draft.type = "Item" if draft.holdings else "Instance"
    if draft.unimarc:
        title = title_of(dict(record.select(_UNIMARC_TITLE)).get("200", ""), True)
    else:
        title = title_of(by_tag.get("245", ""), False)
    if title:
        draft.facts.append(("title", title, TEXT))
    if draft.holdings:
        _add_holdings(draft, record, options.base, "845" in by_tag)
    elif options.describe:
        from marc2rdf.resolve.description import description_of  # plain `convert` need not load it

        draft.description = description_of(record, draft, title, "880" in by_tag)


def _add_holdings(draft: Draft, record: MarcRecord, base: str, sets_terms: bool) -> None:
    controls = dict(reversed(record.select(_HOLDINGS_TAGS)))
    if parent := tidy(controls.get("004", "")):
        draft.facts.append(("itemOf", base + path_of(parent), IRI))
    fixed = controls.get("008", "")
    lending, reproduction = fixed[20:21], fixed[21:22]
    if lending in _LENDING:
        draft.facts.append(("lendingPolicy", _LENDING[lending], NAME))
    if reproduction in _REPRODUCTION:
        draft.facts.append(("reproductionPolicy", _REPRODUCTION[reproduction], NAME))
    if sets_terms and "b" in (lending, reproduction):
        message = Message(
            "008/20-21 refuses lending or reproduction, yet 845 sets terms: check both."
        )
        draft.remarks.append(Remark("845", "policy-mismatch", message))
