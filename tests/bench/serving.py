"""Querying, searching and harvesting."""

import math
import re
import socket
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import cycle
from urllib.parse import quote

import requests

from marc2rdf.serve.pages.front import examples
from marc2rdf.serve.pages.results import PAGE_SIZE
from marc2rdf.store.entries import LIVE
from marc2rdf.store.reader import Selection, reading
from tests.bench.catalogue import invent
from tests.bench.measure import measure, show
from tests.bench.storing import loaded, server
from tests.cli import COMMAND
from tests.serve.running import connect, get

CLIENTS = 20
LARGE = "SELECT * { ?a ?b ?c } LIMIT 200000"  # a join of all with all would meet the memory limit


def store(source, folder, arguments):
    path = loaded(source, folder)[0]
    many_clients(path, arguments.seconds)
    stalled(path)
    at_once(path)
    search(path)
    downloads(path)


def many_clients(path, duration):
    with reading(path) as reader:
        iris = [row.iri for row in reader.page(Selection(LIVE), 0, 100, False)]
    listing = [query for query in examples().values() if "ORDER BY" not in query]
    queries = [one for iri in iris for one in (f"SELECT * {{ <{iri}> ?p ?o }}", *listing)]
    with server(path) as (url, _), ThreadPoolExecutor(CLIENTS) as pool:
        end = time.monotonic() + duration
        asked = [
            one
            for some in pool.map(lambda _: ask(url, queries, end), range(CLIENTS))
            for one in some
        ]
    slowest = statistics.quantiles([seconds for seconds, _ in asked], n=100)[98]
    errors = sum(not ok for _, ok in asked)
    rate = len(asked) / duration
    show(
        f"{CLIENTS} SPARQL clients",
        f"{rate:7.0f} requests/s, p99 {slowest * 1000:.0f} ms, {errors} errors",
    )


def stalled(path, clients=10):
    """Clients that each ask for a large answer, one after another, and never read it."""
    with server(path) as (url, process), ExitStack() as stack:
        requests.get(f"{url}/sparql", params={"query": "ASK {}"})
        before = process.memory_info().rss / 1e6
        for _ in range(clients):
            client = stack.enter_context(connect(url, get(f"/sparql?query={quote(LARGE)}")))
            head = client.recv(1000, socket.MSG_PEEK)
            if not head.startswith(b"HTTP/1.1 200"):
                raise SystemExit(f"the large query was refused: {head.decode()}")
            size = re.search(rb"content-length: (\d+)", head)[1]
        after = process.memory_info().rss / 1e6
    show(
        f"{clients} clients that never read",
        f"{int(size) / 1e6:7.0f} MB each; the server goes from {before:.0f} to {after:.0f} MB",
    )


def at_once(path, clients=10):
    """Clients that each ask for a large answer at the same moment, and read it."""

    def size(url):
        with requests.get(f"{url}/sparql", {"query": LARGE}, stream=True) as answer:
            answer.raise_for_status()
            return sum(map(len, answer.iter_content(1 << 20)))

    with server(path, "--timeout", "300") as (url, process), ThreadPoolExecutor(clients) as pool:
        asked, peak = [pool.submit(size, url) for _ in range(clients)], 0
        while wait(asked, 0.01).not_done:
            peak = max(peak, process.memory_info().rss)
    total = sum(one.result() for one in asked)
    show(
        f"{clients} large queries at once",
        f"{total / clients / 1e6:7.0f} MB each; the server's peak is {peak / 1e6:.0f} MB",
    )


def search(path):
    """The words are the commonest in the titles of the store's first records."""
    with reading(path) as reader:
        some = [row.resource() for row in reader.page(Selection(LIVE), 0, 2000, True)]
        size = reader.counts()["all", ""]
    titles = [one.first("title").lower() for one in some]
    counts = Counter(word for title in titles for word in set(re.findall("[a-z]+", title)))
    common = [word for word, _ in counts.most_common(24)]
    stems = Counter(word[:3] for word in counts.elements() if len(word) > 3).most_common(3)
    searches = {
        "an identifier": {"q": some[-1].first("identifier")},
        "the commonest word": {"q": common[0]},
        "the 3 commonest words": {"q": " ".join(common[:3])},
        "the 24 commonest words": {"q": " ".join(common)},
        "the commonest stem": {"q": stems[0][0]},
        "the 3 commonest stems": {"q": " ".join(stem for stem, _ in stems)},
        "the longest title": {"q": max(titles, key=len)},
        "a common word, two facets": {"q": common[0], "access": "unstated", "reuse": "none"},
        "one facet": {"access": "open"},
        "two facets": {"access": "unstated", "reuse": "none"},
        "all records": {},
    }
    show("search", f"{size:7,} records; the first page; the last page")
    with server(path) as (url, process), requests.Session() as session:
        session.get(url)
        for name, asked in searches.items():
            page = session.get(f"{url}/search", params=asked).text
            found = int(re.search(r'id="found">([\d,]*)', page)[1].replace(",", "") or 0)
            first, last = (
                _timed(session, process, f"{url}/search", asked | {"page": number})
                for number in (1, max(1, math.ceil(found / PAGE_SIZE)))
            )
            show(f"  {name}", f"{first}; {last}; {found:,} found")


def downloads(path):
    with server(path) as (url, process), requests.Session() as session:
        for name in ("dump.nt.gz", "search?format=csv"):
            start, sent, peak = time.perf_counter(), 0, 0
            for piece in session.get(f"{url}/{name}", stream=True).iter_content(1 << 20):
                sent, peak = sent + len(piece), max(peak, process.memory_info().rss)
            seconds = time.perf_counter() - start
            show(f"/{name}", f"{seconds:7.1f} s, {sent / 1e6:.0f} MB; peak {peak / 1e6:.0f} MB")


def _timed(session, process, address, parameters, repeats=5):
    """Give the median time, and the server's mean CPU time, which a busy machine changes less."""
    times, before = [], sum(process.cpu_times()[:2])
    for _ in range(repeats):
        start = time.perf_counter()
        session.get(address, params=parameters).raise_for_status()
        times.append(time.perf_counter() - start)
    cpu = (sum(process.cpu_times()[:2]) - before) / repeats
    return f"{1000 * statistics.median(times):4.0f} ms (CPU {1000 * cpu:3.0f})"


def ask(url, queries, end):
    with requests.Session() as session:
        found = []
        for query in cycle(queries):
            if (start := time.monotonic()) > end:
                return found
            answer = session.get(f"{url}/sparql", params={"query": query})
            found.append((time.monotonic() - start, answer.ok))
        return found


def oai(_, folder, arguments):
    """Harvests invented records, since few real ones are fit for EDM."""
    path = folder / "harvested"
    source = invent(folder / "edm.mrc", arguments.records)
    measure(*COMMAND, "load", source, "--to", path, "--provider", "Example")
    times, count, query = [], 0, {"metadataPrefix": "edm"}
    with server(path) as (url, _), requests.Session() as session:
        session.get(f"{url}/oai", params={"verb": "Identify"})
        while query:
            start = time.perf_counter()
            text = session.get(f"{url}/oai", params={"verb": "ListRecords", **query}).text
            times.append(time.perf_counter() - start)
            count += text.count("<metadata>")
            token = re.search(r">([\w-]+)</resumptionToken>", text)
            query = token and {"resumptionToken": token[1]}
    show("full EDM harvest", f"{count:,} records, {count / sum(times):,.0f} records/s")
    early, late = statistics.median(times[:10]), statistics.median(times[-10:])
    show(
        "last page against the first",
        f"{times[-1] / times[0]:.2f} x; median of ten each {late / early:.2f} x",
    )
