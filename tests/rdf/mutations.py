"""Sound resources, and ways to break them."""

import random
from functools import cache

import marc2rdf
from marc2rdf.model.resource import BOOLEAN, IRI, NAME, NODE, TEXT, Resource, Rights
from marc2rdf.rdf.names import PROPERTIES
from tests.records import BY, DAY, EXAMPLE, OPEN

VALUES = [
    *((text, TEXT) for text in ("text", "", "506", "TEXT", "by", "link", BY)),
    *((iri, IRI) for iri in (BY, OPEN, "https://l.example/", BY.replace("http", "https"))),
    *(("2030-01-01", "xsd:date"), ("2030-02-31", "xsd:date"), ("2030", "xsd:gYear")),
    *(("30", "xsd:gYear"), ("2030-13", "xsd:gYearMonth"), ("true", BOOLEAN), ("maybe", BOOLEAN)),
    *(("texte", "@fr"), ("#506-1", NODE), ("#542-1", NODE), ("#none", NODE)),
    *((name, NAME) for name in ("Item", "Instance", "UsePolicy", "RightsStatus", "WillLend")),
]


def resources_of(source):
    results = marc2rdf.convert(source, as_of=DAY, describe=True, contacts=True)
    return [one._resource for one in results if one.status == "published"]


@cache
def examples():
    return resources_of(EXAMPLE)


def with_facts(resource, at, facts):
    """Return a resource whose node number `at` has other facts."""
    if at == 0:
        return Resource(resource.iri, tuple(facts), Rights((), resource.rights.nodes))
    nodes = list(resource.rights.nodes)
    nodes[at - 1] = nodes[at - 1][0], tuple(facts)
    return resource._replace(rights=Rights(resource.rights.summary, tuple(nodes)))


def mutants(count, seed):
    """Yield resources with one fact added, dropped, repeated or given another value."""
    chance = random.Random(seed)
    for number in range(count):
        resource = chance.choice(examples())
        at = chance.randrange(len(resource.nodes))
        facts = list(resource.nodes[at][1])
        place, value = chance.randrange(len(facts)), chance.choice(VALUES)
        facts[place : place + 1] = chance.choice(
            [
                [],
                [(facts[place][0], *value)],
                [facts[place], (facts[place][0], *value)],
                [facts[place], facts[place]],
                [facts[place], (chance.choice(list(PROPERTIES)), *value)],
            ]
        )
        yield with_facts(resource, at, facts)._replace(iri=f"urn:mutant:{number}")


def hybrids(count, seed):
    """Yield one resource's own facts with another's rights. Some have a fact copied or moved
    between the two, so that each half may be sound with a partner and unsound with the other."""
    chance = random.Random(seed)
    for number in range(count):
        own, rights = list(chance.choice(examples()).own), chance.choice(examples()).rights
        summary, stranger = list(rights.summary), chance.choice(examples())
        match chance.randrange(5):
            case 0:
                own.append(chance.choice(stranger.rights.summary))
            case 1:
                summary.append(chance.choice(stranger.own))
            case 2:
                own.append(summary.pop(chance.randrange(len(summary))))
            case 3:
                summary.append(own.pop(chance.randrange(len(own))))
        summary = tuple(fact for fact in summary if fact not in own)
        yield Resource(f"urn:hybrid:{number}", tuple(own), Rights(summary, rights.nodes))
