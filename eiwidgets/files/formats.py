"""Read GML, Pajek and node-link JSON.

networkx's own readers refuse repeated links and missing labels, which published files have,
misread Pajek's lists in silence, and give no line numbers.
"""

import html
import json
import re
from typing import Any

from .listing import (
    INTEGER,
    Fault,
    Listing,
    check_size,
    quote,
)
from .records import Record, add_records, from_json, is_true

_GML_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_PAJEK_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read_gml(text: str, listing: Listing) -> None:
    """Read the Graph Modelling Language."""
    graphs = [items for key, items, _ in _parse_gml(text) if key == "graph"]
    if len(graphs) != 1 or isinstance(graphs[0], str):
        raise Fault(f"it must hold one graph [ ... ], but it has {len(graphs)}.")
    listing.directed = False
    records: dict[str, list[Record]] = {"node": [], "edge": []}
    for key, items, line in graphs[0]:
        if key == "directed":
            listing.directed = is_true(items)
        elif key in records and not isinstance(items, str):
            fields = {name: item for name, item, _ in items}
            if key == "node" and isinstance(fields.get("graphics"), list):
                fields = {name: item for name, item, _ in fields["graphics"]} | fields
            if len(pos := [item for name, item, _ in items if name == "pos"]) > 1:
                fields["pos"] = pos  # networkx repeats the key for a tuple
            records[key].append((f"line {line}", fields))
    add_records(records["node"], records["edge"], listing)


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
    nodes: dict[str, Record] = {}
    links: list[Record] = []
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
    add_records(list(nodes.values()), links, listing)


def _link(where: str, u: str, v: str, weight: str, arrow: bool | None) -> Record:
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
        listing.directed = is_true(data["directed"])

    def records(items: Any, kind: str, *names: str) -> list[Record]:
        if not isinstance(items, list):
            raise Fault('node-link JSON needs a list of "nodes" and a list of "edges" or "links".')
        found = []
        for place, item in enumerate(items, 1):
            where = f"{kind} {place}"
            if not isinstance(item, dict):
                raise Fault(f"expected an object in braces, not {quote(item)}.", where)
            fields = {key.lower(): value for key, value in item.items()}
            fields |= {name: from_json(fields[name], where) for name in names if name in fields}
            found.append((where, fields | {"directed": listing.directed}))
        return found

    nodes = records(data.get("nodes"), "node", "id")
    links = records(data.get("edges", data.get("links")), "link", "source", "target")
    listing.exact = all("id" in fields for _, fields in nodes)
    if not listing.exact:  # D3 refers to nodes by their place in the list
        nodes = [(where, fields | {"id": i}) for i, (where, fields) in enumerate(nodes)]
    add_records(nodes, links, listing, use_labels=not listing.exact)
