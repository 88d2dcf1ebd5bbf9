"""GraphML, in and out."""

import json
import re
from collections.abc import Hashable
from xml.etree import ElementTree
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from .listing import WEIGHT_NAMES, Fault, Listing, check_size, quote
from .records import Record, add_records, from_json

# An id is always text, so each saved node also has its name as JSON, which tells 7 from "7".
# Saved files depend on this key: it must never change.
_EXACT_NAME = "name_json"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_START = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="name" for="node" attr.name="{_EXACT_NAME}" attr.type="string"/>
  <key id="x" for="node" attr.name="x" attr.type="double"/>
  <key id="y" for="node" attr.name="y" attr.type="double"/>
  <key id="size" for="node" attr.name="size" attr.type="double"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>"""


def to_graphml(listing: Listing) -> bytes:
    """Write a listing as GraphML."""
    ids: dict[Hashable, str] = {}
    taken = set()
    kind = "directed" if listing.directed else "undirected"
    lines = [_START, f'  <graph edgedefault="{kind}">']
    # Gephi scales a drawing by the size of its nodes. Without one they would cover each other.
    axes = zip(*filter(None, listing.nodes.values()), strict=True)
    span = max((max(axis) - min(axis) for axis in axes), default=0)
    size = f"{span / 8 / len(listing.nodes) ** 0.5 or 1:.3g}"
    for place, (node, position) in enumerate(listing.nodes.items(), 1):
        text = _NOT_XML.sub("\ufffd", str(node)).strip() or "_"
        while text in taken:
            text += f" ({place})"
        taken.add(text)
        ids[node] = quoteattr(text)
        data: dict[str, object] = {"name": escape(json.dumps(node))}
        if position:
            data |= {"x": position[0], "y": position[1], "size": size}
        inside = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
        lines.append(f"    <node id={ids[node]}>{inside}</node>")
    for u, v, weight, _ in listing.links:
        inside = f'<data key="weight">{weight}</data>'
        lines.append(f"    <edge source={ids[u]} target={ids[v]}>{inside}</edge>")
    return "\n".join([*lines, "  </graph>", "</graphml>", ""]).encode()


def read_graphml(text: str, listing: Listing) -> None:
    """Read GraphML as we, networkx, igraph, Gephi and yEd write it."""
    root = _parse(text)
    graphs = root.findall("graph")
    if root.tag != "graphml":
        raise Fault(f"it is XML, but {quote(root.tag)} and not GraphML. Save it as GraphML or CSV.")
    if len(graphs) != 1:
        raise Fault(f"it must hold one graph, but it has {len(graphs)}.")
    if (hyperedge := root.find(".//hyperedge")) is not None:
        raise Fault("a link must have two ends, so it cannot be a hyperedge.", hyperedge.attrib[""])
    stated = graphs[0].get("edgedefault", "").lower()
    listing.directed = stated == "directed"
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
            found.append(Record(element.attrib.pop(""), fields | element.attrib))
        return found

    nodes, links = records("node"), records("edge")
    if not stated:
        links = [Record(where, {"directed": None} | fields) for where, fields in links]
    listing.exact = any(_EXACT_NAME in node.fields for node in nodes)
    for where, fields in nodes:
        if _EXACT_NAME in fields:
            try:
                fields["label"] = from_json(json.loads(fields[_EXACT_NAME]), where)
            except (ValueError, RecursionError):
                raise Fault(f"the name {quote(fields[_EXACT_NAME])} is damaged.", where) from None
    # Ids such as n0 or 17 come from a program, and then the labels are the names.
    serial = all(re.fullmatch(r"[n:\d]+", node.fields.get("id", "")) for node in nodes)
    add_records(nodes, links, listing, use_labels=listing.exact or serial)


def _parse(text: str) -> ElementTree.Element:
    """Parse XML, dropping namespace prefixes. The attribute "" is each element's line."""
    check_size(text.count("<") // 2, "elements")
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate("utf-8")
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        check_size(depth := depth + 1, "levels of nesting")
        attributes = {key: value.strip() for key, value in attributes.items()}
        attributes[""] = f"line {parser.CurrentLineNumber + blank_lines}"
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse(*_: object) -> None:
        where = f"line {parser.CurrentLineNumber + blank_lines}"
        raise Fault("it declares XML entities or defaults, which can expand without limit.", where)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.buffer_text = True
    content = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(content))
    try:
        parser.Parse(content.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken or cut off ({expat.ErrorString(error.code)})."
        raise Fault(cause, f"line {error.lineno + blank_lines}") from None
    return builder.close()
