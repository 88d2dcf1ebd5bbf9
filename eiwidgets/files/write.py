"""Save a network, so that reading it gives the same network."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Hashable
from pathlib import Path
from typing import IO, Any

import networkx as nx
import numpy as np

from .._checks import number
from .columns import SAVED_HEADER
from .graphml import to_graphml
from .listing import Fault, Listing, check_size, parse_position
from .rows import trim

_NOT_WRITTEN = re.compile(r"\.(bz2|gexf|gml|gz|json|net|paj|tsv|txt|xlsx?|xz|zip)")
# What a spreadsheet would take for a formula, a number, a truth value or a date.
_NOT_PLAIN = re.compile(
    r"(?i)[\W\d_]|$|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W?\d"
)


def write_network(graph: nx.Graph, path: str | os.PathLike[str] | IO[bytes]) -> None:
    """Save a network as GraphML, or as a table if the file's name ends in ``.csv``.

    `read_network` gives back the same nodes in the same order, with their ``pos``, and the same
    links, with their ``weight`` and direction. Other attributes are not saved.

    Parameters
    ----------
    graph : networkx graph
        Its nodes are text, numbers or tuples of these. A table takes text and integers only.
    path : path or file open in binary mode
        A file at this path is replaced in one step, so a failed write leaves it whole.

    Examples
    --------
    >>> import io
    >>> import eiwidgets as ei
    >>> file = io.BytesIO()
    >>> ei.write_network(ei.ring(4), file)
    >>> list(ei.read_network(io.BytesIO(file.getvalue())))
    [1, 2, 3, 4]
    """
    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"Expected a networkx graph, such as model.graph, not {type(graph).__name__}."
        )
    is_path = isinstance(path, str | os.PathLike)
    if not is_path and (isinstance(path, io.TextIOBase) or not hasattr(path, "write")):
        raise TypeError(f"path must be a path or a binary file, not {type(path).__name__}.")
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else getattr(path, "name", "")
    suffix = Path(str(name)).suffix.lower()
    if _NOT_WRITTEN.fullmatch(suffix):
        raise ValueError(f"A network is saved as .graphml or .csv, not as {suffix}.")
    try:
        content = (_to_csv if suffix == ".csv" else to_graphml)(_to_listing(graph))
        check_size(len(content), "bytes")  # save nothing that could not be opened again
    except Fault as fault:
        raise ValueError(f"The network cannot be saved: {fault}") from None
    if isinstance(path, str | os.PathLike):
        _replace(Path(path).expanduser().resolve(), content)
    else:
        path.write(content)


def _to_listing(graph: nx.Graph) -> Listing:
    if not graph:
        raise Fault("it has no nodes.")
    check_size(len(graph), "nodes")
    listing = Listing(directed=graph.is_directed())
    names = {node: _plain(node) for node in graph}
    for node, pos in graph.nodes(data="pos"):
        position = parse_position(*pos) if np.shape(pos) == (2,) else None
        if pos is not None and position is None:
            raise Fault(f"the pos of node {node!r} must be two finite numbers, not {pos!r}.")
        listing.nodes[names[node]] = position
    for u, v, weight in graph.edges(data="weight", default=1):
        weight = number(f"The weight of the link from {u!r} to {v!r}", weight)
        listing.add_link(names[u], names[v], weight)
    return listing


def _plain(node: Any) -> Hashable:
    if isinstance(node, tuple):
        return tuple(map(_plain, node))
    node = node.item() if isinstance(node, np.generic) else node
    if not isinstance(node, str | int | float):
        raise TypeError(f"A saved node must be text, a number or a tuple of these, not {node!r}.")
    return node


def _to_csv(listing: Listing) -> bytes:
    kind = "Directed" if listing.directed else "Undirected"
    cells = {node: _cell(node) for node in listing.nodes}
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(SAVED_HEADER)
    table.writerows([cells[u], "", "", kind, *(xy or ("", ""))] for u, xy in listing.nodes.items())
    table.writerows([cells[u], cells[v], weight, kind, "", ""] for u, v, weight, _ in listing.links)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to see UTF-8


def _cell(node: Hashable) -> str | int:
    """Put an apostrophe before any name that a spreadsheet would not keep as text."""
    if type(node) is int and abs(node) < 10**15:
        return node
    if not isinstance(node, str) or not node.isprintable() or trim(f"'{node}") != f"'{node}":
        raise Fault(f"a table cannot keep the name {node!r}. Save it as .graphml.")
    return f"'{node}" if _NOT_PLAIN.match(node) else node


def _replace(path: Path, content: bytes) -> None:
    """Write beside the file, then swap."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(13, "The file is read-only")
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
