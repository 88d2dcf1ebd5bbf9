"""What GraphML, GML, Pajek and JSON share: nodes with ids, and links that refer to them."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from .listing import (
    NUMBER,
    WEIGHT_NAMES,
    Fault,
    Listing,
    check_size,
    parse_position,
    parse_weight,
    quote,
)


class Record(NamedTuple):
    """A node or a link: its place in the file, and its fields with keys in lower case."""

    where: str
    fields: dict[str, Any]


def from_json(name: Any, where: str, depth: int = 0) -> Hashable:
    """Turn a JSON value into a node's name. A list was a tuple."""
    check_size(depth, "levels of nesting")
    if isinstance(name, list):
        return tuple(from_json(part, where, depth + 1) for part in name)
    if not isinstance(name, str | int | float):
        raise Fault(f"{quote(name)} cannot be a node's name.", where)
    return name


def add_records(
    nodes: list[Record], links: list[Record], listing: Listing, use_labels: bool = True
) -> None:
    """Add nodes and links to a listing."""
    check_size(len(nodes), "nodes")
    check_size(len(links), "links")
    names = _names(nodes, listing, use_labels)
    for name, (_, fields) in zip(names.values(), nodes, strict=True):
        pos = fields.get("pos")
        xy = pos[:2] if isinstance(pos, list) and pos[1:] else (fields.get("x"), fields.get("y"))
        listing.nodes[name] = parse_position(*xy)
    if not listing.exact and len(nodes) > 1 and len(set(listing.nodes.values())) == 1:
        listing.nodes = dict.fromkeys(listing.nodes)  # networkx puts unplaced nodes at (0, 0)

    keys = {key for link in links for key in link.fields}
    weight = next((name for name in WEIGHT_NAMES if name in keys), "")
    if not weight and links:
        extras = {k: v for k, v in links[0].fields.items() if k not in _NOT_WEIGHTS}
        if numeric := [key for key, value in extras.items() if NUMBER.fullmatch(str(value))]:
            listing.note_unweighted(numeric[0])
    for where, fields in links:
        ends = [fields.get("source"), fields.get("target")]
        for end in ends:
            if end is None:
                raise Fault("the link lacks its source or its target.", where)
            if isinstance(end, list) or end not in names:
                raise Fault(f"the link ends at {quote(end)}, which is not a node's id.", where)
        arrow = fields.get("directed", listing.directed)
        if isinstance(arrow, str):
            arrow = arrow.lower() in ("true", "1")
        strength = parse_weight(fields.get(weight, 1), where)
        listing.add_link(names[ends[0]], names[ends[1]], strength, arrow)


_NOT_WEIGHTS = ("source", "target", "id", "key", "label", "directed")


def _names(nodes: list[Record], listing: Listing, use_labels: bool) -> dict[Any, Hashable]:
    """Map ids to names: the labels if they tell the nodes apart, or else the ids."""
    ids: dict[Any, Hashable] = {}
    labels: dict[Any, Hashable] = {}
    for where, fields in nodes:
        key = fields.get("id")
        if key is None or isinstance(key, list):
            raise Fault("the node has no id.", where)
        if key in ids:
            raise Fault(f"two nodes have the id {quote(key)}.", where)
        label = fields.get("label", fields.get("name"))
        if not listing.exact:
            label = label.strip() or None if isinstance(label, str) else None
        ids[key], labels[key] = key, key if label is None else label
    if not use_labels:
        return ids
    if len(set(labels.values())) < len(labels):
        listing.notes.append("some nodes share a label, so all were named by their ids.")
        return ids
    return labels
