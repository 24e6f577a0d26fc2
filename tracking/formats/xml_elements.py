"""XML as a stream of elements with their lines, in constant memory and without entities."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, NoReturn
from xml.parsers import expat

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.text import BLOCK, text_blocks

_LONGEST_TEXT = 200
_LONGEST_TAG = 8 * BLOCK


@dataclass(slots=True)
class Element:
    """An element that knows its ancestors, but not its children."""

    tag: str
    attributes: dict[str, str]
    parent: "Element | None"
    source: str
    line: int
    text: str = ""
    """Only its start."""

    def ancestors(self, *tags: str) -> "list[Element] | None":
        """The parent, its parent and so on, if they have these tags."""
        found, element = [], self.parent
        for tag in tags:
            if element is None or element.tag != tag:
                return None
            found.append(element)
            element = element.parent
        return found

    def number(self, attribute: str) -> float:
        """An attribute that must be there, and a number."""
        if attribute not in self.attributes:
            self.refuse(f"<{self.tag}> has no {attribute}")
        return self.to_number(self.attributes[attribute], attribute)

    def to_number(self, text: str, title: str) -> float:
        """Some of the element's text as a number."""
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            self.refuse(f"{title} is {text[:40]!r}, which is not a number")
        return value

    def refuse(self, cause: str) -> NoReturn:
        """Raise an error that points at the element."""
        raise InputError(f"{self.source}, line {self.line}: {cause}.")


def elements(file: IO[bytes], name: str) -> Iterator[Element]:
    """The root when it opens, then every element when it closes."""
    parser, bounds = expat.ParserCreate(), limits()
    opened: list[Element] = []
    ready: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, opened[-1] if opened else None, name, parser.CurrentLineNumber)
        if not opened:
            ready.append(element)
        opened.append(element)
        if len(opened) > bounds.xml_depth:
            bounds.check("xml_depth", len(opened), f"{name}, line {element.line}, nested elements")

    def characters(text: str) -> None:
        if len(opened[-1].text) < _LONGEST_TEXT:
            opened[-1].text += text[:_LONGEST_TEXT]

    def declaration(*_: object) -> None:
        raise InputError(
            f"{name}, line {parser.CurrentLineNumber}: XML entities and attribute lists are not read."
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: ready.append(opened.pop())
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.AttlistDeclHandler = declaration
    parser.buffer_text = True
    try:
        unfinished = 0
        for index, text in enumerate(text_blocks(file, name)):
            parser.Parse(text if index else _from_declaration(text), False)
            unfinished = 0 if ready else unfinished + len(text)
            if unfinished > _LONGEST_TAG:
                raise InputError(f"{name}, line {parser.CurrentLineNumber}: the element is too long.")
            yield from ready
            ready.clear()
        parser.Parse("", True)
        yield from ready
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno}: the XML is damaged or cut short ({cause}).") from None


def _from_declaration(text: str) -> str:
    """XML forbids space before its declaration. Moved behind it, the lines keep their numbers."""
    rest = text.lstrip()
    return rest.replace("?>", "?>" + text[: len(text) - len(rest)], 1) if rest.startswith("<?xml") else text
