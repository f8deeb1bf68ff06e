"""Processes and clusters give what one process gives, and leave nothing behind."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import process as futures
from functools import partial

import psutil
import pytest

from marc2rdf.pipeline import executors, processes, shelf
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


@pytest.mark.parametrize(("places", "task_bytes"), [(64, 2_500_000), (1, 1), (2, 1_100_000)])
def test_two_jobs_give_the_same_bytes_with_or_without_room_on_the_shelf(
    tmp_path, serial, monkeypatch, places, task_bytes
):
    monkeypatch.setattr(shelf, "_MOST_PLACES", places)
    monkeypatch.setattr(executors, "_TASK_BYTES", task_bytes)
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
        ("take_over()", "fork"),
        ("take_over(); threading.Thread(target=signal.pause, daemon=True).start()", "spawn"),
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
    monkeypatch.setattr("marc2rdf.pipeline.run._SMALL", threshold)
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


def test_a_cluster_gives_the_same_bytes_even_when_a_worker_is_killed(tmp_path, catalogue, serial):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        flags = ["--scheduler", cluster.scheduler_address]
        assert marc2rdf("convert", tmp_path / "in.mrc", *flags, *arguments(tmp_path)).code == 1
        assert outputs(tmp_path) == serial
        (tmp_path / "out.ttl").unlink()
        process = half_fed(tmp_path, catalogue, *flags)
        assert cluster.scheduler.tasks
        psutil.Process(cluster.workers[0].pid).kill()
        _, err = process.communicate(catalogue[-1_000_000:], 240)
        assert process.returncode == 1, err
        assert outputs(tmp_path) == serial


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_PATIENCE", 0.2)
    (tmp_path / "in.mrc").write_bytes(marc())
    address = f"tcp://127.0.0.1:{free_port()}"
    ran = marc2rdf("convert", tmp_path / "in.mrc", "--scheduler", address)
    assert (ran.code, ran.err) == (2, f"marc2rdf: no Dask scheduler answers at {address}\n")
