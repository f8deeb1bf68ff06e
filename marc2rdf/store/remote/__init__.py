"""A store elsewhere, fed by the SPARQL 1.1 Update and Graph Store protocols."""

from marc2rdf.store.remote.endpoints import Endpoints

__all__ = ["Endpoints"]
