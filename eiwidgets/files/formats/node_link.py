"""Read node-link JSON as networkx and D3 write it."""

import json
from typing import Any

from ..builder import Builder
from ..faults import Fault, check_size, quote
from ..options import Options
from .records import Record, add_records, from_json, is_true


def read(text: str, builder: Builder, options: Options) -> None:
    """Add the file's graph to the builder."""
    options.allow_only("weight")
    data = _parse(text)
    if data.get("directed") is not None:
        builder.directed = is_true(data["directed"])
    nodes = _records(data.get("nodes"), "node", ["id"])
    links = _records(data.get("edges", data.get("links")), "link", ["source", "target"])
    for link in links:
        link.fields["directed"] = builder.directed

    has_ids = all("id" in node.fields for node in nodes)
    if not has_ids:  # D3 refers to nodes by their place in the list
        for place, node in enumerate(nodes):
            node.fields["id"] = place
    builder.exact = has_ids
    add_records(nodes, links, builder, options.weight, use_labels=not has_ids)


def _parse(text: str) -> dict[str, Any]:
    check_size(text.count("{") + text.count("["), "elements")
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken or cut off ({error.msg})."
        raise Fault(cause, f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise Fault("the JSON is nested too deeply, or has a number that is too long.") from None
    return data if isinstance(data, dict) else {}


def _records(items: Any, kind: str, name_keys: list[str]) -> list[Record]:
    """Make records of a list of nodes or of links. `name_keys` are the fields that name nodes."""
    if not isinstance(items, list):
        raise Fault('node-link JSON needs a list of "nodes" and a list of "edges" or "links".')
    records = []
    for place, item in enumerate(items, 1):
        where = f"{kind} {place}"
        if not isinstance(item, dict):
            raise Fault(f"expected an object in braces, not {quote(item)}.", where)
        fields = {key.lower(): value for key, value in item.items()}
        for key in name_keys:
            if key in fields:
                fields[key] = from_json(fields[key], where)
        records.append(Record(where, fields))
    return records
