"""Parse XML within the limits, and remember each element's line."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .faults import Fault, check_size

# The attribute that holds an element's place, such as "line 3". No XML attribute has this name.
WHERE = ""


def parse_xml(text: str) -> Element:
    """Return the root element. Tags lose their namespace prefix, and attributes their padding."""
    check_size(text.count("<") // 2, "elements")
    tree = TreeBuilder()
    parser = expat.ParserCreate("utf-8")
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_size(depth, "levels of nesting")
        attributes = {key: value.strip() for key, value in attributes.items()}
        attributes[WHERE] = f"line {parser.CurrentLineNumber}"
        tree.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tree.end(tag.rpartition(":")[2])

    def refuse(*_: object) -> None:
        where = f"line {parser.CurrentLineNumber}"
        raise Fault("it declares XML entities or defaults, which can expand without limit.", where)

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = refuse
    parser.AttlistDeclHandler = refuse
    parser.buffer_text = True
    text = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text)  # nothing may precede the declaration
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken or cut off ({expat.ErrorString(error.code)})."
        raise Fault(cause, f"line {error.lineno}") from None
    return tree.close()
