"""Searching, browsing and downloading, as a reader and as a search engine."""

import csv
import gzip
import io
from contextlib import ExitStack
from itertools import cycle

import pytest
import requests
from lxml import etree, html

from marc2rdf.serve import sitemap
from marc2rdf.serve.pages import downloads, results
from marc2rdf.serve.site import MOST_DOWNLOADS
from marc2rdf.store.search import Search
from tests.browser import chromium, page  # noqa: F401
from tests.records import BY, OPEN, marc
from tests.serve.running import connect, eventually, get, served
from tests.store.embedded import held, load, many, parsed

LOC = "{http://www.sitemaps.org/schemas/sitemap/0.9}loc"


def table(answer):
    assert answer.content.startswith("\ufeff".encode())
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


def test_from_the_search_box_to_a_record_and_a_table(url, page):  # noqa: F811
    page.goto(url)
    page.get_by_label("Title, name or identifier").fill("TOURBIERES")
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="1 record").wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    assert '"b02","Atlas des tourbières du Nord"' in download.value.path().read_text("utf-8")
    page.get_by_label("Access").select_option(label="Open access")
    page.get_by_role("button", name="Search").click()
    page.get_by_role("link", name="Search without the filters.").click()
    page.get_by_role("link", name="Atlas des tourbières du Nord").click()
    page.get_by_text("Access is limited.").wait_for()


def test_each_count_leads_to_so_many_records(url, monkeypatch):
    monkeypatch.setattr(results, "PAGE_SIZE", 4)
    home = html.fromstring(requests.get(url).text, f"{url}/")
    home.make_links_absolute()
    counts = {a.get("href"): int(a[1].text) for a in home.xpath("//ul[@class='counts']//a")}
    assert sum(counts.values()) == 2 * 29
    for address, count in counts.items():
        assert len(table(requests.get(address, {"format": "csv"}))) == count
        hits = []
        while address:
            listing = html.fromstring(requests.get(address).text, address)
            listing.make_links_absolute()
            hits += listing.xpath("//ol//a/@href")
            address = listing.xpath("string(//a[@rel='next']/@href)")
        assert len(hits) == len(set(hits)) == count
        assert requests.get(hits[-1]).ok


def test_a_row_has_the_terms_a_link_that_they_are_true_of_and_no_formula(url, tmp_path):
    [row] = table(requests.get(f"{url}/search?q=b01", headers={"Accept": "text/csv"}))
    assert (row["access"], row["license"], row["page"]) == (OPEN, BY, f"{url}/record/b01")
    [row] = table(requests.get(f"{url}/search?q=odd&format=csv"))
    assert row["title"].startswith("'=1+1")
    links = ["856 40 $uhttps://l.example/paid$71", "856 40 $uhttps://l.example/free$70"]
    load(tmp_path, marc(*links))
    with served(tmp_path) as other:
        [row] = table(requests.get(f"{other}/search?format=csv"))
    assert row["link"] == "https://l.example/free"


@pytest.mark.parametrize(
    ("query", "status"),
    [
        *(
            (query, 200)
            for query in ("q=%22+OR+*", "q=%00%FF", "q=" + "a+" * 5000, "access=&page=")
        ),
        *((query, 404) for query in ("access=x", "collection=x", "page=0", "page=9", "page=²")),
    ],
    ids=lambda value: str(value)[:20],
)
def test_odd_searches(url, query, status):
    assert requests.get(f"{url}/search?{query}").status_code == status


def test_one_identifier_under_two_bases_leads_to_each_record(tmp_path):
    load(tmp_path, marc("540 ## $fInC"), base="https://a.example/")
    load(tmp_path, marc("540 ## $fCC0"), base="https://b.example/")
    with served(tmp_path) as url:
        rows = table(requests.get(f"{url}/search?q=r1&format=csv"))
        assert len(rows) == 2
        for row in rows:
            assert (row["license"] or row["rights"]) in requests.get(row["page"]).text


@pytest.mark.parametrize("size", [10, 10_000])
def test_the_sitemap_lists_every_live_record(url, size, monkeypatch):
    def listed(address):
        root = etree.fromstring(requests.get(address).content)
        found = [one.text for one in root.iter(LOC)]
        return found if root.tag.endswith("urlset") else [a for one in found for a in listed(one)]

    monkeypatch.setattr(sitemap, "PAGE_SIZE", size)
    addresses = listed(requests.get(f"{url}/robots.txt").text.split()[-1])
    assert len(set(addresses)) == len(addresses) == 1 + 29
    assert all(requests.get(address).ok for address in addresses)
    assert requests.get(f"{url}/sitemap.xml?page=4").status_code == 404


def test_the_dump_is_of_one_moment_although_loads_pass(tmp_path, monkeypatch):
    store, lines, loads = tmp_path / "store", downloads.lines, []
    load(store, many(30))
    before = held(store)

    def loading_meanwhile(resource):
        if not loads:
            loads.append(load(store, many(20, "540 ## $fInC"), replace=True))
        return lines(resource)

    monkeypatch.setattr(downloads, "lines", loading_meanwhile)
    monkeypatch.setattr(downloads, "PIECE_CHARACTERS", 1000)
    with served(store) as url:
        during, after = (requests.get(f"{url}/dump.nt.gz").content for _ in range(2))
        assert requests.head(f"{url}/dump.nt.gz").headers["Content-Type"] == "application/gzip"
    assert parsed(gzip.decompress(during)) == before
    assert parsed(gzip.decompress(after)) == held(store) != before


def test_downloads_are_few_at_once_and_end_when_their_clients_leave(url, monkeypatch):
    numbers = Search.numbers

    def without_end(search, *span):
        return numbers(search, *span) if span else cycle(numbers(search))

    monkeypatch.setattr(Search, "numbers", without_end)
    with ExitStack() as stack:
        for _ in range(MOST_DOWNLOADS):
            assert b" 200 " in stack.enter_context(connect(url, get("/search?format=csv"))).recv(15)
        refused = requests.get(f"{url}/dump.nt.gz")
        assert (refused.status_code, "Retry-After" in refused.headers) == (503, True)
        assert requests.get(f"{url}/search?q=tides").ok
    monkeypatch.setattr(Search, "numbers", numbers)
    assert eventually(lambda: requests.get(f"{url}/dump.nt.gz").ok)
