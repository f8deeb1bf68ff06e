"""The convert command, as a user meets it."""

import csv
import gzip
import json
import os
import re

import pytest

from tests.cli import COMMAND, in_subprocess, marc2rdf
from tests.records import BASE, BY, DAY, DELETED, EXAMPLE, marc, oai_page, saved

LICENSED = marc("540 ## $fCC BY 4.0")
BROKEN = LICENSED[:40] + b"\x1d"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_record_is_counted_once(tmp_path):
    others = [marc(id="r2"), marc("506 1# $aX", id="r3", leader=DELETED), LICENSED, BROKEN]
    source = saved(tmp_path, LICENSED, *others, marc("540 ## $fCC0"))
    ran = marc2rdf("convert", source, "--stats", "stats.json", "--as-of", DAY)
    assert ran.code == 1
    assert "in.mrc, record 5:" in ran.err
    assert json.loads((tmp_path / "stats.json").read_text()) == {
        "read": 5,
        "published": 2,
        "without_rights": 1,
        "skipped": 2,
        "withheld": 0,
        "unreadable": 1,
        "as_of": DAY,
        "skipped_as": {"duplicate": 1, "deleted": 1, "suppressed": 0, "authority": 0},
        "deleted_headers": 0,
        "with_uri": 2,
        "terms": {BY: 1, "http://creativecommons.org/publicdomain/zero/1.0/": 1},
        "findings": {"duplicate-id": 2, "unreadable": 1},
    }
    records = re.findall(r"^<([^#>]*)> a", ran.out, re.MULTILINE)
    assert re.fullmatch(rf"{BASE}r1 {BASE}r1~[0-9a-f]{{16}}", " ".join(records))


@pytest.mark.parametrize("content", [None, b"", b"Dear colleague,\n", b"%PDF-1.4\x00\x01", BROKEN])
def test_a_missing_empty_or_foreign_file_gets_one_line_and_the_output_stays(tmp_path, content):
    if content is not None:
        saved(tmp_path, content)
    (tmp_path / "out.ttl").write_text("before")
    ran = marc2rdf("convert", "in.mrc", "-o", "out.ttl")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert "in.mrc" in ran.err
    assert (tmp_path / "out.ttl").read_text() == "before"
    assert not list(tmp_path.glob(".*"))
    assert marc2rdf("convert", "in.mrc").out == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--as-of", "June"], "YYYY-MM-DD"),
        (["--base", "records/"], "absolute IRI"),
        (["--base", "https://l.example/#"], "#"),
        (["--graph", "a b"], "absolute IRI"),
        (["--id", "035"], "035a"),
        (["--id", "542d"], "confidential"),
        (["--cc-version", "5.0"], "4.0"),
        (["--jobs", "0"], "1 or more"),
        (["--shapes", "none.ttl"], "none.ttl"),
        (["--config", "none.toml"], "none.toml"),
        (["-o", "in.mrc"], "holds catalogue records"),
        (["-o", "a", "--stats", "a"], "same file"),
        (["-o", "no/folder.ttl"], "no folder"),
        (["-o", "a.zip"], "--format edm"),
        (["out.ttl"], "needs -o"),
        (["-o", "."], "cannot write"),
    ],
)
def test_a_wrong_call_gets_one_line(tmp_path, arguments, cause):
    ran = marc2rdf("convert", saved(tmp_path, LICENSED), *arguments)
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert cause in ran.err


@pytest.mark.parametrize(
    ("flag", "content", "cause"),
    [
        ("-o", LICENSED, "holds catalogue records"),
        ("--stats", oai_page(("oai:x:1", "a", ["540 ## $aX"])), "holds catalogue records"),
        ("--findings", b"phrase,uri\nAsk.,InC\n", "--map"),
    ],
)
def test_a_mixed_up_name_costs_no_file(tmp_path, flag, content, cause):
    precious = saved(tmp_path, content, name="precious")
    ran = marc2rdf("convert", EXAMPLE, flag, precious)
    assert (ran.code, cause in ran.err, precious.read_bytes()) == (2, True, content)


def test_notices_of_what_may_be_a_slip(tmp_path):
    (tmp_path / "map.csv").write_text("phrase,uri\nAsk.,\n")
    source = saved(tmp_path, oai_page(("oai:x:1", "a", ["540 ## $aX"]), ("oai:x:2", "", [])))
    ran = marc2rdf("convert", source, "--base", "https://l.example/record", "--map", "map.csv")
    for notice in ("Read 1 record:", "1 deleted OAI-PMH header", "maps nothing", "/record123"):
        assert notice in ran.err


def test_warnings_fail_only_a_strict_run(tmp_path):
    source = saved(tmp_path, marc("540 ## $fCC BY"))
    assert [marc2rdf("convert", source, *flag).code for flag in ([], ["--strict"])] == [0, 1]


def test_findings_as_json_lines_and_as_csv_that_runs_nothing(tmp_path):
    source = saved(tmp_path, LICENSED, marc("540 ## $aAsk first.", id="=1+1"))
    for name in ("f.jsonl", "f.csv"):
        marc2rdf("convert", source.name, "--findings", name)
    finding = json.loads((tmp_path / "f.jsonl").read_text())
    assert list(finding.values())[:6] == ["in.mrc", 2, "=1+1", "540", "unresolved", "info"]
    [row] = csv.DictReader((tmp_path / "f.csv").read_text().splitlines())
    assert row == finding | {"position": "2", "record": "'=1+1", "suggestion": ""}


def test_the_configuration_file_gives_way_to_flags(tmp_path):
    source = saved(tmp_path, marc("035 ## $a(X)7", "540 ## $fCC BY$5XxA"))
    settings = 'base = "urn:a:"\nid = "035a"\ninstitution = ["xxa"]\ncc-version = 4.0\n'
    (tmp_path / "marc2rdf.toml").write_text(f"{settings}as_of = 2020-01-01\nstrict = true\n")
    ran = marc2rdf("convert", source)
    assert "<urn:a:%28X%297> a" in ran.out
    assert f"dcterms:license <{BY}>" in ran.out
    assert "2020-01-01" in ran.err
    assert "<urn:a:r1> a" in marc2rdf("convert", source, "--id", "001").out


@pytest.mark.parametrize(
    ("text", "cause"),
    [("bsae = 'x'", "did you mean 'base'"), ("describe = 'no'", "true or false"), ("a b", "TOML")],
)
def test_a_wrong_configuration_file_is_named(tmp_path, text, cause):
    (tmp_path / "marc2rdf.toml").write_text(text)
    ran = marc2rdf("convert", EXAMPLE)
    assert ran.code == 2
    assert cause in ran.err


def test_a_compressed_output_has_the_same_bytes_every_time(tmp_path):
    for name in ("a.nt.gz", "b.nt.gz", "c.nt"):
        marc2rdf("convert", EXAMPLE, "-o", name, "--as-of", DAY)
    first, second, plain = (path.read_bytes() for path in sorted(tmp_path.iterdir()))
    assert first == second
    assert gzip.decompress(first) == plain


def test_a_pipe_works_in_any_locale():
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    ran = in_subprocess("convert", "-", input=marc("540 ## $aAccès 自由"), env=ascii_only)
    assert (ran.code, '"Accès 自由"' in ran.out) == (0, True)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_a_progress_bar(tmp_path):
    import pty
    import subprocess

    ours, theirs = pty.openpty()
    terminal = os.environ | {"TERM": "xterm"}
    subprocess.run([*COMMAND, "convert", EXAMPLE, "-o", "a.ttl"], stderr=theirs, env=terminal)
    shown = os.read(ours, 1 << 16)
    assert b"Reading" in shown
    assert "Reading" not in marc2rdf("convert", EXAMPLE).err


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("*lom*", "cannot write out.ttl: File too large"),
        ("*", "cannot keep the holdings in a temporary file: disk I/O error"),
    ],
)
def test_a_full_disk_leaves_the_output_as_it_was(tmp_path, files, message):
    import resource

    (tmp_path / "out.ttl").write_text("before")
    ran = in_subprocess(
        *("convert", *EXAMPLE.glob(files), "-o", "out.ttl"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (ran.code, ran.err) == (2, f"marc2rdf: {message}\n")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]
