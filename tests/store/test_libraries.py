"""Two libraries in one embedded store."""

import re

import pytest
import requests

from marc2rdf.model.options import Export, Options
from marc2rdf.options.settings import make_options
from marc2rdf.store.embedded import give_export
from marc2rdf.vocabulary.terms import terms
from tests.records import BASE, ONLINE_BOOK, marc, saved
from tests.serve.running import served
from tests.store.embedded import Clock, catalogue, live, load, objects, stamps, status

pytestmark = pytest.mark.usefixtures("no_vocabulary")
CC0 = "540 ## $fCC0"
BOOKS = marc(CC0, *ONLINE_BOOK, id="licensed") + marc(
    "506 0# $aOpen access.", *ONLINE_BOOK, id="silent"
)
CONFIG = """
base = "{base}{name}/"
data-provider = "{name} Library"
[dataset]
title = "{name} rights"
license = "https://{name}.example/licence"
[[collection]]
name = "books"
title = "{name} books"
where = ["245"]
"""


@pytest.fixture
def both(night, tmp_path):
    for name, flags in (("Alpha", ["--default-rights", "InC"]), ("Beta", [])):
        config = saved(tmp_path, CONFIG.format(base=BASE, name=name).encode(), name="own.toml")
        assert night(BOOKS, "--config", config, *flags).code == 0


def edm(url, name):
    query = {"verb": "GetRecord", "metadataPrefix": "edm", "identifier": BASE + name}
    return requests.get(f"{url}/oai", query).text


def test_each_is_credited_with_its_own_records_and_has_its_own_default(both, store):
    with served(store) as url:
        for name in ("Alpha", "Beta"):
            credited = re.findall("dataProvider>([^<]+)</", edm(url, f"{name}/licensed"))
            assert credited == [f"{name} Library"]
        assert terms()["InC"].uri in edm(url, "Alpha/silent")
        assert "cannotDisseminateFormat" in edm(url, "Beta/silent")
    assert [one["data_provider"] for one in status(store)["graphs"]] == [
        "Beta Library",
        "Alpha Library",
    ]


def test_no_page_gives_one_the_titles_or_the_licence_of_the_other(both, store):
    with served(store) as url:
        base = {"base": f"{BASE}Alpha/"}
        page = requests.get(f"{url}/record/licensed", base, headers={"Accept": "text/html"}).text
        assert "Alpha rights" in page and "Alpha books" in page and "Beta" not in page
        home = requests.get(url).text
        assert "Alpha books / Beta books" in home and not re.search(
            "a rights|a Library|/licence", home
        )
        void = requests.get(
            f"{url}/.well-known/void", headers={"Accept": "application/n-triples"}
        ).text
    licensed = dict(re.findall(r"<(\S+)> <\S+/license> <https://(\w+)", void))
    titled = dict(re.findall(r'<(\S+)> <\S+/title> "(\w+) rights', void))
    assert licensed == titled and sorted(titled.values()) == ["Alpha", "Beta"]


def test_one_s_load_dates_none_of_the_other_s_records_anew(store):
    clock = Clock()
    load(store, BOOKS, clock, data_provider="Alpha")
    before = stamps(store)
    clock.advance(hours=1)
    load(store, BOOKS, clock, base="urn:beta:", data_provider="Beta")
    assert stamps(store).items() > before.items()


def test_a_new_graph_takes_over_only_what_names_and_selects_records(store, tmp_path):
    own = saved(tmp_path, b"phrase,uri\nHouse terms,CC0\n", name="map.csv")
    records = marc("540 ## $aHouse terms") + marc(CC0, "590 ## $aStaff", id="staff")
    load(store, records, map=own, skip="590", data_provider="Alpha")
    assert "map.csv. Another graph does not" in load(store, records, base="urn:beta:").notes[0]
    beta = status(store)["graphs"][0]
    assert (set(beta["options"]), beta["data_provider"]) == ({"base", "skip"}, "")


def test_a_server_s_provider_is_for_the_graph_that_it_names(both, store):
    def names():
        return [one["data_provider"] for one in status(store)["graphs"]]

    [notice] = give_export(store, Options(export=Export(data_provider="Gamma")))
    assert "--graph" in notice and names() == ["Beta Library", "Alpha Library"]
    assert not give_export(store, make_options({"base": f"{BASE}Alpha/", "data_provider": "Gamma"}))
    assert names() == ["Beta Library", "Gamma"]


def test_records_that_take_the_iris_of_another_graph_count_as_removals(store, night):
    night(catalogue(12, CC0, "245 00 $aAlpha", "542 1# $dAnn"), "--graph", "urn:alpha")
    beta = catalogue(12, CC0, "245 00 $aBeta")
    ran = night(beta, "--graph", "urn:beta")
    assert (ran.code, objects(store) & {"Alpha", "Ann", "Beta"}) == (2, {"Alpha", "Ann"})
    assert "12 of the 12 records (12 in place of another graph's" in ran.err
    assert f"in the graph urn:alpha: {BASE}n0, " in ran.err and "and 2 more" in ran.err
    ran = night(beta, "--graph", "urn:beta", "--force")
    assert (ran.code, "urn:alpha" in ran.err, "Alpha" in objects(store)) == (0, True, False)


def test_records_that_only_move_are_named_and_no_loss(store, night):
    night(catalogue(12), "--graph", "urn:old")
    ran = night(catalogue(12), "--graph", "urn:new")
    assert (ran.code, "move here from the graph urn:old" in ran.err, len(live(store))) == (
        0,
        True,
        12,
    )
