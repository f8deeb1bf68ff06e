"""Timing whole commands."""

import statistics
import subprocess
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the most that the process itself held


def measure(*command, repeat=1):
    """Return the cost of a command's quickest run."""
    return min(_once([str(word) for word in command]) for _ in range(repeat))


def _once(command):
    start, most = time.perf_counter(), 0
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    waiter = threading.Thread(target=process.wait)
    waiter.start()
    while waiter.is_alive():  # seldom, or watching would take time from the command
        with suppress(psutil.NoSuchProcess):
            most = max(most, psutil.Process(process.pid).memory_info().rss)
        waiter.join(0.25)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{' '.join(command)} exited with {process.returncode}")
    return Cost(time.perf_counter() - start, most / 1e6)


def show(label, text):
    print(f"  {label:36}{text}", flush=True)


def ratios(rounds, at):
    """Show how far a ratio moves, since a shared machine changes its speed between runs."""
    found = sorted(costs[at].seconds / costs[at + 1].seconds for costs in rounds)
    return f"{statistics.median(found):9.2f} x in the middle, {found[0]:.2f} to {found[-1]:.2f}"
