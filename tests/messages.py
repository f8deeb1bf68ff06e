"""`make messages`: brings each gettext catalogue up to date with the messages in the source."""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po
from rdflib import SH

from marc2rdf.language import CODES, FOLDER, english_labels, forms_of, read_catalogue
from marc2rdf.rdf.shacl import our_shapes

PACKAGE = FOLDER.parent
# The arguments of each function that are messages, as xgettext has them.
KEYWORDS = {"Message": None, "_": None, "gettext": None, "ngettext": (1, 2)}
KEYWORDS["pgettext"] = ((1, "c"), 2)
EXTRACTORS = {".py": "python", ".html": "jinja2.ext:babel_extract", ".js": "javascript"}
OPTIONS = {"template_string": True, "parse_template_string": True, "silent": "false"}
# Nothing in the header changes from one update to the next, so that branches merge.
HEADER = """\
# Run `make messages` to add new messages and drop unused ones. Then fill each empty msgstr.
msgid ""
msgstr ""
"Language: {code}\\n"
"Plural-Forms: {plural_forms}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""

Key = tuple[str | None, str | tuple[str, ...]]  # a context, and a message or its two forms


def messages_in(path: Path) -> Iterator[Key]:
    """A script's messages have a context, so that its page can be given just those."""
    for _, text, _, context in extract_from_file(
        EXTRACTORS[path.suffix], path, KEYWORDS, options=OPTIONS
    ):
        if path.suffix == ".js":
            context = f"{path.relative_to(PACKAGE).parts[0]} script"
        yield context, text


def messages_in_use() -> set[Key]:
    sources = (path for path in PACKAGE.rglob("*") if path.suffix in EXTRACTORS)
    found = {key for path in sources for key in messages_in(path)}
    for name, table in english_labels().items():
        found |= {(name, text) for value in table.values() for text in forms_of(value)}
    return found | {(None, str(text)) for text in our_shapes().objects(None, SH.message)}


def updated(code: str, messages: set[Key]) -> str:
    """Return the text of a catalogue that has exactly these messages, in their sorted order."""
    old, new = read_catalogue(code), Catalog(code)
    new.mime_headers = old.mime_headers  # for the number of plural forms
    for context, text in sorted(messages, key=lambda key: (key[0] or "", forms_of(key[1]))):
        known = old.get(text, context)
        known = known if known and known.id == text else None
        entry = new.add(text, known and known.string, context=context)
        entry.flags = {"fuzzy"} if known and known.fuzzy else set()
        entry.user_comments = known.user_comments if known else []
    written = io.BytesIO()
    write_po(written, new, width=0, no_location=True, omit_header=True)
    header = HEADER.format(code=code, plural_forms=old.plural_forms)
    return header + written.getvalue().decode().rstrip() + "\n"


def untranslated(code: str) -> list[str]:
    entries = (entry for entry in read_catalogue(code) if entry.id)
    return [str(one.id) for one in entries if one.fuzzy or not all(forms_of(one.string))]


if __name__ == "__main__":
    in_use = messages_in_use()
    for code in CODES[1:]:
        (FOLDER / f"{code}.po").write_text(updated(code, in_use), "utf-8")
        for message in untranslated(code):
            print(f"{code}.po has no translation of: {message}", file=sys.stderr)
