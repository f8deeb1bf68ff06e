"""Running batches on a Dask cluster, whose workers read a plain file themselves if they can."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from marc2rdf import read
from marc2rdf.errors import Marc2RdfError, UsageError
from marc2rdf.pipeline.executors import Done, Packed, Task, in_order
from marc2rdf.pipeline.outcome import Payload
from marc2rdf.pipeline.worker import Batch, Job
from marc2rdf.read.batch import BATCH_BYTES, Parser
from marc2rdf.read.spans import Span

_TASK_BYTES = BATCH_BYTES * 19 // 2  # larger than for a pool, since the scheduler pays by the task
CONNECT_TIMEOUT = 10  # seconds
_NO_WORKER_TIMEOUT = 120  # seconds to wait while a cluster has no worker


def on_cluster(
    job: Job[Payload], batches: Iterator[Batch | read.Refusal], address: str
) -> Iterator[Done[Payload]]:
    try:
        import distributed
    except ImportError:
        raise UsageError(
            "--scheduler needs Dask: install marc2rdf with its 'cluster' extra"
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError):
        raise UsageError(f"no Dask scheduler answers at {address}") from None
    try:
        with client:
            workers = max(sum(client.nthreads().values()), 2)
            dispatcher = _Dispatcher(job, client, address)
            yield from in_order(batches, dispatcher.submit, dispatcher.result, workers, _TASK_BYTES)
    except (dask.KilledWorker, dask.CancelledError, OSError, ImportError) as error:
        raise Marc2RdfError(f"the cluster at {address} failed: {error}") from None


@dataclass(eq=False)
class _Submitted:
    batches: list[Batch]
    future: Any


class _Dispatcher:
    """Tells workers where each batch lies in its file. Once one cannot read it, sends the bytes.

    A task holds all that it needs, so the scheduler can run it again on another worker.
    """

    def __init__(self, job: Job[Any], client: Any, address: str) -> None:
        self._job, self._client, self._address = job, client, address
        self._workers_read_files = True
        self._pending: list[_Submitted] = []

    def submit(self, batches: list[Batch]) -> _Submitted:
        self._pending.append(_Submitted(batches, self._send(batches)))
        return self._pending[-1]

    def result(self, task: _Submitted) -> list[Packed]:
        if (packed := self._wait(task)) is None:
            self._workers_read_files = False
            for one in self._pending:  # resend them together, so that workers stay busy
                if self._wait(one) is None:
                    one.future = self._send(one.batches)
            return self.result(task)
        self._pending.remove(task)
        return packed

    def _send(self, batches: list[Batch]) -> Any:
        return self._client.submit(
            ClusterTask(self._job, list(map(self._to_send, batches))), pure=False
        )

    def _to_send(self, batch: Batch) -> "Batch | _BatchInFile":
        if self._workers_read_files and isinstance(batch, read.Batch) and batch.span:
            return _BatchInFile(batch.file, batch.first, batch.parse, batch.span)
        return batch

    def _wait(self, task: _Submitted) -> list[Packed] | None:
        while True:
            try:
                packed: list[Packed] | None = task.future.result(_NO_WORKER_TIMEOUT)
            except TimeoutError:
                if not self._client.nthreads():
                    raise Marc2RdfError(f"the cluster at {self._address} has no workers") from None
            else:
                return packed


class _BatchInFile(NamedTuple):
    file: str
    first: bool
    parse: Parser
    span: Span

    def batch(self) -> Batch | None:
        data = self.span.read()
        return None if data is None else read.Batch(self.file, self.first, self.parse, data)


class ClusterTask:
    """Reads its batches and runs them. Dask would search a plain function's arguments for keys."""

    def __init__(self, job: Job[Any], batches: list[Batch | _BatchInFile]) -> None:
        self.job, self.batches = job, batches

    def __call__(self) -> list[Packed] | None:
        """Return None, and run nothing, if a batch cannot be read.

        A worker reports each row of the map only when it first uses it, so no result may be lost.
        """
        found = [one.batch() if isinstance(one, _BatchInFile) else one for one in self.batches]
        batches = [one for one in found if one is not None]
        return Task(self.job, batches)() if len(batches) == len(found) else None
