"""MARC 21, UNIMARC and MAB share their syntaxes, and give the same tags other meanings."""

import re
from collections.abc import Collection

from marc2rdf.errors import UnreadableError
from marc2rdf.model.message import Message

MAB = Message("this is MAB, not MARC 21, and its 540 is an ISBN; export the records as MARC 21")
MAB_LEADER = r"\d{5}[a-z ]M2\.0"
_MAB_LEADER = re.compile(MAB_LEADER)


def is_unimarc(leader: str, tags: Collection[str]) -> bool:
    """Judge by the tags that only one of the formats defines. Raises UnreadableError for MAB."""
    if _MAB_LEADER.match(leader):
        raise UnreadableError(MAB)
    if "245" in tags:
        return False
    if "008" not in tags and ("331" in tags or ("002" in tags and "030" in tags)):
        raise UnreadableError(MAB)
    if "200" in tags:
        return True
    return "008" not in tags and (
        "101" in tags or "801" in tags or ("371" in tags and leader.endswith("450 "))
    )
