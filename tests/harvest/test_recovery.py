"""After a bad night at the provider, the next harvest that succeeds lacks nothing."""

import re
from datetime import timedelta

import pytest

from tests.cli import marc2rdf
from tests.harvest.providers import Library, marcxml, notes
from tests.servers import reply, serving

JUNK = [
    "<html><body>Database error</body></html>",
    "Try again later",
    marcxml("a")[:48] + "</record>",
]


@pytest.fixture
def provider():
    library = Library(page_size=2)
    for name in "abcd":
        library.save(name, marcxml(name, "old"))
    library.new_day()
    with serving(library) as server:
        library.url = server.url
        yield library


def test_a_clock_that_was_far_ahead_costs_one_whole_harvest(provider, harvest, output):
    provider.new_day(ahead=timedelta(days=365))
    harvest("--incremental")
    provider.save("a", marcxml("a", "new"))
    provider.new_day()
    assert "clock has gone back" in harvest("--incremental").err
    assert notes(output)["a"] == "new"
    provider.new_day()
    assert "gone back" not in harvest("--incremental").err and "from" in provider.lists[-1]


def test_a_clock_that_was_hours_ahead_is_told_by_our_own(provider, harvest, output):
    provider.new_day(ahead=timedelta(hours=12))
    harvest("--incremental")
    provider.save("a", marcxml("a", "new"))
    # In the file, a day goes by on our clock too.
    day_before = lambda lead: f'lead="{int(lead[1]) + 86400}"'  # noqa: E731
    output.write_text(re.sub(r'lead="(-?\d+)"', day_before, output.read_text()))
    provider.new_day()
    harvest("--incremental")
    assert notes(output)["a"] == "new" and "from" in provider.lists[-1]


@pytest.mark.parametrize("flags", [[], ["--incremental"]])
def test_a_list_that_is_resumed_next_day_is_brought_up_to_date(provider, harvest, output, flags):
    provider.on_page = lambda: reply(status=503)
    assert harvest("--retries", 0, *flags).code == 2
    provider.on_page = lambda: None
    provider.save("a", marcxml("a", "new"))
    provider.save("b", None)
    provider.new_day()
    assert "resumed" in harvest(*flags).err
    assert notes(output) == {"a": "new", "c": "old", "d": "old"}


@pytest.mark.parametrize("junk", JUNK)
@pytest.mark.parametrize("single", [True, False])
def test_an_unreadable_record_is_named_and_asked_for_again(provider, harvest, output, junk, single):
    provider.gives_single_records = single
    harvest("--incremental")
    provider.save("a", junk)
    for _ in range(2):
        provider.new_day()
        assert "such as oai:x:a. Each harvest asks" in harvest("--incremental").err
    provider.records["a"] = provider.records["a"][0], marcxml("a", "new")  # with no new datestamp
    provider.new_day()
    assert "such as" not in harvest("--incremental").err
    assert notes(output)["a"] == "new"


def test_an_unreadable_record_that_is_deleted_blocks_nothing(provider, harvest, output, tmp_path):
    for metadata in (JUNK[0], None):
        provider.save("a", metadata)
        provider.new_day()
        harvest("--incremental")
    assert marc2rdf("sync", output, "--to", tmp_path / "store").code == 0
