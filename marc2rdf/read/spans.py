"""Parts of a plain file, by their place in it, so that another machine can read them itself."""

import os
import stat
import zlib
from typing import IO, NamedTuple

_CHECKED_BYTES = 1 << 10  # at the end of a span


class FileIdentity(NamedTuple):
    """Identifies one version of one file.

    The device is left out, since each machine numbers a shared file system in its own way.
    """

    inode: int
    size: int
    modified: int
    changed: int  # which the system sets on every write, and no program can set back

    @classmethod
    def of(cls, descriptor: int) -> "FileIdentity":
        status = os.fstat(descriptor)
        return cls(status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


class Span(NamedTuple):
    path: str
    identity: FileIdentity
    start: int
    size: int
    checksum: int

    def read(self) -> bytes | None:
        """Return the bytes, unless this machine has no such file or has another in its place."""
        try:
            if not os.path.isfile(self.path):  # noqa: PTH113 (opening a pipe would wait for ever)
                return None
            with open(self.path, "rb") as file:  # noqa: PTH123
                file.seek(self.start)
                data = file.read(self.size)
                is_same = FileIdentity.of(file.fileno()) == self.identity and len(data) == self.size
                return data if is_same and _checksum(data) == self.checksum else None
        except OSError:
            return None


class PlainFile(NamedTuple):
    """A regular file that is being read, in which other machines may find the same bytes."""

    path: str
    identity: FileIdentity

    @classmethod
    def of(cls, file: IO[bytes]) -> "PlainFile | None":
        is_plain = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        return (
            cls(os.path.realpath(file.name), FileIdentity.of(file.fileno())) if is_plain else None
        )

    def span(self, start: int, data: bytes) -> Span:
        return Span(self.path, self.identity, start, len(data), _checksum(data))


def _checksum(data: bytes) -> int:
    return zlib.crc32(data[-_CHECKED_BYTES:])
