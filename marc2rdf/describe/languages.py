"""Language codes as BCP 47 tags, and the language of a text as far as its record supports one."""

import re
from collections import Counter
from functools import cache, lru_cache

from marc2rdf.describe.words import description_table

_CODE = re.compile(r"[a-z]{2,3}(?:-[a-z]{4})?(?:-(?:[a-z]{2}|[0-9]{3}))?(?![a-z0-9])")
_NO_LANGUAGE = re.compile(r"und|zxx|mis|q[a-t][a-z]")
_LATIN = re.compile("[A-Za-zÀ-ɏ]")
_OTHER_SCRIPT = re.compile("[\u0370-\u1cff\u1f00-\u1fff\u3040-\u9fff\uac00-\ud7af]")
_SAMPLE = 300  # characters that show a text's script and language


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Return `fr-CA` for `fra-CA`, and an empty string for a private or unknown code."""
    match = _CODE.match(code.strip().rsplit("/", 1)[-1].lower().replace("_", "-"))
    if not match or _NO_LANGUAGE.match(match[0]):
        return ""
    import langcodes  # slow to load, and plain MARC never needs it

    try:
        tag = langcodes.standardize_tag(match[0])
    except ValueError:
        return ""
    return tag if langcodes.tag_is_valid(tag) else ""


def tag_for(text: str, expected: str, others: tuple[str, ...] = ()) -> str:
    """Return the tag of a text that its record leads us to expect in one language.

    Its small words may show that it is in one of the `others`, or in none of them. Romanised text
    gets its script too.
    """
    if expected == "mul" or not (expected or others):
        return ""
    text = text[:_SAMPLE]
    if not text.isascii() and 2 * len(_OTHER_SCRIPT.findall(text)) > len(_LATIN.findall(text)):
        fitting = [tag for tag in (expected, *others) if tag and not _is_in_latin(tag)]
        return fitting[0] if len(set(fitting)) == 1 else ""
    telling = _languages_by_word().keys() & text.lower().split()
    if not (expected and _is_in_latin(expected)):  # "no" and "i" are romanised words too
        telling = {word for word in telling if len(word) > 2 or word == "of"}
    if telling:
        likely = _likeliest(frozenset(telling))
        expected = next((tag for tag in (expected, *others) if tag in likely), "")
    return expected if not expected or _is_in_latin(expected) else f"{expected}-Latn"


@lru_cache(maxsize=4096)
def _likeliest(words: frozenset[str]) -> list[str]:
    counts = Counter([tag for word in words for tag in _languages_by_word()[word]])
    most = max(counts.values())
    return [tag for tag, count in counts.items() if count == most]


@cache
def _languages_by_word() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for tag, words in description_table("small_words").items():
        for word in words.split():
            found.setdefault(word, []).append(tag)
    return found


@lru_cache(maxsize=1024)
def _is_in_latin(tag: str) -> bool:
    import langcodes

    return langcodes.Language.get(tag).maximize().script == "Latn"
