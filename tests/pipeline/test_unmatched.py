"""The rows of a map that match nothing are named, wherever the records are resolved."""

import json

import pytest

from marc2rdf.pipeline import executors
from tests.cli import marc2rdf
from tests.mending import save_rows
from tests.records import marc, saved

USED = {
    "Our terms": "540 ## $aOur terms",
    "One sentence": "540 ## $aCC BY 4.0. One sentence.",
    "https://l.example/terms": "540 ## $uhttps://l.example/terms",
    "Click here": "856 40 $uhttps://l.example/$zClick here",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(executors, "BATCHES_PER_TASK", 1)
    (tmp_path / "in").mkdir()
    for at, line in enumerate([*USED.values(), "500 ## $aJudged"]):
        saved(tmp_path / "in", marc(line, id=f"r{at}"), name=f"{at}.mrc")
    saved(tmp_path / "in", marc("540 ## $aHidden", "942 ## $n1", id="h"), name="hidden.mrc")
    rows = [[phrase, "harmless", ""] for phrase in (*USED, "Hidden", "Our trems")]
    rows += [["", "InC", "r4"], ["", "InC", "r44"]]
    save_rows(tmp_path / "map.csv", [["phrase", "uri", "record"], *rows])
    return tmp_path


def unmatched(folder, source, *flags):
    ran = marc2rdf("convert", source, "--map", "map.csv", "--stats", "stats.json", *flags)
    rows = json.loads((folder / "stats.json").read_text())["unmatched_rows"]
    assert ran.code == 0
    assert all(f"map.csv, row {row['row']}: {row['text']}" in ran.err for row in rows)
    return [row["row"] for row in rows]


def check(folder, *flags):
    """A worker that is kept from one run to the next must not mix them up."""
    assert unmatched(folder, "in", *flags) == unmatched(folder, "in", *flags) == [6, 7, 9]
    assert unmatched(folder, "in/0.mrc", *flags) == [3, 4, 5, 6, 7, 8, 9]


@pytest.mark.parametrize("jobs", [1, 2])
def test_in_processes(folder, jobs):
    check(folder, "--jobs", jobs)


def test_on_a_cluster(folder):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        check(folder, "--scheduler", cluster.scheduler_address)
