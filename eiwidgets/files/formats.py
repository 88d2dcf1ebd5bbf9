"""Read GraphML, GML, Pajek and node-link JSON: nodes with ids, and links that refer to them.

networkx's own readers refuse repeated links, missing labels and padded values, which published
files have, misread Pajek's lists in silence, and give no line numbers.
"""

import html
import json
import re
from collections.abc import Hashable
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from .listing import (
    INTEGER,
    NUMBER,
    WEIGHT_NAMES,
    Fault,
    Listing,
    check_size,
    parse_position,
    parse_weight,
    quote,
    trim,
)

# A GraphML id is always text, so each saved node also has its name as JSON, which tells 7 from "7".
# Saved files depend on this key: it must never change.
EXACT_NAME = "name_json"
_NOT_WEIGHTS = ("source", "target", "id", "key", "label", "directed")
_GML_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_PAJEK_WORD = re.compile(r'"([^"]*)"|(\S+)')
# A node or a link: its place in the file, and its fields with keys in lower case.
_Record = tuple[str, dict[str, Any]]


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

    def records(tag: str) -> list[_Record]:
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
                fields["label"] = _from_json(json.loads(fields[EXACT_NAME]), where)
            except (ValueError, RecursionError):
                raise Fault(f"the name {quote(fields[EXACT_NAME])} is damaged.", where) from None
    # Ids such as n0 or 17 come from a program, and then the labels are the names.
    serial = all(re.fullmatch(r"[n:\d]+", fields.get("id", "")) for _, fields in nodes)
    _add_records(nodes, records("edge"), listing, use_labels=listing.exact or serial)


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


def read_gml(text: str, listing: Listing) -> None:
    """Read the Graph Modelling Language."""
    graphs = [items for key, items, _ in _parse_gml(text) if key == "graph"]
    if len(graphs) != 1 or isinstance(graphs[0], str):
        raise Fault(f"it must hold one graph [ ... ], but it has {len(graphs)}.")
    listing.directed = False
    records: dict[str, list[_Record]] = {"node": [], "edge": []}
    for key, items, line in graphs[0]:
        if key == "directed":
            listing.directed = _is_true(items)
        elif key in records and not isinstance(items, str):
            fields = {name: item for name, item, _ in items}
            if key == "node" and isinstance(fields.get("graphics"), list):
                fields = {name: item for name, item, _ in fields["graphics"]} | fields
            if len(pos := [item for name, item, _ in items if name == "pos"]) > 1:
                fields["pos"] = pos  # networkx repeats the key for a tuple
            records[key].append((f"line {line}", fields))
    _add_records(records["node"], records["edge"], listing)


def _parse_gml(text: str) -> list[tuple[str, Any, int]]:
    """Return a list of (key, value, line), where a value is text or another such list."""
    stack: list[list[tuple[str, Any, int]]] = [[]]
    key, line = None, 1
    for count, match in enumerate(_GML_TOKEN.finditer(text)):
        token = match[0]
        check_size(count // 4, "elements")
        if token[0] in "\n#":
            pass
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and token[0] not in '[]"':
            key = token.lower()
        elif key is None or token == "]":
            raise Fault(f"{quote(token)} is out of place in GML.", f"line {line}")
        else:
            item: Any = [] if token == "[" else html.unescape(token.strip('"'))
            stack[-1].append((key, item, line))
            stack += [item] if token == "[" else []
            check_size(len(stack), "levels of nesting")
            key = None
        line += token.count("\n")
    if key or len(stack) > 1:
        raise Fault("it ends too soon, so it seems to be cut off.", f"line {line}")
    return stack[0]


def read_pajek(text: str, listing: Listing) -> None:
    """Read a Pajek network: vertices, then arcs, edges, lists of either, or a matrix."""
    check_size(text.count("\n"), "rows")
    nodes: dict[str, _Record] = {}
    links: list[_Record] = []
    section, size, rows, where = "", 0, 0, ""
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _PAJEK_WORD.findall(line)]
        if not words or words[0].startswith(("%", "#")):
            continue
        where = f"line {number}"
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*vertices":
                if size or len(words) < 2 or not INTEGER.fullmatch(words[1]):
                    raise Fault("expected one *Vertices line, with the number of nodes.", where)
                check_size(size := int(words[1]), "nodes")
            elif section in ("*partition", "*vector", "*permutation", "*cluster"):
                break  # a project file's data on the nodes
            elif not re.fullmatch(r"\*(network|matrix|(arcs|edges)(list)?)", section):
                raise Fault(f"the section {quote(words[0])} is not known.", where)
            listing.directed = listing.directed or section.startswith("*arcs")
        elif section == "*vertices":
            if words[0] in nodes:
                raise Fault(f"two nodes have the number {words[0]}.", where)
            nodes[words[0]] = where, dict(zip(("id", "label", "x", "y"), words, strict=False))
        elif section == "*matrix":
            rows, listing.is_matrix = rows + 1, True
            if len(words) != size:
                raise Fault(f"the matrix is ragged: {len(words)} entries here, not {size}.", where)
            cells = [(j, w) for j, w in enumerate(words, 1) if w.strip("0.")]
            links += [_link(where, str(rows), str(j), w, None) for j, w in cells]
        elif section.endswith("list"):
            links += [_link(where, words[0], v, "1", section == "*arcslist") for v in words[1:]]
        elif section in ("*arcs", "*edges"):
            if len(words) < 2:
                raise Fault("the link has only one end. Is the file cut off?", where)
            styled = len(words) == 2 or (len(words) > 3 and words[2].isalpha())  # 1 2 c Blue
            weight = "1" if styled else words[2]
            links.append(_link(where, words[0], words[1], weight, section == "*arcs"))
        check_size(len(links), "links")
    if section == "*vertices" or (section == "*matrix" and rows != size):
        raise Fault("it ends before its links do, so it seems to be cut off.", where)
    if len(nodes) < size:  # nodes without a label need no line
        nodes = {i: nodes.get(i, ("", {"id": i})) for i in map(str, range(1, size + 1))}
    _add_records(list(nodes.values()), links, listing)


def _link(where: str, u: str, v: str, weight: str, arrow: bool | None) -> _Record:
    return where, {"source": u, "target": v, "weight": weight, "directed": arrow}


def read_json(text: str, listing: Listing) -> None:
    """Read node-link JSON as networkx and D3 write it."""
    check_size(text.count("{") + text.count("["), "elements")
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken or cut off ({error.msg})."
        raise Fault(cause, f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise Fault("the JSON is nested too deeply, or has a number that is too long.") from None
    data = data if isinstance(data, dict) else {}
    if data.get("directed") is not None:
        listing.directed = _is_true(data["directed"])

    def records(items: Any, kind: str, *names: str) -> list[_Record]:
        if not isinstance(items, list):
            raise Fault('node-link JSON needs a list of "nodes" and a list of "edges" or "links".')
        found = []
        for place, item in enumerate(items, 1):
            where = f"{kind} {place}"
            if not isinstance(item, dict):
                raise Fault(f"expected an object in braces, not {quote(item)}.", where)
            fields = {key.lower(): value for key, value in item.items()}
            fields |= {name: _from_json(fields[name], where) for name in names if name in fields}
            found.append((where, fields | {"directed": listing.directed}))
        return found

    nodes = records(data.get("nodes"), "node", "id")
    links = records(data.get("edges", data.get("links")), "link", "source", "target")
    listing.exact = all("id" in fields for _, fields in nodes)
    if not listing.exact:  # D3 refers to nodes by their place in the list
        nodes = [(where, fields | {"id": i}) for i, (where, fields) in enumerate(nodes)]
    _add_records(nodes, links, listing, use_labels=not listing.exact)


def _from_json(name: Any, where: str, depth: int = 0) -> Hashable:
    """Turn a JSON value into a node's name. A list was a tuple."""
    check_size(depth, "levels of nesting")
    if isinstance(name, list):
        return tuple(_from_json(part, where, depth + 1) for part in name)
    if not isinstance(name, str | int | float):
        raise Fault(f"{quote(name)} cannot be a node's name.", where)
    return name


def _is_true(value: object) -> bool:
    return str(value).lower() in ("true", "1")


def _add_records(
    nodes: list[_Record], links: list[_Record], listing: Listing, use_labels: bool = True
) -> None:
    check_size(len(nodes), "nodes")
    check_size(len(links), "links")
    names = _names(nodes, listing, use_labels)
    for name, (_, fields) in zip(names.values(), nodes, strict=True):
        pos = fields.get("pos")
        xy = pos[:2] if isinstance(pos, list) and pos[1:] else (fields.get("x"), fields.get("y"))
        listing.nodes[name] = parse_position(*xy)
    if not listing.exact and len(nodes) > 1 and len(set(listing.nodes.values())) == 1:
        listing.nodes = dict.fromkeys(listing.nodes)  # networkx puts unplaced nodes at (0, 0)

    keys = {key for _, fields in links for key in fields}
    weight = next((name for name in WEIGHT_NAMES if name in keys), "")
    if not weight and links:
        extras = {k: v for k, v in links[0][1].items() if k not in _NOT_WEIGHTS}
        if numeric := [key for key, value in extras.items() if NUMBER.fullmatch(str(value))]:
            listing.note_unweighted(numeric[0])
    names = {_trimmed(key): name for key, name in names.items()} | names

    def find(end: Any, where: str) -> Hashable:
        if end is None:
            raise Fault("the link lacks its source or its target.", where)
        if isinstance(end, list) or (end not in names and (end := _trimmed(end)) not in names):
            raise Fault(f"the link ends at {quote(end)}, which is not a node's id.", where)
        return names[end]

    for where, fields in links:
        u, v = find(fields.get("source"), where), find(fields.get("target"), where)
        arrow = fields.get("directed", listing.directed)
        strength = parse_weight(fields.get(weight, 1), where)
        listing.add_link(u, v, strength, None if arrow is None else _is_true(arrow))


def _names(nodes: list[_Record], listing: Listing, use_labels: bool) -> dict[Any, Hashable]:
    """Map ids to names: the labels if they tell the nodes apart, or else the ids."""
    names: dict[Any, Hashable] = {}
    for where, fields in nodes:
        key = fields.get("id")
        if key is None or isinstance(key, list):
            raise Fault("the node has no id.", where)
        if key in names:
            raise Fault(f"two nodes have the id {quote(key)}.", where)
        label = fields.get("label", fields.get("name")) if use_labels else None
        if not listing.exact:
            label = trim(label) or None if isinstance(label, str) else None
        names[key] = _trimmed(key) if label is None else label
    if len(set(names.values())) < len(names):
        listing.notes.append("some nodes share a label, so all were named by their ids.")
        return {key: key for key in names}
    return names


def _trimmed(key: Hashable) -> Hashable:
    return trim(key) if isinstance(key, str) else key
