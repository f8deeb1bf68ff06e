"""For commands that need the records themselves, as well as what a run made of them."""

from collections import deque
from collections.abc import Iterator

from marc2rdf.model.options import Options
from marc2rdf.model.record import Item, Unreadable
from marc2rdf.model.resource import Resource
from marc2rdf.pipeline.inputs import Inputs
from marc2rdf.pipeline.run import Placed, Run
from marc2rdf.pipeline.worker import Batch, Job
from marc2rdf.read import Refusal


class Originals(Inputs):
    """Inputs that hold on to each batch until the run has reported on its records."""

    def __init__(self, sources: list[str]) -> None:
        super().__init__(sources)
        self._held: deque[Batch | Refusal] = deque()

    def __iter__(self) -> Iterator[Batch | Refusal]:
        for batch in super().__iter__():
            if not (isinstance(batch, Refusal) and batch.incidental):
                self._held.append(batch)
            yield batch

    def beside(self, run: Run[None]) -> Iterator[tuple[Placed[None], Item]]:
        """Pair each outcome with its record. The run's job must come from `job_for`."""
        return zip(run, self._items(), strict=True)

    def _items(self) -> Iterator[Item]:
        while self._held:
            batch = self._held.popleft()
            yield from [Unreadable(batch.message)] if isinstance(batch, Refusal) else batch.items()


def job_for(options: Options) -> Job[None]:
    """Return a job that reports on every record, and renders none."""
    return Job(options, _nothing, identify_all=True)


def _nothing(resource: Resource, options: Options) -> None:
    return None
