"""What a file lists, and the rules that turn it into a graph whatever its format."""

import math
import re
import unicodedata
from collections.abc import Hashable
from dataclasses import dataclass, field

import networkx as nx

LIMITS = {
    "bytes": 32_000_000,
    "nodes": 100_000,
    "links": 1_000_000,
    "rows": 1_000_000,
    "cells": 10_000_000,
    "elements": 2_000_000,
    "levels of nesting": 100,
    "layers of compression": 3,
}
WEIGHT_NAMES = ("weight", "weights", "value", "synapses", "strength", "count", "nbr", "w")
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_PADDING = " \t\n\u00a0\u2009\u202f\u3000\u200b\ufeff"

Position = tuple[float, float]
Pair = tuple[Hashable, Hashable]


class Fault(ValueError):
    """Something wrong in a file. `read_network` adds the file's name."""

    def __init__(self, cause: str, where: str = "") -> None:
        super().__init__(cause)
        self.where = where


def check_size(count: int, unit: str) -> None:
    """Refuse a count that is past its entry in `LIMITS`."""
    if count > LIMITS[unit]:
        raise Fault(f"it is too large: the limit is {LIMITS[unit]:,} {unit}.")


def quote(value: object) -> str:
    """Show a piece of a file in a message, shortened if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def trim(text: str) -> str:
    """Drop padding, and store accents one way, so that names which look the same are the same."""
    return unicodedata.normalize("NFC", text.strip(_PADDING))


def parse_weight(value: object, where: str) -> float:
    """Return a weight as a float, or say what is wrong with it."""
    text = str(value).strip()
    if not text:
        raise Fault("the weight is missing. Give 1 for an ordinary link.", where)
    if text.lower() in ("true", "false"):
        return float(text.lower() == "true")
    if not NUMBER.fullmatch(text) or math.isinf(weight := float(text)):
        raise Fault(f"the weight {quote(text)} is not a plain number such as 1250 or 0.5.", where)
    if weight < 0:
        raise Fault(f"the weight {text} is negative. Weights must be zero or more.", where)
    return weight


def parse_position(x: object, y: object) -> Position | None:
    """Return a position, if both coordinates are finite numbers."""
    if all(NUMBER.fullmatch(str(z)) and math.isfinite(float(str(z))) for z in (x, y)):
        return float(str(x)), float(str(y))
    return None


@dataclass
class Listing:
    """The nodes and links of a file, and the warnings that reading it has earned."""

    nodes: dict[Hashable, Position | None] = field(default_factory=dict)
    # Each link is (source, target, weight, is it an arrow?), with None if the file does not say.
    links: list[tuple[Hashable, Hashable, float, bool | None]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    directed: bool | None = None  # what the file says of itself as a whole
    exact: bool = False  # names have their types already, and a link of weight 0 is meant
    is_matrix: bool = False
    delimiter: str = ""  # of a table in a text file

    def add_link(self, u: Hashable, v: Hashable, weight: float, arrow: bool | None = None) -> None:
        """List a link, and its ends if they are new."""
        self.nodes.setdefault(u)
        self.nodes.setdefault(v)
        self.links.append((u, v, weight, arrow))
        check_size(len(self.links), "links")

    def note_unweighted(self, title: str) -> None:
        """Warn of numbers that might have been meant as weights."""
        self.notes.append(
            f"every link was given weight 1. If {quote(title)} is the weight, call it weight."
        )

    def to_graph(self, directed: bool | None) -> nx.Graph:
        """Build the graph. `directed` overrides the file unless it is None."""
        if not self.nodes:
            raise Fault("it lists no nodes.")
        check_size(len(self.nodes), "nodes")
        weights = self._add_up()
        if directed is None:
            directed = self._is_directed(weights)
        elif not directed and (pair := _unequal(weights)):
            self.notes.append(
                f"the two directions differ ({_both_ways(pair, weights)}). "
                "Each undirected link takes the larger weight."
            )

        if not self.exact:
            self._note_look_alikes()
        numbered = not self.exact and all(INTEGER.fullmatch(str(node)) for node in self.nodes)
        names = {node: int(str(node)) if numbered else node for node in self.nodes}
        graph = nx.DiGraph() if directed else nx.Graph()
        for node, position in self.nodes.items():
            graph.add_node(names[node], **({"pos": position} if position else {}))
        for (u, v), weight in weights.items():
            if not directed:
                weight = max(weight, weights.get((v, u), 0.0))
            if weight or self.exact:
                graph.add_edge(names[u], names[v], weight=weight)
        return graph

    def _note_look_alikes(self) -> None:
        seen: dict[str, Hashable] = {}
        for node in self.nodes:
            key = unicodedata.normalize("NFKC", str(node)).casefold().rstrip(".")
            if (twin := seen.setdefault(" ".join(key.split()), node)) != node:
                self.notes.append(f"{quote(twin)} and {quote(node)} were kept as different nodes.")
                return

    def _add_up(self) -> dict[Pair, float]:
        """Return the total weight from each node to each other node."""
        weights: dict[Pair, float] = {}
        loops, repeats = [], []
        for u, v, weight, arrow in self.links:
            if u == v:
                loops += [u] if weight else []
                continue
            if (u, v) in weights:
                repeats.append((u, v))
            for pair in [(u, v), (v, u)] if arrow is False else [(u, v)]:
                weights[pair] = weights.get(pair, 0.0) + weight
        if repeats:
            self.notes.append(
                f"the weights of repeated links were added ({len(repeats):,} in all, "
                f"the first from {' to '.join(map(quote, repeats[0]))})."
            )
        if loops:
            self.notes.append(
                f"self-loops, which have no effect on the model, were dropped ({len(loops):,} in "
                f"all, the first on {quote(loops[0])})."
            )
        return weights

    def _is_directed(self, weights: dict[Pair, float]) -> bool:
        stated = {link[3] for link in self.links}
        if True in stated or None not in stated:
            return True in stated if stated else bool(self.directed)
        one_way = next(((u, v) for u, v in weights if (v, u) not in weights and weights[u, v]), ())
        if pair := _unequal(weights) or (self.is_matrix and one_way):
            cause = "the matrix is not symmetric" if self.is_matrix else "the two directions differ"
            self.notes.append(
                f"{cause} ({_both_ways(pair, weights)}), so the network was read as directed."
            )
            return True
        if one_way and any((v, u) in weights for u, v in weights):
            self.notes.append(
                "some pairs are listed both ways and others one way. The network was read as "
                "undirected; pass directed=True if each row is an arrow."
            )
        return False


def _unequal(weights: dict[Pair, float]) -> Pair | None:
    """Find a pair that is listed both ways with different weights."""
    for (u, v), weight in weights.items():
        if (v, u) in weights and not math.isclose(weight, weights[v, u]):
            return u, v
    return None


def _both_ways(pair: Pair, weights: dict[Pair, float]) -> str:
    u, v = pair
    return f"{weights[u, v]:.10g} from {quote(u)} to {quote(v)}, {weights.get((v, u), 0):.10g} back"
