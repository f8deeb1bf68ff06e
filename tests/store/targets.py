"""An embedded store or a real remote one, for tests that must hold for both."""

from tests.cli import marc2rdf
from tests.records import DAY, saved
from tests.store.embedded import held
from tests.store.remote_catalogue import graphs


class Target:
    def __init__(self, folder, catalogue=None):
        self.folder, self.catalogue = folder, catalogue
        self.to = catalogue.server.url if catalogue else folder / "store"

    def run(self, command, records, *flags):
        source = saved(self.folder, *records)
        return marc2rdf(command, source, "--to", self.to, "--as-of", DAY, *flags)

    def triples(self, base=""):
        """Return the triples whose subject starts with a base, as text."""
        if self.catalogue:
            names = (one for one in graphs(self.catalogue.server) if one.startswith("http"))
            found = {triple for graph in names for triple in self.catalogue.held(graph)}
        else:
            found = set(map(str, held(self.to)))
        return {triple for triple in found if triple.startswith(f"<{base}")}

    def has(self, text, base=""):
        return any(text in triple for triple in self.triples(base))
