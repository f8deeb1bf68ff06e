"""A run's outcomes, each with the record that it was made from."""

from collections import deque
from collections.abc import Iterator

from marc2rdf.model.record import Item, Unreadable
from marc2rdf.pipeline.run import Placed, Run
from marc2rdf.pipeline.worker import Batch
from marc2rdf.read import Refusal
from marc2rdf.report.glance import Glance


def with_records(run: Run[Glance]) -> Iterator[tuple[Placed[Glance], Item]]:
    """Use up a run. `Originals` would need a job that settles repeated identifiers differently."""
    held: deque[Batch | Refusal] = deque()

    def holding(batches: Iterator[Batch | Refusal]) -> Iterator[Batch | Refusal]:
        for batch in batches:
            held.append(batch)
            yield batch

    run._batches = holding(run._batches)
    for file, start, outcomes in run._settled():
        batch = held.popleft()
        items = (
            [Unreadable(batch.message)] * len(outcomes)
            if isinstance(batch, Refusal)
            else batch.items()
        )
        for position, (outcome, item) in enumerate(zip(outcomes, items, strict=True), start):
            yield Placed(file, position, outcome), item
