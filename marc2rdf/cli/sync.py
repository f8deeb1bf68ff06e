"""marc2rdf sync"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from marc2rdf.cli import storing
from marc2rdf.cli.network import Network, reaches_stores, text_option
from marc2rdf.cli.options import reads_records
from marc2rdf.cli.outputs import check_outputs
from marc2rdf.cli.running import finish, plural, watching
from marc2rdf.errors import UsageError
from marc2rdf.model.options import DEFAULT_BASE, Options
from marc2rdf.pipeline.inputs import Inputs

if TYPE_CHECKING:
    from marc2rdf.store.loading import Loaded


@reads_records
@reaches_stores
def sync(
    source: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SOURCE",
            help="The whole catalogue: files, folders, or URLs to harvest.",
            show_default=False,
        ),
    ] = None,
    to: storing.To = "",
    max_removals: Annotated[
        str, typer.Option(metavar="N|N%", help="Refuse to withdraw more records than this.")
    ] = "10%",
    force: storing.Force = False,
    dry_run: storing.DryRun = False,
    forget: storing.Forget = None,
    prefix: Annotated[str, text_option("--prefix", "P", "The metadata prefix to harvest.")] = "",
    set_spec: Annotated[str, text_option("--set", "S", "Harvest only this set.")] = "",
    sru: Annotated[str | None, text_option("--sru", "QUERY", "Harvest by SRU.")] = None,
    incremental: Annotated[
        bool,
        typer.Option("--incremental/--no-incremental", help="Harvest only what changed."),
    ] = False,
    allow_short: Annotated[
        bool, typer.Option("--allow-short", help="Load a harvest that seems to lack records.")
    ] = False,
    harvests: Annotated[
        Path | None,
        text_option(
            "--harvests", "DIR", "Where --incremental keeps its files.  [default: STORE-harvests]"
        ),
    ] = None,
    *,
    network: Network,
    options: Options,
) -> None:
    """Make a store match the whole catalogue: the nightly job.

    Records that are no longer in the catalogue are removed from the store.

    \b
    Example:
      marc2rdf sync catalogue.mrc --to store --base https://library.example/record/
    """
    from marc2rdf.cli.fetching import fetched, folder_for
    from marc2rdf.common.web import RetryPolicy
    from marc2rdf.harvest import Request
    from marc2rdf.store import loading
    from marc2rdf.store.limit import parse_limit
    from marc2rdf.store.memory import forgetting

    if not (source and to):
        missing = "--to" if source else "a SOURCE"
        raise UsageError(f"sync needs {missing}: give it, or put source and to in marc2rdf.toml")
    policy = loading.LoadPolicy(True, parse_limit(max_removals), force, dry_run)
    remote = network.remote_at(to)
    options = forgetting(options, forget or ())
    Inputs([one for one in source if "://" not in one]).check([options.stats, options.findings])
    check_outputs(options)
    asked = Request("", prefix, set_spec, sru=sru, incremental=incremental, allow_short=allow_short)
    kept_in = folder_for(harvests, to) if incremental else None
    with (
        storing.reserved(to, remote, options, dry_run) as opener,
        fetched(source, asked, kept_in, RetryPolicy(network.timeout, network.retries)) as files,
    ):
        runner = partial(watching, inputs=Inputs(files))
        loaded = loading.load(opener, options, Inputs(files), policy, runner, storing.show)
    storing.tell(" ".join(_result(loaded, dry_run)), *loaded.tally.notes)
    finish(loaded.run)


def _result(loaded: "Loaded", dry_run: bool) -> Iterator[str]:
    tally, run, _ = loaded
    yield f"Read {plural(run.stats.read, 'record')}."
    yield storing.result(tally, dry_run)
    if run.stats.lost:
        yield f"Withheld {plural(run.stats.lost, 'record')}, first of all {run.first_error()}"
    elif run.stats.exit_code(run.job.options.strict):
        yield "There were warnings, which --strict makes a failure; --findings lists them."
    if run.job.options.base == DEFAULT_BASE:
        yield f"Record IRIs start with {DEFAULT_BASE}; give your own with --base."
