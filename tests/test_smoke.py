"""Each main job once. `make lowest` runs these on the oldest dependencies that we allow."""

import json
from pathlib import Path

import openpyxl
import pytest
import requests

from marc2rdf.cli import COMMANDS
from tests.cli import in_subprocess, marc2rdf
from tests.records import BY, EXAMPLE, oai_page
from tests.serve.running import served
from tests.servers import reply, serving

OUTPUT = Path(__file__).parents[1] / "output"
BASE = "https://library.example/record/"
INPUT = (EXAMPLE, "--as-of", "2026-06-15", "--base", BASE)
LICENCES = "SELECT ?licence { ?record dcterms:license ?licence }"


def succeeds(*arguments):
    ran = marc2rdf(*arguments)
    assert ran.code == 0, ran.err
    return ran


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("smoke") / "store"
    succeeds("load", *INPUT, "--to", folder)
    return folder


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command):
    assert command in succeeds("--help").out
    assert "--config FILE" in succeeds(command, "--help").out


@pytest.mark.parametrize("name", ["rights.ttl", "rights.jsonld"])
def test_convert_and_validate(tmp_path, name):
    ran = in_subprocess("convert", *INPUT, "--jobs", 2, "-o", tmp_path / name)
    assert ran.code == 0, ran.err
    assert (tmp_path / name).read_bytes() == (OUTPUT / name).read_bytes()
    assert " 0 violations" in succeeds("validate", tmp_path / name).err


def test_a_report_and_its_worksheet_as_a_map(tmp_path):
    page, sheet = tmp_path / "report.html", tmp_path / "phrases.xlsx"
    succeeds("report", *INPUT, "--lang", "fr", "-o", page, "--phrases", sheet)
    assert 'lang="fr"' in page.read_text("utf-8")
    book = openpyxl.load_workbook(sheet)
    headings = [cell.value for cell in book.active[1]]
    book.active.cell(2, headings.index("uri") + 1, "InC-RUU")
    book.save(sheet)
    assert "InC-RUU" in succeeds("convert", *INPUT, "--map", sheet).out


def test_load_and_query(store):
    assert BY in succeeds("query", store, LICENCES, "--format", "csv").out


def test_serve(store):
    with served(store) as url:
        answer = requests.get(f"{url}/sparql", {"query": LICENCES}, timeout=60)
        assert BY in json.dumps(answer.json())
        assert "<html" in requests.get(url, headers={"Accept": "text/html"}, timeout=60).text


def test_harvest(tmp_path):
    page = oai_page(("oai:x:1", "r1", ["540 ## $fCC BY 4.0"])).decode()
    with serving(lambda _: reply(page)) as server:
        succeeds("harvest", server.url, "--prefix", "marc21", "-o", tmp_path / "harvest.xml.gz")
    assert BY in succeeds("convert", tmp_path / "harvest.xml.gz").out
