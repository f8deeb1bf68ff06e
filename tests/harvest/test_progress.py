"""What a terminal shows during a harvest."""

import os
import subprocess

import pytest

from tests.cli import COMMAND
from tests.harvest.providers import Library, marcxml
from tests.servers import serving


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_the_bar_comes_before_the_first_page(tmp_path):
    library = Library()
    library.save("a", marcxml("a"))
    ours, theirs = os.openpty()
    with serving(library) as server, os.fdopen(ours, "rb") as terminal:
        call = [*COMMAND, "harvest", server.url, "-o", tmp_path / "a.xml"]
        with subprocess.Popen(call, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
            os.close(theirs)
            shown = b""
            while b"Harvested" not in shown:
                shown += terminal.readline()
    order = [b"Harvesting", b"0/?", b"Harvested 1 record"]
    assert sorted(order, key=shown.index) == order
