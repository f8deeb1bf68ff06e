"""Every flag as a key of marc2rdf.toml, and the warnings of flags that have no effect."""

import json

import pytest

from marc2rdf.cli import every_command
from marc2rdf.cli.config import keys_of
from tests.cli import marc2rdf
from tests.records import marc, saved
from tests.store.embedded import live, load, many


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, many(2))
    return tmp_path


def configure(folder, *lines):
    (folder / "marc2rdf.toml").write_text("\n".join(lines))


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("data-provider = “Example Library”", "straight quotation marks"),
        ("skip = [« 590 »]", "straight quotation marks"),
        ("{\\rtf1\\ansi base = 1}", "plain text"),
    ],
)
def test_what_an_editor_did_to_the_file_is_named(folder, line, advice):
    (folder / "marc2rdf.toml").write_text(line, "utf-8")
    ran = marc2rdf("convert", folder)
    assert (ran.code, advice in ran.err) == (2, True)


def test_a_file_that_an_editor_has_misnamed_is_pointed_out(folder):
    assert "rename it" not in marc2rdf("convert", folder).err
    (folder / "marc2rdf.toml.txt").write_text("describe = true")
    assert "marc2rdf.toml.txt is not read: rename it" in marc2rdf("convert", folder).err


def test_no_key_has_the_name_of_a_command():
    assert not {key for one in every_command().values() for key in keys_of(one)} & {
        *every_command()
    }


def test_a_flag_beats_a_table_which_beats_the_top(folder):
    configure(folder, 'format = "jsonld"', "port = 1", "[vocabulary]", 'format = "ntriples"')
    assert json.loads(marc2rdf("convert", "in.mrc").out)
    assert marc2rdf("vocabulary").out.startswith("<")
    assert marc2rdf("vocabulary", "--format", "turtle").out.startswith("@prefix")


def test_a_value_for_another_command_is_passed_over(folder):
    load(folder / "store", many(1))
    configure(folder, 'format = "jsonld"', "max-age = 1")
    ran = marc2rdf("status", "store")
    assert (ran.code, ran.out.split()[0]) == (1, "Status")


def test_a_key_can_stand_for_a_required_flag_and_be_switched_off(folder):
    load(folder / "sub-store", marc("540 ## $fCC0"))
    (folder / "etc").mkdir()
    configure(folder / "etc", 'to = "../sub-store"', "replace = true")
    call = "load", "in.mrc", "--config", "etc/marc2rdf.toml"
    assert (marc2rdf(*call, "--no-replace").code, len(live(folder / "sub-store"))) == (0, 3)
    assert (marc2rdf(*call).code, len(live(folder / "sub-store"))) == (0, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max-removal = 5", "did you mean 'max_removals'"),
        ("[serve]\nto = 'x'", "[serve]: 'to' is not an option"),
        ("[laod]\nto = 'x'", "did you mean 'load'"),
        ("sync = true", "under [sync]"),
        ("force = 'no'", "force must be true or false"),
        ("retries = true", "a whole number"),
        ("max-removals = 0.1", "max_removals must be text"),
        ("to = ['a', 'b']", "to must be text"),
        ("config = 'other.toml'", "not an option"),
    ],
)
def test_a_wrong_key_gets_one_line(folder, text, cause):
    configure(folder, text)
    ran = marc2rdf("load", "in.mrc", "--to", "store")
    assert (ran.code, ran.err.count("\n"), "marc2rdf.toml" in ran.err) == (2, 1, True)
    assert cause in ran.err


@pytest.mark.parametrize(
    ("call", "warning"),
    [
        ("serve store --cc-version 4 --id 001 --provider P", "--id, --cc-version have no effect"),
        ("convert in.mrc --graph urn:g", "--graph has no effect on turtle"),
        ("convert in.mrc --provider P -o a.nq --graph urn:g", "--provider has no effect on nquads"),
        ("convert in.mrc --follow-cache c", "--follow-cache has no effect"),
        ("load in.mrc --to store --retries 1", "--retries has no effect"),
        ("sync in.mrc --to store --set theses", "--set has no effect"),
        ("serve in.mrc --cc-version 4", ""),
        ("serve store", ""),
        ("convert in.mrc --format edm -o edm --provider P", ""),
    ],
)
def test_a_flag_with_no_effect_gets_a_warning(folder, monkeypatch, call, warning):
    monkeypatch.setattr("marc2rdf.serve.server.run_server", lambda *_: None)
    load(folder / "store", many(2))
    configure(folder, 'institution = "XxA"', "port = 0")
    ran = marc2rdf(*call.split())
    warnings = [line[: len(warning)] for line in ran.err.splitlines() if "no effect" in line]
    assert (ran.code < 2, warnings) == (True, [warning] if warning else [])
