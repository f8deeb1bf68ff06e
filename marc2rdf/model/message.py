"""English text that remembers how it was made, so that it can be translated later."""

from collections.abc import Iterable
from typing import Self


class Message(str):
    """A string in English, with the template and the arguments that it was made from.

    The template identifies the message in the gettext catalogues, so write it as a literal with
    named placeholders: `Message("{date} has passed.", date=day)`. An argument that is a Message is
    translated too. Any other is copied as it is.
    """

    __slots__ = ("arguments", "template")
    template: str
    arguments: dict[str, object]

    def __new__(cls, template: str, /, **arguments: object) -> Self:
        self = super().__new__(cls, template.format_map(arguments) if arguments else template)
        self.template, self.arguments = template, arguments
        return self


AND, OR, COMMA = Message(" and "), Message(" or "), Message(", ")


def joined(separator: Message, parts: Iterable[str]) -> Message:
    """Like `separator.join(parts)`, but the separator and each part can still be translated."""
    named = {f"part{at}": part for at, part in enumerate(parts)}
    template = "{separator}".join(f"{{{name}}}" for name in named)
    return Message(template, separator=separator, **named)


def as_message(text: str) -> Message:
    """Return a Message as it is, and any other text as a Message without arguments."""
    return text if isinstance(text, Message) else Message(text)
