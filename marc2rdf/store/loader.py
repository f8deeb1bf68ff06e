"""Running `bulk` as a process of its own, so that loading goes on beside other work."""

import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

from marc2rdf.store import bulk
from marc2rdf.store.progress import Progress

_PHASE = "Building the graph"
# With one arena, glibc does not keep 150 MB for idle threads. The others make the loader quicker.
_ALLOCATOR = ("arena_max=1", "hugetlb=1", "tcache_count=0", "mxfast=0")
_TUNABLES = ":".join(f"glibc.malloc.{setting}" for setting in _ALLOCATOR)


class Loader:
    def __init__(self, target: Path) -> None:
        self._target = target
        self._files: list[Path] = []
        self._process = subprocess.Popen(
            [sys.executable, "-P", bulk.__file__, target],
            bufsize=0,
            env=os.environ | {"GLIBC_TUNABLES": _TUNABLES},
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for this process, which then ends the loader
        )

    def feed(self, part: Iterable[bytes]) -> None:
        """Hand on some N-Quads. They wait on disk until the loader is ready for them."""
        self._files.append(file := self._target / f"part-{len(self._files)}.nq")
        with file.open("wb", buffering=1 << 16) as stream:
            stream.writelines(part)
        self._tell(file.name)

    def end_input(self) -> None:
        self._tell("")

    def wait(self, progress: Progress) -> None:
        size = len(self._files) + 1
        while self._process.poll() is None:
            progress(_PHASE, sum(not file.exists() for file in self._files), size)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(0.5)
        if self._process.returncode:
            raise self._failure()
        progress(_PHASE, size, size)

    def close(self) -> None:
        with self._process:
            self._process.kill()

    def _tell(self, line: str) -> None:
        try:
            cast(IO[bytes], self._process.stdin).write(f"{line}\n".encode())
        except OSError:
            raise self._failure() from None

    def _failure(self) -> OSError:
        said = cast(IO[bytes], self._process.stderr).read().decode(errors="replace").strip()
        return OSError(said.rpartition("\n")[2] or "its loader died, perhaps for want of memory")
