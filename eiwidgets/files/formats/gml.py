"""Read the Graph Modelling Language.

networkx's own reader refuses repeated links and missing labels, which published files have.
"""

import html
import re
from typing import Any, NamedTuple

from ..builder import Builder
from ..faults import Fault, check_size, quote
from ..options import Options
from .records import IS_GROUP, Y_DOWN, Record, add_records, is_true

_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_TOKENS_PER_ELEMENT = 4


class _Item(NamedTuple):
    """A key in lower case, and its value, which is text or a list of further items."""

    key: str
    value: Any
    line: int


def read(text: str, builder: Builder, options: Options) -> None:
    """Add the file's one graph to the builder."""
    options.allow_only("weight")
    items = _parse(text)
    graphs = [item.value for item in items if item.key == "graph"]
    if len(graphs) != 1 or isinstance(graphs[0], str):
        raise Fault(f"it must hold one graph [ ... ], but it has {len(graphs)}.")
    from_yed = any(item.key == "creator" and item.value == "yFiles" for item in items)

    builder.directed = False
    nodes, links = [], []
    for key, value, line in graphs[0]:
        if key == "directed":
            builder.directed = is_true(value)
        elif key == "node" and isinstance(value, list):
            nodes.append(Record(f"line {line}", _node_fields(value) | {Y_DOWN: from_yed}))
        elif key == "edge" and isinstance(value, list):
            links.append(Record(f"line {line}", _fields(value)))
    add_records(nodes, links, builder, options.weight)


def _fields(items: list[_Item]) -> dict[str, Any]:
    return {item.key: item.value for item in items}


def _node_fields(items: list[_Item]) -> dict[str, Any]:
    fields = _fields(items)
    if isinstance(fields.get("graphics"), list):
        fields = _fields(fields["graphics"]) | fields
    pos = [item.value for item in items if item.key == "pos"]
    if len(pos) > 1:
        fields["pos"] = pos  # networkx repeats the key for a tuple
    fields[IS_GROUP] = is_true(fields.get("isgroup"))
    return fields


def _parse(text: str) -> list[_Item]:
    """Return the items at the top level."""
    open_lists: list[list[_Item]] = [[]]
    key = None  # the key whose value comes next
    line = 1
    for count, match in enumerate(_TOKEN.finditer(text)):
        check_size(count // _TOKENS_PER_ELEMENT, "elements")
        token = match[0]
        if token[0] in "\n#":
            pass
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and token[0] not in '[]"':
            key = token.lower()
        elif key is None or token == "]":
            raise Fault(f"{quote(token)} is out of place in GML.", f"line {line}")
        elif token == "[":
            inner: list[_Item] = []
            open_lists[-1].append(_Item(key, inner, line))
            open_lists.append(inner)
            check_size(len(open_lists), "levels of nesting")
            key = None
        else:
            open_lists[-1].append(_Item(key, html.unescape(token.strip('"')), line))
            key = None
        line += token.count("\n")
    if key is not None or len(open_lists) > 1:
        raise Fault("it ends too soon, so it seems to be cut off.", f"line {line}")
    return open_lists[0]
