"""Processes and clusters give what one process gives, and leave nothing behind."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import process as futures
from functools import partial
from pathlib import Path

import psutil
import pytest

from marc2rdf.pipeline import cluster, executors, processes
from tests.cli import COMMAND, marc2rdf
from tests.records import DAY, marc
from tests.servers import free_port

NOTES = ["540 ## $fCC BY 4.0", "506 1# $g20300101", "540 ## $aAsk first.", "500 ## $aNo rights."]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(scope="module")
def catalogue():
    """Twelve batches, with duplicates and damage that lie in different ones."""
    padding = f"520 ## $a{'x' * 4000}"
    records = [marc(NOTES[n % 7 % 4], padding, id=f"r{n % (1400 + n % 2)}") for n in range(3000)]
    records[1700] = records[1700][:50] + b"\x1d"
    return b"".join(records)


def arguments(folder):
    outputs = ["-o", folder / "out.ttl", "--findings", folder / "f.jsonl", "--stats", folder / "s"]
    return ["--as-of", DAY, *outputs]


def outputs(folder):
    files = [(folder / name).read_text() for name in ("out.ttl", "f.jsonl", "s")]
    return [text.replace(str(folder / "in.mrc"), "standard input") for text in files]


@pytest.fixture
def serial(tmp_path, catalogue):
    (tmp_path / "in.mrc").write_bytes(catalogue)
    assert marc2rdf("convert", tmp_path / "in.mrc", "--jobs", 1, *arguments(tmp_path)).code == 1
    found = outputs(tmp_path)
    assert "~" in found[0]
    assert "is dropped" in found[1]
    (tmp_path / "out.ttl").unlink()
    return found


def half_fed(folder, catalogue, *flags, hangup="SIG_DFL"):
    """Start a run on standard input, which is thus certain to be under way."""
    call = [*COMMAND, "convert", "-", *map(str, (*arguments(folder), *flags))]
    process = psutil.Popen(
        call,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGHUP, getattr(signal, hangup))
        if os.name == "posix"
        else None,
    )
    process.stdin.write(catalogue[:-1_000_000])
    process.stdin.flush()
    return process


def test_two_jobs_give_the_same_bytes(tmp_path, serial):
    assert marc2rdf("convert", tmp_path / "in.mrc", "--jobs", 2, *arguments(tmp_path)).code == 1
    assert outputs(tmp_path) == serial


def test_the_workers_of_the_command_itself_give_the_same_bytes(tmp_path, catalogue, serial):
    process = half_fed(tmp_path, catalogue, "--jobs", 2)
    process.communicate(catalogue[-1_000_000:], 120)
    assert (process.returncode, outputs(tmp_path)) == (1, serial)


def test_small_files_and_refused_ones_keep_their_order(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    for n in range(450):
        record = marc(NOTES[n % 3], id=f"r{n % 401}")
        (folder / f"{n:03}.mrc").write_bytes(b"" if n % 50 == 7 else record)
    (folder / "200.txt").write_text("No records here.")
    found = []
    for jobs in (1, 2):
        assert marc2rdf("convert", folder, "--jobs", jobs, *arguments(tmp_path)).code == 1
        found.append(outputs(tmp_path))
    assert found[0] == found[1]
    assert found[0][1].count('"unreadable"') == 9


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
@pytest.mark.parametrize(
    ("before", "method"),
    [
        ("configure_process()", "fork"),
        (
            "configure_process(); threading.Thread(target=signal.pause, daemon=True).start()",
            "spawn",
        ),
        ("pass", "spawn"),
    ],
)
def test_only_our_own_process_forks_and_only_while_it_has_one_thread(before, method):
    code = f"from marc2rdf.pipeline.processes import *; {before}; "
    code += "print(worker_context().get_start_method())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == method


@pytest.mark.parametrize(
    ("threshold", "piped", "expected"),
    [
        (10**9, False, ["serially"]),
        (3_000_000, False, ["in_processes"]),
        (3_000_000, True, ["serially", "in_processes"]),
    ],
)
def test_only_a_large_input_starts_processes(
    tmp_path, serial, monkeypatch, threshold, piped, expected
):
    used, started, pool = {}, [], futures.ProcessPoolExecutor
    monkeypatch.setattr(
        futures, "ProcessPoolExecutor", lambda *given: started.append(given[0]) or pool(*given)
    )

    def watch(name):
        real = getattr(executors, name)
        monkeypatch.setattr(executors, name, lambda *given: used.setdefault(name, real)(*given))

    watch("serially")
    watch("in_processes")
    monkeypatch.setattr(processes, "cores", lambda: 2)
    monkeypatch.setattr("marc2rdf.pipeline.run.SMALL_INPUT", threshold)
    with (tmp_path / "in.mrc").open() as stream:
        monkeypatch.setattr("sys.stdin", stream)
        marc2rdf("convert", "-" if piped else stream.name, *arguments(tmp_path))
    assert (list(used), outputs(tmp_path)) == (expected, serial)
    assert started == [2] * expected.count("in_processes")


@posix
@pytest.mark.parametrize(
    ("mishap", "code"),
    [
        ("worker dies", 2),
        ("worker terminated", 2),
        ("ctrl-c", 130),
        ("terminal closed", 129),
        ("terminated", 143),
        ("killed", -9),
    ],
)
def test_an_interrupted_run_leaves_no_output_and_no_process(tmp_path, catalogue, mishap, code):
    process = half_fed(tmp_path, catalogue, "--jobs", 2)
    children = process.children()
    workers = [child for child in children if "resource_tracker" not in str(child.cmdline())]
    assert len(workers) == 2
    if mishap == "worker dies":
        workers[0].kill()
    elif mishap == "worker terminated":
        workers[0].terminate()
    elif mishap in ("ctrl-c", "terminal closed"):
        os.killpg(process.pid, signal.SIGINT if mishap == "ctrl-c" else signal.SIGHUP)
    else:
        process.send_signal(signal.SIGTERM if mishap == "terminated" else signal.SIGKILL)
    _, err = process.communicate(catalogue, 120)
    assert (process.returncode, b"Traceback" in err) == (code, False)
    left = [path.name for path in tmp_path.iterdir()]
    assert all(name.endswith(".part") for name in left) if mishap == "killed" else not left
    assert ended(children)


@posix
def test_under_nohup_a_run_outlives_its_terminal(tmp_path, catalogue, serial):
    process = half_fed(tmp_path, catalogue, "--jobs", 2, hangup="SIG_IGN")
    os.killpg(process.pid, signal.SIGHUP)
    process.communicate(catalogue[-1_000_000:], 120)
    assert (process.returncode, outputs(tmp_path)) == (1, serial)


def ended(processes):
    for _ in range(600):
        try:
            processes = [p for p in processes if p.is_running() and p.status() != "zombie"]
        except psutil.NoSuchProcess:
            continue
        if not processes:
            return True
        time.sleep(0.05)
    return False


@pytest.fixture(scope="module")
def dask():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as started:
        yield started


@pytest.fixture
def sent(monkeypatch):
    """How many bytes of records go with each batch that is submitted to the cluster."""
    import distributed

    sizes, real = [], distributed.Client.submit

    def submit(client, task, **options):
        sizes.extend(len(getattr(batch, "data", b"")) for batch in task.batches)
        return real(client, task, **options)

    monkeypatch.setattr(distributed.Client, "submit", submit)
    return sizes


def on(dask, folder, *flags):
    flags = ["--scheduler", dask.scheduler_address, *flags, *arguments(folder)]
    return marc2rdf("convert", folder / "in.mrc", *flags)


def once_begun(monkeypatch, act):
    """Do something when the caller has read its first batches, and before any worker has."""
    import distributed

    real, waiting = distributed.Client.submit, [act]

    def submit(client, task, **options):
        while waiting:
            waiting.pop()()
        return real(client, task, **options)

    monkeypatch.setattr(distributed.Client, "submit", submit)


def test_the_workers_of_a_cluster_read_the_file_themselves(tmp_path, serial, dask, sent):
    assert (on(dask, tmp_path).code, outputs(tmp_path)) == (1, serial)
    assert sent == [0] * 12


def _replace(path):
    """With a file of the same size and date, in which every batch ends with the same bytes."""
    twin, status = path.with_name("twin"), path.stat()
    twin.write_bytes(path.read_bytes().replace(b"CC BY 4.0", b"CC BY 3.0"))
    os.utime(twin, ns=(status.st_atime_ns, status.st_mtime_ns))
    twin.replace(path)


def _rewrite_what_was_read(path):
    status = path.stat()
    with path.open("r+b") as file:
        changed = file.read(500_000).replace(b"CC BY 4.0", b"CC BY 3.0")
        file.seek(0)
        file.write(changed)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def _make_a_pipe(path):
    path.unlink()
    os.mkfifo(path)


@posix
@pytest.mark.parametrize("mishap", [Path.unlink, _replace, _rewrite_what_was_read, _make_a_pipe])
def test_workers_that_do_not_see_the_same_file_are_sent_its_bytes(
    tmp_path, catalogue, serial, dask, sent, monkeypatch, mishap
):
    once_begun(monkeypatch, partial(mishap, tmp_path / "in.mrc"))
    assert (on(dask, tmp_path).code, outputs(tmp_path)) == (1, serial)
    assert sum(sent) == len(catalogue)


def test_one_worker_that_cannot_see_the_file_loses_no_record_and_no_use_of_the_map(
    tmp_path, catalogue, dask, sent
):
    def blind(is_blind):  # as on a machine that lacks the mount
        from marc2rdf.read.spans import Span

        Span.sighted = getattr(Span, "sighted", Span.read)
        Span.read = (lambda _: None) if is_blind else Span.sighted

    notes = [f"Deposit terms {letter}" for letter in "abcdefghijkl"]
    records = catalogue.split(b"\x1d")
    for at, note in enumerate(notes):
        records.insert(at * 250, marc(f"540 ## $a{note}", id=note)[:-1])
    (tmp_path / "in.mrc").write_bytes(b"\x1d".join(records))
    (tmp_path / "map.csv").write_text("phrase,uri\n" + "".join(f"{n},CC0\n" for n in notes))
    flags = ["--map", tmp_path / "map.csv"]
    marc2rdf("convert", tmp_path / "in.mrc", "--jobs", 1, *flags, *arguments(tmp_path))
    expected = outputs(tmp_path)
    assert json.loads(expected[2])["unmatched_rows"] == []
    with dask.get_client() as client:
        first = [dask.workers[0].worker_address]
        client.run(blind, True, workers=first)
        try:
            assert (on(dask, tmp_path, *flags).code, outputs(tmp_path)) == (1, expected)
        finally:
            client.run(blind, False, workers=first)
    assert sum(sent)


def test_a_cluster_gives_the_same_bytes_even_when_a_worker_is_killed(
    tmp_path, catalogue, serial, dask
):
    process = half_fed(tmp_path, catalogue, "--scheduler", dask.scheduler_address)
    while not dask.scheduler.tasks:
        assert process.poll() is None
        time.sleep(0.05)
    psutil.Process(dask.workers[0].pid).kill()
    _, err = process.communicate(catalogue[-1_000_000:], 240)
    assert process.returncode == 1, err
    assert outputs(tmp_path) == serial


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT", 0.2)
    (tmp_path / "in.mrc").write_bytes(marc())
    address = f"tcp://127.0.0.1:{free_port()}"
    ran = marc2rdf("convert", tmp_path / "in.mrc", "--scheduler", address)
    assert (ran.code, ran.err) == (2, f"marc2rdf: no Dask scheduler answers at {address}\n")
