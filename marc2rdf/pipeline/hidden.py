"""What a hidden record means for the other records of a run: its holdings are hidden with it."""

from collections import defaultdict

from marc2rdf.dialects import source_of
from marc2rdf.dialects.identity import path_of
from marc2rdf.errors import UnreadableError
from marc2rdf.model.condition import BY_LIBRARY, BY_ONLY, BY_SKIP
from marc2rdf.model.options import Options
from marc2rdf.model.record import MarcRecord
from marc2rdf.pipeline import seen
from marc2rdf.pipeline.inputs import Inputs
from marc2rdf.pipeline.outcome import NO_RIGHTS, SUPPRESSED, Outcome, Payload

_CAUSES = (BY_LIBRARY, BY_SKIP, BY_ONLY)  # the surest first


class Hidden:
    """The IRIs of a run's hidden records."""

    def __init__(self, options: Options, inputs: Inputs) -> None:
        self._options, self._inputs = options, inputs
        self._iris: dict[str, seen.Seen] = defaultdict(seen.Seen)  # by what suppresses them
        self._done = 0  # batches
        self._looked_ahead = False

    def settle(self, outcomes: list[Outcome[Payload]]) -> None:
        """Take note of a batch, and hide the holdings in it that belong to hidden records."""
        notable = [
            at
            for at, one in enumerate(outcomes)
            if one is not NO_RIGHTS and (one.item_of or one.status == SUPPRESSED)
        ]
        self._done += 1
        for at in notable:
            if outcomes[at].status == SUPPRESSED:
                self._add(outcomes[at].iri, outcomes[at].suppressed_by)
        for at in notable:
            one = outcomes[at]
            if one.item_of and (cause := self._suppressed_by(one.item_of)):
                outcomes[at] = Outcome(
                    SUPPRESSED,
                    one.identifier,
                    one.iri,
                    oai_identifier=one.oai_identifier,
                    holdings=True,
                    suppressed_by=cause,
                )

    def _suppressed_by(self, iri: str) -> str:
        if not (self._looked_ahead or self._known(iri)):
            # Holdings may come before their record. Only a run that has any pays for this.
            self._looked_ahead = True
            self._look_ahead()
        return self._known(iri)

    def _known(self, iri: str) -> str:
        iris = self._iris
        return next((cause for cause in _CAUSES if cause in iris and iris[cause].has(iri)), "")

    def _look_ahead(self) -> None:
        for batch in self._inputs.again(after=self._done):
            for item in batch.items():
                try:
                    source = (
                        source_of(item, self._options) if isinstance(item, MarcRecord) else None
                    )
                except UnreadableError:
                    continue
                if source and source.suppressed and not (source.is_holdings or source.is_authority):
                    self._add(self._options.base + path_of(source.identifier), source.suppressed)

    def _add(self, iri: str, cause: str) -> None:
        self._iris[cause].add(seen.bare_fingerprint(iri))
