"""One batch of records, from its bytes to its outcomes. This is what runs in parallel."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Generic, NamedTuple, Never, Protocol, cast

from marc2rdf.errors import NotExportableError, UnreadableError
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.options import Options
from marc2rdf.model.record import Deletion, Item, LomRecord, MarcRecord
from marc2rdf.model.resource import SHARED, Resource, Rights
from marc2rdf.pipeline.checking import shape_faults
from marc2rdf.pipeline.outcome import (
    AUTHORITY,
    DELETED,
    NO_RIGHTS,
    PUBLISHED,
    SUPPRESSED,
    WITHHELD,
    WITHOUT_RIGHTS,
    Outcome,
    Payload,
    unreadable,
)
from marc2rdf.pipeline.seen import fingerprint
from marc2rdf.resolve.assembly import Draft
from marc2rdf.resolve.identity import content_hash, path_of, spare_identifiers
from marc2rdf.resolve.local_map import LocalMap
from marc2rdf.resolve.lom import LomResolver
from marc2rdf.resolve.marc import MarcResolver
from marc2rdf.vocabulary.terms import PROPERTIES, by_uri


class Batch(Protocol):
    @property
    def file(self) -> str: ...

    @property
    def first(self) -> bool: ...

    def items(self) -> Iterable[Item]: ...


@dataclass(frozen=True)
class Job(Generic[Payload]):
    options: Options
    render: Callable[[Resource, Options], Payload]  # gives each published record's payload
    identify_all: bool = False  # name the records that have no rights, too
    publish_all: bool = False  # publish the records that have no rights, too; see `publishes_all`
    look_ahead: bool = False  # also render each record as it will be when a $g takes effect
    # If set, no other run's worker is reused, which would know its map's rows already.
    run: str = ""
    busy_cores: int = 0  # those that the caller needs for other work meanwhile


def publishes_all(options: Options) -> bool:
    """Must a job that makes, keeps or counts EDM also publish the records with no rights field?

    Only --default-rights calls for that. A record to which a collection gives a term has rights,
    so every job publishes it.
    """
    return options.export.default_rights in by_uri()


class _Unchecked(NamedTuple):
    """A resolved record that the shapes have yet to see."""

    resource: Resource
    draft: Draft
    remarks: tuple[Remark, ...]
    item: MarcRecord | LomRecord


def unrendered(resource: Resource, options: Options) -> Resource:
    """The `render` of a job whose payloads are the resources themselves."""
    return resource


def run_batch(job: Job[Payload], batch: Batch) -> tuple[list[Outcome[Payload]], list[str]]:
    """Return the outcomes, and the keys of the map's rows that this worker had not used before."""
    worker = worker_for(job)
    return worker.outcomes(batch.items()), worker.local.newly_matched()


def worker_for(job: Job[Payload]) -> "Worker[Payload]":
    return cast("Worker[Payload]", _kept_worker(job))


@lru_cache(maxsize=2)
def _kept_worker(job: Job[object]) -> "Worker[object]":
    return Worker(job)


class Worker(Generic[Payload]):
    def __init__(self, job: Job[Payload]) -> None:
        self.job, self.options = job, job.options
        self._follow = None
        if job.options.follow:
            from marc2rdf.follow import Follower

            self._follow = Follower(job.options)
        self.local = LocalMap(job.options)
        self._marc = MarcResolver(job.options, self._follow, self.local)
        self._lom = LomResolver(job.options, self.local)

    def outcomes(self, items: Iterable[Item], repeats: int = 0) -> list[Outcome[Payload]]:
        """Return one outcome for each item. A repeated identifier gets its hash `repeats` times."""
        found: list[Outcome[Payload]] = []
        waiting: dict[int, _Unchecked] = {}
        for item in items:
            resolved = self._resolve(item, repeats)
            if isinstance(resolved, _Unchecked):
                waiting[len(found)] = resolved
                resolved = NO_RIGHTS  # keeps its place
            found.append(resolved)
        faults = shape_faults([one.resource for one in waiting.values()], self.options)
        for number, (at, one) in enumerate(waiting.items()):
            found[at] = self._publish(one, faults.get(number, ()))
        return found

    def _resolve(self, item: Item, repeats: int) -> Outcome[Never] | _Unchecked:
        try:
            if not isinstance(item, tuple):  # much quicker than asking for a MarcRecord
                draft = self._marc.draft(item, self.job.publish_all)
            elif isinstance(item, LomRecord):
                draft = self._lom.draft(item)
            elif isinstance(item, Deletion):
                return Outcome(DELETED, item.oai_identifier, oai_identifier=item.oai_identifier)
            else:
                return unreadable(item.reason)
            gone = draft.deleted or draft.suppressed or draft.is_authority
            if gone or not (draft.parts or self.job.publish_all):
                return self._left_out(draft, item)
            path = path_of(draft.identifier) if draft.identifier else content_hash(item)
            if repeats:
                path += f"~{content_hash(item)}" * repeats
        except UnreadableError as error:
            return unreadable(error.args[0])
        resource, remarks = draft.resource(f"{self.options.base}{draft.prefix}{path}")
        if not draft.identifier:
            advice = " ".join(["--id", *spare_identifiers(item)[:1]])
            message = Message(
                "With no identifier, the IRI ends in {path}: add one, or use {option}.",
                path=path,
                option=advice,
            )
            remarks += (Remark(self.options.id_tag, "no-id", message),)
        if draft.remarks:
            remarks = (*draft.remarks, *remarks)
        return _Unchecked(resource, draft, remarks, item)

    def _left_out(self, draft: Draft, item: MarcRecord | LomRecord) -> Outcome[Never]:
        status = DELETED if draft.deleted else AUTHORITY if draft.is_authority else WITHOUT_RIGHTS
        if draft.suppressed and not draft.is_authority:
            status = SUPPRESSED
        elif status == WITHOUT_RIGHTS and not (
            draft.remarks or draft.collections or self.job.identify_all
        ):
            return NO_RIGHTS
        path = "" if draft.is_authority else path_of(draft.identifier)
        if status == SUPPRESSED and not path:  # a store may hold it from when it was public
            path = content_hash(item)
        return Outcome(
            status,
            draft.identifier,
            path and f"{self.options.base}{draft.prefix}{path}",
            () if draft.suppressed else tuple(draft.remarks),
            oai_identifier=draft.oai_identifier,
            holdings=draft.holdings,
            suppressed_by=draft.suppressed if status == SUPPRESSED else "",
            collections=_memberships(draft) if status == WITHOUT_RIGHTS else (),
        )

    def _publish(self, resolved: _Unchecked, faults: tuple[Remark, ...]) -> Outcome[Payload]:
        resource, draft, remarks, item = resolved
        payload = None
        if not faults:
            try:
                payload = self.job.render(resource, self.options)
            except NotExportableError as error:
                faults = (Remark("", "not-exportable", error.args[0]),)
        changes = self.job.look_ahead and resource.rights.changes and not faults
        return Outcome(
            WITHHELD if faults else PUBLISHED,
            draft.identifier,
            resource.iri,
            remarks + faults,
            fingerprint(resource),
            _terms(resource.rights),
            payload,
            draft.oai_identifier,
            self._ahead(item, resource) if changes and isinstance(item, MarcRecord) else (),
            draft.holdings,
            resource.first("itemOf") if draft.holdings else "",
            () if draft.identifier else spare_identifiers(item),
            "",
            _memberships(draft) if draft.collections else (),
        )

    def _ahead(
        self, record: MarcRecord, resource: Resource
    ) -> tuple[tuple[date, Payload | None], ...]:
        """Render a record as of each day on which it will change; None if it then fails a shape."""
        days, always = resource.rights.changes, self.job.publish_all
        resolvers = [
            MarcResolver(replace(self.options, as_of=day), self._follow, self.local) for day in days
        ]
        versions = [r.draft(record, always).resource(resource.iri)[0] for r in resolvers]
        faults = shape_faults(versions, self.options)
        return tuple(
            (day, None if at in faults else self.job.render(version, self.options))
            for at, (day, version) in enumerate(zip(days, versions, strict=True))
        )


@lru_cache(maxsize=SHARED)
def _terms(rights: Rights) -> tuple[str, ...]:
    return tuple([uri for key, uri, _ in rights.summary if key in PROPERTIES])


def _memberships(draft: Draft) -> tuple[tuple[str, bool], ...]:
    verdicts = draft.verdicts
    return tuple((name, any(one.is_given(name) for one in verdicts)) for name in draft.collections)
