"""What is said of a store as a whole. The server works it out once after each load."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from marc2rdf.language import Language, language
from marc2rdf.model.options import Collection, Dataset, Export
from marc2rdf.options.tables import collections_of, dataset_of
from marc2rdf.store.memory import SavedOptions
from marc2rdf.store.reader import StoreReader


class Overview(NamedTuple):
    counts: Counter[tuple[str, str]]  # as `StoreReader.counts` gives them
    collections: dict[str, str]  # each one's title, by its name
    given: Dataset
    library: str
    graphs: Mapping[str, "Overview"] = {}  # what each graph says of itself, if they differ

    def of_graph(self, graph: str) -> "Overview":
        return self.graphs.get(graph, self)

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


def overview_of(reader: StoreReader, dataset: Dataset) -> Overview:
    """The whole has the server's `dataset`, or else only what all the graphs agree on."""
    counts = reader.counts()
    # A collection may no longer be declared, while not all its records have been loaded again.
    specs = sorted(spec for kind, spec in counts if kind == "set")
    names = [spec.partition(":")[2] for spec in specs if spec.startswith("collection:")]
    graphs, titles = {}, dict[str, list[str]]()
    for memory in reversed(reader.memories()):
        own = {one.name: one.title for one in collections_in(memory)}
        for name, title in own.items():
            titles.setdefault(name, []).append(title)
        given = dataset_of(memory.values.get("dataset", {}))
        library = _library(reader.export(memory.graph), given)
        graphs[memory.graph] = Overview(
            counts, dict(zip(names, names, strict=True)) | own, given, library
        )
    collections = {
        name: " / ".join(dict.fromkeys(titles.get(name, [name]))) for name in [*titles, *names]
    }
    if not any(dataset):
        dataset = Dataset(*map(_agreed, zip(*(one.given for one in graphs.values()), strict=True)))
    library = _agreed(_library(export, dataset) for export in reader.exports().values())
    differ = any(one[1:] != next(iter(graphs.values()))[1:] for one in graphs.values())
    return Overview(counts, collections, dataset, library, graphs if differ else {})


def collections_in(memory: SavedOptions) -> tuple[Collection, ...]:
    return collections_of(memory.values.get("collection", []))


def _library(export: Export, dataset: Dataset) -> str:
    return export.data_provider or dataset.publisher or export.provider


def _agreed(values: Iterable[str]) -> str:
    different = set(values)
    return different.pop() if len(different) == 1 else ""
