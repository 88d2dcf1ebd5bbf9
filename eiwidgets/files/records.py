"""What GraphML, GML, Pajek and JSON share: nodes with ids, and links that refer to them."""

from collections.abc import Hashable
from typing import Any

from .listing import (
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

_NOT_WEIGHTS = ("source", "target", "id", "key", "label", "directed")
# A node or a link: its place in the file, and its fields with keys in lower case.
Record = tuple[str, dict[str, Any]]


def from_json(name: Any, where: str, depth: int = 0) -> Hashable:
    """Turn a JSON value into a node's name. A list was a tuple."""
    check_size(depth, "levels of nesting")
    if isinstance(name, list):
        return tuple(from_json(part, where, depth + 1) for part in name)
    if not isinstance(name, str | int | float):
        raise Fault(f"{quote(name)} cannot be a node's name.", where)
    return name


def is_true(value: object) -> bool:
    return str(value).lower() in ("true", "1")


def add_records(
    nodes: list[Record], links: list[Record], listing: Listing, use_labels: bool = True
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
        listing.add_link(u, v, strength, None if arrow is None else is_true(arrow))


def _names(nodes: list[Record], listing: Listing, use_labels: bool) -> dict[Any, Hashable]:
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
