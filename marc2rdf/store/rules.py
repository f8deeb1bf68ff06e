"""Which rules resolved a stored record. Many versions of the rules share one release number."""

import hashlib
from functools import cache
from pathlib import Path

from marc2rdf.version import __version__
from marc2rdf.vocabulary.files import SHAPES, VOCABULARIES

# These packages have no say in what a record publishes.
_NO_RULES = frozenset(
    {"cli", "enrich", "explain", "harvest", "language", "report", "serve", "store"}
)


@cache
def rules_version() -> str:
    """Return the release, and a digest of all code and data that lead from a record to its RDF."""
    package = Path(__file__).parents[1]
    files = [
        one
        for one in package.glob("*/**/*.py")
        if _NO_RULES.isdisjoint(one.relative_to(package).parts)
    ]
    files += [SHAPES, *(one for one in VOCABULARIES.rglob("*.*") if one.suffix != ".md")]
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return f"{__version__}+{hashlib.sha256(b''.join(digests)).hexdigest()[:8]}"


def other_rules(version: str) -> str:
    """Say what resolved a record, unless today's rules did."""
    release = version.partition("+")[0]
    if release != __version__:
        return f"by release {release}" if release else "by an older release"
    return "" if version == rules_version() else f"by other rules of release {release}"
