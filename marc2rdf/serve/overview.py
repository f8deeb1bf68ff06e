"""What is said of a store as a whole. The server works it out once after each load."""

from collections import Counter
from typing import NamedTuple

from marc2rdf.language import Language, language
from marc2rdf.model.options import Collection, Dataset
from marc2rdf.options.tables import collections_of, dataset_of
from marc2rdf.store.ledger import Ledger


class Overview(NamedTuple):
    counts: Counter[tuple[str, str]]  # as `Ledger.counts` gives them
    collections: dict[str, str]  # each one's title, by its name
    given: Dataset
    library: str

    def dataset(self, spoken: Language | None = None) -> Dataset:
        """Return [dataset], with our own words for those that it leaves out."""
        _, given, library = (spoken or language()).gettext, self.given, self.library
        title = _("Rights in the catalogue")
        if library:
            title = _("Rights in the catalogue of {library}", library=library)
        return given._replace(
            title=given.title or title,
            description=given.description
            or _(
                "Who may read each item in the catalogue, and how it may be reused, "
                "as the library’s records state it."
            ),
            publisher=given.publisher or library,
        )


def overview_of(ledger: Ledger, dataset: Dataset) -> Overview:
    counts, export = ledger.counts(), ledger.export()
    titles = {one.name: one.title for one in collections_in(ledger)}
    for kind, spec in sorted(counts):
        if kind == "set" and spec.startswith("collection:"):
            name = spec.partition(":")[2]
            titles.setdefault(name, name)  # no longer declared, and not all loaded again yet
    if not any(dataset):
        tables = (memory.values.get("dataset") for memory in ledger.memories())
        dataset = dataset_of(next(filter(None, tables), {}))
    library = export.data_provider or dataset.publisher or export.provider
    return Overview(counts, titles, dataset, library)


def collections_in(ledger: Ledger) -> list[Collection]:
    """Return those of every graph, the latest last."""
    tables = [memory.values.get("collection", []) for memory in reversed(ledger.memories())]
    return [one for some in tables for one in collections_of(some)]
