"""XML text to a tree of elements that know their lines, as leniently as ROS reads it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.parsers import expat

from ikcli.errors import Place
from ikcli.source import Source
from ikcli.urdf import rules

# What ROS's parser lets pass and a standard one does not: a declaration that is not first,
# `--` in a comment, and a bare `&`. CDATA is matched only so that it is left alone.
LENIENCIES = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|<\?xml\s.*?(?:\?>|\Z)"
    r"|&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)",
    re.DOTALL,
)


class Element:
    """An XML element. Prefixes stay part of the tag, declared or not."""

    __slots__ = ("attributes", "children", "place", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], place: Place) -> None:
        self.tag = tag
        self.attributes = attributes
        self.place = place
        self.children: list[Element] = []
        self.text = ""

    def get(self, attribute: str) -> str | None:
        return self.attributes.get(attribute)

    def all(self, tag: str) -> list[Element]:
        """The direct children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def first(self, tag: str) -> Element | None:
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self) -> Iterator[Element]:
        """This element and all below it, in the order of the file."""
        waiting = [self]
        while waiting:
            element = waiting.pop()
            yield element
            waiting.extend(reversed(element.children))


def parse_xml(source: Source) -> Element:
    """The root element of `source`. Entities are never fetched or expanded."""
    if not source.text.strip():
        raise rules.NOT_A_ROBOT.at(Place(source.name, 1), "the file is empty").error()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    document = Element("", {}, Place(source.name))
    open_elements = [document]

    def here() -> Place:
        return Place(source.name, parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, here())
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def text(data: str) -> None:
        if not data.isspace():
            open_elements[-1].text += data

    def refuse_entity(name: str, *_: object) -> None:
        raise rules.XML_ENTITY.at(here(), f"the file declares the XML entity {name!r}").error()

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(LENIENCIES.sub(_standard_form, source.text), True)
    except expat.ExpatError as error:
        message = f"not well-formed XML: {_explain(error, open_elements[-1])}"
        raise rules.XML_SYNTAX.at(Place(source.name, error.lineno), message).error() from None
    return document.children[0]


def _standard_form(match: re.Match[str]) -> str:
    text = match[0]
    if text == "&":
        return "&amp;"
    if text.startswith("<![") or not text.endswith(("-->", "?>")):
        return text
    return "\n" * text.count("\n")


def _explain(error: expat.ExpatError, innermost: Element) -> str:
    cause = expat.ErrorString(error.code)
    unclosed = cause in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS)
    if unclosed and innermost.tag:
        return f"<{innermost.tag}> from line {innermost.place.line} is not closed"
    return f"{cause.removeprefix('not well-formed (').removesuffix(')')}, column {error.offset + 1}"
