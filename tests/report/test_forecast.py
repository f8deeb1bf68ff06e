"""The figures that the page shows are those that the saved map gives."""

import random
import re
from datetime import date

import pytest

from marc2rdf import read
from marc2rdf.errors import UnreadableError
from marc2rdf.language import language
from marc2rdf.model.record import MarcRecord
from marc2rdf.options.settings import make_options
from marc2rdf.pipeline.inputs import Inputs
from marc2rdf.pipeline.run import Run
from marc2rdf.report.choices import COMMON
from marc2rdf.report.glance import job_for
from marc2rdf.report.page import write_report
from marc2rdf.report.tally import Tally
from marc2rdf.report.worksheet import worksheet_for
from marc2rdf.write.formats import PROFILES
from tests.browser import chromium, page  # noqa: F401
from tests.cli import marc2rdf
from tests.mending import BY, catalogue, record, save_rows
from tests.read.forms import iso2709
from tests.report.pages import DAY, FIXED, LINK, choose, data_of, figures, report, row, saved

# ruff: noqa: F811 (the imported fixtures are arguments too)

OPEN_TEXT = re.compile("\x1f[yz]")


def run_of(sources, **settings):
    options = make_options({"as_of": date(2026, 6, 15), "jobs": 1, **settings})
    return Run(job_for(options), Inputs(sources))


def true_figures(sources, **settings):
    """Count as a new run does, which knows nothing of cases and tables."""
    run = run_of(sources, **settings)
    seen = [one.standing for payloads in run.payloads() for one in payloads]
    return {
        "published": len(seen),
        "rights": sum(one.has_rights for one in seen),
        "uri": run.stats.with_uri,
        **{name: sum(name not in dict(one.lacks) for one in seen) for name in PROFILES},
    }


def at_random(tab, rows, seed, share):
    """Make choices where the page keeps them, and return how many records it then estimates."""
    dice = random.Random(seed)
    chosen = {
        one["id"]: dice.choice(
            [dice.choice(COMMON), dice.choice(COMMON[:4]), "harmless", "none"]
            + ["approve"] * 3 * ("approved" in one)
        )
        for one in rows
        if dice.random() < share
    }
    tab.evaluate("(chosen) => localStorage.setItem(storageName, JSON.stringify(chosen))", chosen)
    tab.reload()
    return int("0" + re.sub(r"\D", "", tab.locator("#estimate").text_content()))


@pytest.fixture(scope="module")
def real_records(shared, tmp_path_factory):
    """A few records of each source in the corpus that have a rights field or a link's text."""
    records = []
    for path in sorted(shared.glob("corpus/*+*")):
        found = []
        batches = (one for one in read.batches(path) if isinstance(one, read.Batch))
        for item in (item for batch in batches for item in batch.items()):
            try:
                fields = item.select() if isinstance(item, MarcRecord) else []
            except UnreadableError:
                continue
            if any(
                tag in ("506", "540", "542") or (tag == "856" and OPEN_TEXT.search(content))
                for tag, content in fields
            ) and all(len(content.encode()) < 9000 for _, content in fields):
                found.append((item.leader, fields))
        records += random.Random(path.name).sample(found, min(len(found), 40))
    path = tmp_path_factory.mktemp("real") / "real.mrc"
    path.write_bytes(iso2709(records))
    return [path, *shared.glob("corpus/kennisnet*"), *shared.glob("corpus/GTN*")]


def test_random_choices_on_real_records(page, real_records, tmp_path):
    marc2rdf("report", *real_records, "-o", tmp_path / "report.html", *DAY)
    rows, exact = data_of(tmp_path / "report.html")["rows"], 0
    assert len(rows) > 60
    page.goto((tmp_path / "report.html").as_uri())
    today = figures(page)
    assert today == true_figures(real_records)
    for seed, share in enumerate([0.15, 0.15, 0.3, 0.3, 0.5, 1]):
        estimated = at_random(page, rows, seed, share)
        shown, true = figures(page), true_figures(real_records, map=saved(page, tmp_path))
        assert shown != today
        assert max(abs(shown[name] - true[name]) for name in true) <= estimated, (seed, shown, true)
        assert estimated < 0.05 * true["published"]
        exact += shown == true
    assert exact >= 4


@pytest.mark.parametrize(
    "settings",
    [
        {"default_rights": "mark"},
        {"collection": [{"name": "a", "where": ["245$a ~ 1"], "rights": "mark", "access": "open"}]},
    ],
)
def test_random_choices_beside_what_the_library_says(page, tmp_path, settings):
    dice = random.Random(1)
    notes = [
        "506 0# $aVrell tamisk.",
        "506 1# $aOdunar.$g20300101",
        "506 ## $aOdunar. Not for sale.",
        f"540 ## $aVrell tamisk.$u{BY}",
        "540 ## $aCC BY-NC 4.0 fenwick. Odunar.",
        "540 ## $aHouse terms.$3Cover",
        "542 1# $lShelf rule.",
        "540 ## $aOur own words.",
        f"{LINK}$zkostenfrei",
        f"{LINK}.pdf$yStaff copy$70",
    ]
    general = ["500 ## $aTides.", "500 ## $aRestricted to subscribers.", "264 #4 $c©2001"]
    records = [
        [FIXED, LINK, dice.choice(general), *dice.sample(notes, dice.randint(0, 2))]
        for _ in range(30)
    ]
    earlier = [["phrase", "record", "uri"], ["Our own words", "", "InC"]]
    earlier += [["", f"r{number}", "by/4.0"] for number in range(2, 30, 5)]
    save_rows(tmp_path / "report-phrases.csv", [["phrase", "uri"], ["Shelf rule", "CNE"]])
    source, path = catalogue(tmp_path, *records), tmp_path / "report.html"
    tally = Tally(run_of(source, map=save_rows(tmp_path / "a.csv", earlier), **settings))
    write_report(tally, [], path, worksheet_for(path, None), language())
    assert all(sure for _, sure, _ in data_of(path)["courses"])
    page.goto(path.as_uri())
    for seed in range(6):
        estimated = at_random(page, data_of(path)["rows"], seed, seed / 6)
        shown, true = figures(page), true_figures(source, map=saved(page, tmp_path), **settings)
        assert max(abs(shown[name] - true[name]) for name in true) <= estimated, (seed, shown, true)
        assert seed > 1 or not estimated


def test_an_estimate_is_called_one_and_marks_its_row(page, tmp_path):
    page.goto(report(tmp_path, [[FIXED, LINK, "540 ## $aHouse terms."]] * 2).as_uri())
    choose(page, "House terms", "by 4.0")
    assert not page.locator("#estimate").is_visible()
    choose(page, "House terms", "by 3.0 germany")
    assert "an estimate for 2 records" in page.locator("#estimate").inner_text()
    assert "≈ +2" in row(page, "House terms").inner_text()
    assert figures(page) == true_figures(tmp_path / "catalogue.mrc", map=saved(page, tmp_path))


def test_the_count_of_the_export_moves_too(page, tmp_path):
    lines = FIXED, LINK, "540 ## $aHouse terms."
    image = record("image", *lines, leader="00000nkm a2200000   4500")
    page.goto(report(tmp_path, [image, list(lines)]).as_uri())
    assert not page.locator("#sent").is_visible()
    choose(page, "House terms", "by 4.0")
    assert "have 2 records" in page.locator("#sent").inner_text()
    flags = "--format", "edm", "--data-provider", "L", "--map", saved(page, tmp_path)
    marc2rdf("convert", tmp_path / "catalogue.mrc", *flags, "-o", tmp_path / "edm")
    assert (figures(page)["edm"], len(list((tmp_path / "edm").iterdir()))) == (1, 2)


def test_past_its_bounds_the_page_says_what_it_guesses(page, tmp_path, monkeypatch):
    monkeypatch.setattr("marc2rdf.report.bench._MOST_DESCRIBED", 2)
    records = [*[[FIXED, f"{LINK}$zkostenfrei"]] * 5, f"{LINK}$zkostenfrei$yRead"]
    page.goto(report(tmp_path, records).as_uri())
    page.locator("[data-action=accept]").click()
    said = page.locator("#estimate").inner_text()
    assert "an estimate for 3 records" in said and "could not follow 1 record" in said
    assert figures(page)["uri"] == 5


def test_a_text_also_counts_on_a_link_that_leads_elsewhere(page, tmp_path):
    records = [*[f"{LINK}$zkostenfrei"] * 2, f"{LINK}$3Cover$zkostenfrei"]
    page.goto(report(tmp_path, records).as_uri())
    assert "1 more record" in row(page, "kostenfrei").inner_text()
    page.locator("[data-action=accept]").click()
    assert figures(page) == true_figures(tmp_path / "catalogue.mrc", map=saved(page, tmp_path))
    assert (figures(page)["uri"], figures(page)["rights"]) == (2, 3)


def test_a_record_that_is_repeated_counts_once(page, tmp_path):
    source = catalogue(tmp_path, *[f"{LINK}$zkostenfrei"] * 2)
    marc2rdf("report", source, source, "-o", tmp_path / "report.html", *DAY)
    page.goto((tmp_path / "report.html").as_uri())
    page.locator("[data-action=accept]").click()
    assert figures(page) == true_figures([source, source], map=saved(page, tmp_path))
    assert figures(page)["uri"] == 2
