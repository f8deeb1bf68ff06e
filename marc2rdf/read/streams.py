"""Byte streams that can be looked into, that count what is read, and that end where they break."""

from collections.abc import Callable, Iterator
from typing import IO

HEAD_BYTES = 1 << 16


class Stream:
    """Reads from anything, seekable or not. A failure ends the stream and sets `broken`."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read
        self.position = 0  # of the next byte
        self._ahead = b""
        self.broken = False

    def head(self) -> bytes:
        """Return the next HEAD_BYTES or more, without consuming them."""
        while len(self._ahead) < HEAD_BYTES and (more := self._more(HEAD_BYTES)):
            self._ahead += more
        return self._ahead

    def read(self, size: int = HEAD_BYTES) -> bytes:
        """Return `size` bytes, or fewer at the end."""
        data, self._ahead = self._ahead[:size], self._ahead[size:]
        while len(data) < size and (more := self._more(size - len(data))):
            data += more
        self.position += len(data)
        return data

    def unread(self, data: bytes) -> None:
        """Put bytes back."""
        self._ahead = data + self._ahead
        self.position -= len(data)

    def chunks(self) -> Iterator[bytes]:
        """Yield all that is left."""
        return iter(self.read, b"")

    def _more(self, size: int) -> bytes:
        if self.broken:
            return b""
        try:
            return self._read(size)
        except Exception:  # each decompressor has errors of its own, with no common base
            self.broken = True
            return b""


class MeteredFile:
    """A file that reports the bytes read from it, and no more of them than it has."""

    def __init__(
        self, file: IO[bytes], size: int | None, progress: Callable[[int], None] | None
    ) -> None:
        self._file = file
        self._left = size
        self._progress = progress

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size)
        self._report(len(data))
        return data

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def seekable(self) -> bool:
        return self._left is not None

    def finish(self) -> None:
        """Report what was passed over."""
        self._report(self._left or 0)

    def _report(self, count: int) -> None:
        if self._left is not None:
            count = min(count, self._left)
            self._left -= count
        if count and self._progress:
            self._progress(count)
