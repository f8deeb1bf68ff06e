"""pyshacl's verdict on each form. Those that pass are kept in the user's cache folder.

The file's name is a hash of all that a verdict depends on, so no other shapes, code or validator
ever read it. It holds nothing of any record. If it cannot be read or written, pyshacl is asked.
"""

import json
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from hashlib import blake2b
from importlib import metadata
from pathlib import Path
from tempfile import NamedTemporaryFile

from platformdirs import user_cache_path

from marc2rdf.rdf.forms import Forms
from marc2rdf.vocabulary.files import SHAPES

_MOST = 20_000
_SETS = ("counted", "bound", "classed", "listed_text")


class Verdicts(dict[Hashable, bool | None]):
    """Whether each form passes, or None if pyshacl has not seen it."""

    def __init__(self, forms: Forms, path: Path | None = None, passed: Iterable[str] = ()) -> None:
        self.forms, self._path, self._passed = forms, path, set(passed)

    @classmethod
    def read(cls, path: Path) -> "Verdicts | None":
        try:
            kept = json.loads(path.read_bytes())
            sets = {name: frozenset(kept["forms"][name]) for name in _SETS}
            return cls(Forms(**kept["forms"] | sets), path, kept["passed"])
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def __missing__(self, form: Hashable) -> bool | None:
        if len(self) > _MOST:
            self.clear()
        return self.setdefault(form, _digest(form) in self._passed or None)

    def add(self, verdicts: Mapping[Hashable, bool]) -> None:
        self.update(verdicts)
        new = {_digest(form) for form, passed in verdicts.items() if passed}
        self._passed = new if len(self._passed) > _MOST else self._passed | new
        if new and self._path:
            with suppress(OSError):
                self._write(self._path)

    def _write(self, path: Path) -> None:
        others = self.read(path)  # workers share the file
        if others is not None and len(others._passed) <= _MOST:
            self._passed |= others._passed
        text = json.dumps({"forms": asdict(self.forms), "passed": self._passed}, default=sorted)
        path.parent.mkdir(parents=True, exist_ok=True)
        with NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
            try:
                file.write(text)
                file.close()
                Path(file.name).replace(path)
            finally:
                Path(file.name).unlink(missing_ok=True)


def cache_file(shapes: str, warnings: bool) -> Path | None:
    """Return the file for one of our files of shapes, or None if what it depends on is unknown."""
    try:
        sources = [SHAPES.with_stem(shapes), *sorted(Path(__file__).parent.glob("*.py"))]
        versions = " ".join(map(metadata.version, ("pyshacl", "rdflib", "pyoxigraph")))
        content = b"".join([f"{versions} {warnings}".encode(), *map(Path.read_bytes, sources)])
        folder = user_cache_path("marc2rdf", appauthor=False) / "verdicts"
    except (OSError, ImportError, RuntimeError):
        return None
    name = f"{blake2b(content, digest_size=16).hexdigest()}.json"
    return folder / name if sources[1:] and folder.is_absolute() else None


def _digest(form: Hashable) -> str:
    return blake2b(_spelt(form).encode(), digest_size=16).hexdigest()


def _spelt(form: Hashable) -> str:
    """Like repr, but the same in every process."""
    if isinstance(form, frozenset):
        return f"{{{','.join(sorted(map(_spelt, form)))}}}"
    return f"({','.join(map(_spelt, form))})" if isinstance(form, tuple) else repr(form)
