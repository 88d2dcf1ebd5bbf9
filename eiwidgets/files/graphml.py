"""Read GraphML.

networkx's own reader refuses padded values and misplaced keys, and gives no line numbers.
"""

import json
import re
from xml.etree import ElementTree
from xml.parsers import expat

from .listing import (
    WEIGHT_NAMES,
    Fault,
    Listing,
    check_size,
    quote,
)
from .records import Record, add_records, from_json

# A GraphML id is always text, so each saved node also has its name as JSON, which tells 7 from "7".
# Saved files depend on this key: it must never change.
EXACT_NAME = "name_json"


def read_graphml(text: str, listing: Listing) -> None:
    """Read GraphML as we, networkx, igraph, Gephi and yEd write it."""
    root = _parse_xml(text)
    graphs = root.findall("graph")
    if root.tag != "graphml":
        raise Fault(f"it is XML, but {quote(root.tag)} and not GraphML. Save it as GraphML or CSV.")
    if len(graphs) != 1:
        raise Fault(f"it must hold one graph, but it has {len(graphs)}.")
    if (hyperedge := root.find(".//hyperedge")) is not None:
        raise Fault("a link must have two ends, so it cannot be a hyperedge.", hyperedge.attrib[""])
    if stated := graphs[0].get("edgedefault"):
        listing.directed = stated.lower() == "directed"
    keys = {key.get("id"): key for key in root.findall("key")}
    titles = {id_: key.get("attr.name", id_ or "").lower() for id_, key in keys.items()}

    def records(tag: str) -> list[Record]:
        defaults = {
            titles[id_]: default.strip()[:100]
            for id_, key in keys.items()
            if titles[id_] in (*WEIGHT_NAMES, "x", "y") and key.get("for", "all") in (tag, "all")
            if (default := key.findtext("default"))
        }
        found = []
        for element in graphs[0].iter(tag):
            fields = dict(defaults)
            for data in element.findall("data"):
                key = data.get("key", "")
                if content := (data.text or "").strip():
                    fields[titles.get(key, key.lower())] = content
                for part in data.iterfind("*/*"):  # yEd's drawing
                    if part.tag == "NodeLabel" and part.text:
                        fields.setdefault("label", part.text)
                    elif part.tag == "Geometry":
                        fields |= {"x": part.get("x", ""), "y": part.get("y", "")}
            found.append((element.attrib.pop(""), fields | element.attrib))
        return found

    nodes = records("node")
    for where, fields in nodes:
        if EXACT_NAME in fields:
            listing.exact = True
            try:
                fields["label"] = from_json(json.loads(fields[EXACT_NAME]), where)
            except (ValueError, RecursionError):
                raise Fault(f"the name {quote(fields[EXACT_NAME])} is damaged.", where) from None
    # Ids such as n0 or 17 come from a program, and then the labels are the names.
    serial = all(re.fullmatch(r"[n:\d]+", fields.get("id", "")) for _, fields in nodes)
    add_records(nodes, records("edge"), listing, use_labels=listing.exact or serial)


def _parse_xml(text: str) -> ElementTree.Element:
    """Parse XML, dropping namespace prefixes. The attribute "" is each element's line."""
    check_size(text.count("<") // 2, "elements")
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate("utf-8")
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        check_size(depth := depth + 1, "levels of nesting")
        attributes = {key: value.strip() for key, value in attributes.items()}
        attributes[""] = f"line {parser.CurrentLineNumber}"
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse(*_: object) -> None:
        where = f"line {parser.CurrentLineNumber}"
        raise Fault("it declares XML entities or defaults, which can expand without limit.", where)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.buffer_text = True
    text = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text)  # nothing may precede the declaration
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken or cut off ({expat.ErrorString(error.code)})."
        raise Fault(cause, f"line {error.lineno}") from None
    return builder.close()
