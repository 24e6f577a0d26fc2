"""XML as a stream of elements with their lines, so that no tree of a long file is held."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from tracking.core.errors import InputError
from tracking.core.limits import limits

_BLOCK = 2**20
_LONGEST_TAG = 4 * _BLOCK
"""The parser reads an unfinished tag again with each block, so a far longer one would take hours."""


@dataclass(slots=True)
class Element:
    """An element that knows its ancestors, but not its children."""

    tag: str
    attributes: dict[str, str]
    parent: "Element | None"
    source: str
    line: int
    text: str = ""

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


class Xml(ContentHandler):
    """A document. Iterating gives each element once, when it closes, and so the root last."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self._text = name, text.lstrip()
        self._lines_skipped = text.count("\n", 0, len(text) - len(self._text))
        self._opened: list[Element] = []
        self._closed: list[Element] = []
        self._fed = self._understood = 0
        self._bounds, self._parser = limits(), create_parser()
        self._parser.setContentHandler(self)
        self._elements = self._parsed()
        self.root = next(self._elements)

    def __iter__(self) -> Iterator[Element]:
        return self._elements

    def startElement(self, name: str, attrs: Any) -> None:
        self._understood = self._fed
        parent = self._opened[-1] if self._opened else None
        self._opened.append(element := Element(name, dict(attrs), parent, self.name, self._line()))
        if parent is None:
            self._closed.append(element)
        self._bounds.check("xml_depth", len(self._opened), f"{self.name}, nested elements")

    def characters(self, content: str) -> None:
        self._understood = self._fed
        if len(self._opened[-1].text) < 200:  # No reader needs more, and a log may run to megabytes.
            self._opened[-1].text += content

    def endElement(self, name: str) -> None:
        self._closed.append(self._opened.pop())

    def _line(self) -> int:
        return (self._parser.getLineNumber() or 1) + self._lines_skipped

    def _parsed(self) -> Iterator[Element]:
        try:
            while self._fed < len(self._text):
                if self._fed - self._understood > _LONGEST_TAG:
                    raise InputError(f"{self.name}, line {self._line()}: the element is too long.")
                self._parser.feed(self._text[self._fed : self._fed + _BLOCK])
                self._fed += _BLOCK
                yield from self._closed
                self._closed.clear()
            self._parser.close()
        except DefusedXmlException:
            raise InputError(f"{self.name}, line {self._line()}: XML entities are not read.") from None
        except SAXParseException as error:
            cause = f"the XML is damaged or cut short ({error.getMessage()})"
            raise InputError(f"{self.name}, line {self._line()}: {cause}.") from None
        yield from self._closed
