"""A load that is killed, or runs out of disk, leaves the store as it was or fully updated."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.cli import in_subprocess, marc2rdf
from tests.records import DAY, saved
from tests.store.embedded import converted, held, load, many

# Runs a load, and kills it as soon as a function has returned for the first time.
KILLING = """
import os, pkgutil, sys, psutil
from marc2rdf import cli
owner, name = sys.argv[1].rsplit(".", 1)
owner = pkgutil.resolve_name(f"marc2rdf.store.{owner}")
real = getattr(owner, name)
setattr(owner, name, lambda *given, **named: (real(*given, **named), psutil.Process().kill()))
cli.run(sys.argv[2:])
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    store = tmp_path_factory.mktemp("original") / "store"
    load(store, many(60))
    return store


@pytest.mark.parametrize(
    ("point", "changed", "done"),
    [
        ("writing.Writer.put", 60, False),
        ("graphs.lines", 60, False),
        ("graphs.build", 60, False),
        ("graphs.os.link", 3, False),
        ("graphs.amend", 3, False),
        ("writing.Writer.commit", 3, True),
    ],
)
def test_a_killed_load(tmp_path, original, point, changed, done):
    store = shutil.copytree(original, tmp_path / "store")
    source = saved(tmp_path, many(changed, "506 1# $aNew."))
    call = ["load", source, "--to", store, "--as-of", DAY]
    assert subprocess.run([sys.executable, "-c", KILLING, point, *call]).returncode not in (0, 1, 2)
    after_kill = held(store)
    assert marc2rdf(*call).code == 0
    assert converted(source) <= held(store) != held(original)
    assert after_kill == held(store if done else original)


@pytest.mark.parametrize(
    "point", ["early_graph.EarlyGraphBuild.add", "early_graph.EarlyGraphBuild.hand_over"]
)
def test_a_killed_first_load_leaves_no_half_store(tmp_path, point):
    call = ["load", saved(tmp_path, many(3)), "--to", tmp_path / "store", "--as-of", DAY]
    subprocess.run([sys.executable, "-c", KILLING, point, *call])
    assert "has completed" in marc2rdf("query", tmp_path / "store", "ASK {}").err
    assert marc2rdf(*call).code == 0
    assert held(tmp_path / "store") == converted(call[1])


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
@pytest.mark.parametrize(("room", "changed"), [(10_000, 60), (60_000, 3), (100_000, 60)])
def test_a_full_disk(tmp_path, original, room, changed):
    import resource

    store = shutil.copytree(original, tmp_path / "store")
    ran = in_subprocess(
        *("load", saved(tmp_path, many(changed, "506 1# $aNew.")), "--to", store),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert ran.code == 2
    assert ran.err.splitlines()[-1].startswith("marc2rdf: cannot change the store")
    assert held(store) == held(original)
