"""The flags and the words that the commands for stores share."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from marc2rdf.cli.network import text_option
from marc2rdf.cli.running import say
from marc2rdf.errors import StoreError

if TYPE_CHECKING:
    from rich.progress import Progress

    from marc2rdf.common.web import RetryPolicy
    from marc2rdf.model.options import Options
    from marc2rdf.store.changes import Tally
    from marc2rdf.store.effects import Effect
    from marc2rdf.store.loading import Opener
    from marc2rdf.store.remote import Endpoints

_REDRAW = 0.1  # seconds

AnyStore = Annotated[
    str, typer.Argument(metavar="STORE", help="The folder or address that `load` filled.")
]
To = Annotated[
    str,
    text_option(
        "--to", "DIRECTORY|URL", "A folder for an embedded store, or the address of a remote one."
    ),
]
DryRun = Annotated[
    bool, typer.Option("--dry-run/--no-dry-run", help="Show what would change, and change nothing.")
]
Force = Annotated[bool, typer.Option("--force/--no-force", help="Go past --max-removals.")]
Forget = Annotated[
    list[str] | None,
    text_option("--forget", "OPTION", "Unset one that the store remembers, as map. Repeatable."),
]


@contextmanager
def reserved(
    to: str, remote: "tuple[str, Endpoints, RetryPolicy] | None", options: "Options", dry_run: bool
) -> "Iterator[Opener]":
    """Keep other jobs from loading a store, and yield the way to open it."""
    if remote:
        from marc2rdf.store.remote.connecting import connected
        from marc2rdf.store.remote.journal import Journal
        from marc2rdf.store.remote.loading import open_remote

        with connected(*remote) as connection, (journal := Journal(connection)).reserved(options):
            yield partial(_watched, partial(open_remote, journal))
    else:
        from marc2rdf.store import folder
        from marc2rdf.store.embedded import open_embedded

        with folder.reserved(Path(to), create=not dry_run):
            yield partial(_watched, partial(open_embedded, Path(to), create=not dry_run))


@contextmanager
def _watched(opener: Callable[..., Any], options: "Options") -> Iterator[Any]:
    with closing(_Bar()) as bar:
        shown = {"progress": bar.show} if sys.stderr.isatty() else {}
        with opener(options, **shown) as store:
            yield store


class _Bar:
    """Shows one phase of a load at a time, and nothing between them."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._drawn = 0.0

    def show(self, phase: str, done: int, size: int) -> None:
        with suppress(OSError):  # a terminal that has gone must not stop the load
            if done >= size:
                self.close()
            elif not self._bar or time.monotonic() > self._drawn + _REDRAW:
                self._draw(phase, done, size)

    def _draw(self, phase: str, done: int, size: int) -> None:
        from rich.console import Console
        from rich.progress import Progress

        if not self._bar:
            self._bar = Progress(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self._bar.add_task(phase, total=size)
            self._bar.start()
        [task] = self._bar.task_ids
        self._bar.update(task, description=phase, completed=done, total=size, refresh=True)
        self._drawn = time.monotonic()

    def close(self) -> None:
        bar, self._bar = self._bar, None
        if bar:
            with suppress(OSError):
                bar.stop()


def bring_up_to_date(store: Path) -> None:
    """A store that cannot be written just now can still be read."""
    from marc2rdf.store.embedded import refresh

    try:
        refresh(store)
    except StoreError as error:
        say(f"Embargoes that have ended since the last load may still show: {error}")


def show(effect: "Effect") -> None:
    """Print a line of a dry run: what would happen to a record, its IRI, and why."""
    from marc2rdf.store.effects import Cause
    from marc2rdf.store.limit import formats_left

    iri, cause, before, after = effect
    verb = "withdrawn" if not after else "changed" if before else "new"
    reasons = [] if cause in (Cause.NEW, Cause.CHANGED) else [cause.value]
    reasons += formats_left(before, after)
    print(f"{verb}\t{iri}\t{', '.join(reasons)}".rstrip())


def result(tally: "Tally", dry_run: bool) -> str:
    dropped = "".join(f" Of the changed, {n:,} are {why}." for why, n in tally.dropped.items())
    if dry_run:
        return (
            f"Dry run: the store would have {tally.new:,} new, {tally.changed:,} changed, "
            f"{tally.unchanged:,} unchanged and {tally.removed:,} withdrawn.{dropped}"
        )
    return (
        f"The store has {tally.stored:,} new or changed, {tally.unchanged:,} unchanged "
        f"and {tally.removed:,} removed.{dropped}"
    )


def tell(*lines: str) -> None:
    """Say what is done. It stays done if the words cannot be written, so that is no failure."""
    with suppress(OSError):
        for line in lines:
            say(line)
