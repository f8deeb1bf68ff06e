"""LOM and Normetic category 6."""

from marc2rdf.common.text import key, tidy
from marc2rdf.describe.addresses import as_iri
from marc2rdf.describe.description import describe_lom
from marc2rdf.describe.languages import language_tag
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message, as_message
from marc2rdf.model.options import Options
from marc2rdf.model.record import LangString, LomRecord
from marc2rdf.model.resource import IRI, TEXT, Fact, flag
from marc2rdf.resolve.assembly import Draft, Part
from marc2rdf.resolve.conditions import left_out_by
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, Setting
from marc2rdf.resolve.local_map import LocalMap, library_for
from marc2rdf.resolve.statement import Statement, stance_of, statement_of
from marc2rdf.vocabulary.terms import known_values


class LomResolver:
    def __init__(self, options: Options, local: LocalMap | None = None) -> None:
        self.options = options
        self.local = LocalMap(options) if local is None else local
        self._library = library_for(options, self.local)

    def draft(self, record: LomRecord) -> Draft:
        draft = Draft()
        draft.type = "LearningResource"
        draft.identifier = tidy(record.identifier)
        draft.oai_identifier = record.oai_identifier
        draft.suppressed = left_out_by(record, self.options)
        draft.remarks += [
            Remark("", code, as_message(message)) for code, message, _ in record.faults
        ]
        draft.facts += _strings("title", record.titles)
        urls = filter(None, (as_iri(tidy(location)) for location in record.locations))
        draft.facts += dict.fromkeys(("url", url, IRI) for url in urls)
        if self.options.describe:
            draft.description = describe_lom(record)
        labels = _strings("label", record.descriptions)
        cost, restrictions = tidy(record.cost), tidy(record.restrictions)
        if cost or restrictions or labels:
            title = tidy(record.titles[0].text) if record.titles else ""
            draft.parts.append(Part(self._statement(cost, restrictions, labels, title)))
        if self._library and not draft.suppressed:
            self._library.apply(self._library.choose(draft, record), draft, record)
        return draft

    def _statement(self, cost: str, restrictions: str, labels: list[Fact], title: str) -> Statement:
        evidence = Evidence("lom", Setting(self.options, self.local, title=title))
        facts, lifted = list(labels), [("rightsText", text, kind) for _, text, kind in labels]
        costs, restricted = _yes_or_no(cost), _yes_or_no(restrictions)
        if costs is None:
            evidence.remark("lom-incomplete", Message("6.1 Cost must be yes or no."))
        else:
            lifted.append(flag("isAccessibleForFree", not costs))
        if restricted is not None:
            facts.append(flag("useRestricted", restricted))
        elif restrictions:
            facts.append(("term", restrictions, TEXT))
            evidence.term("6.2", restrictions)
        if restricted is None and not evidence.steps:
            message = Message("6.2 Copyright and Other Restrictions must be yes or no.")
            evidence.remark("lom-incomplete", message)
        if restricted and not labels:
            message = Message("6.3 Description is required when 6.2 is yes.")
            evidence.remark("lom-incomplete", message)
        for _, text, _ in labels:
            evidence.text("6.3", text)
        decision = Decision(evidence)
        return statement_of(decision, ["UsePolicy"], facts, stance_of(decision), lifted)


def _yes_or_no(value: str) -> bool | None:
    answer = key(value)
    return (
        True if answer in known_values("yes") else False if answer in known_values("no") else None
    )


def _strings(name: str, strings: tuple[LangString, ...]) -> list[Fact]:
    tagged = ((tidy(text), language_tag(language)) for text, language in strings)
    return list(dict.fromkeys((name, text, tag and f"@{tag}") for text, tag in tagged if text))
