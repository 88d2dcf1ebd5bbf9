"""Read a Pajek network or project.

networkx's own reader misreads Pajek's lists in silence, and knows no two-mode matrix or project.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..builder import Builder
from ..faults import Fault, check_size, listed, quote
from ..options import Options, choose
from ..values import INTEGER, parse_weight
from .records import Y_DOWN, Record, add_records

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
# A project's data on the nodes. Each has a *Vertices line of its own.
_DATA_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_RELATION = re.compile(r"\d+:")  # before a link, in a network with several kinds of link
_CUT_OFF = "it ends before its links do, so it seems to be cut off."


@dataclass
class _Section:
    """A heading such as ``*Vertices 5 2``, and the lines below it, each with its place."""

    kind: str
    arguments: list[str]
    where: str
    lines: list[tuple[str, str]] = field(default_factory=list)

    def rows(self) -> Iterator[tuple[str, list[str]]]:
        """Yield the place and the words of each line."""
        for where, line in self.lines:
            yield where, _words(line)

    @property
    def end(self) -> str:
        """The place of the last line."""
        return self.lines[-1][0] if self.lines else self.where


def read(text: str, builder: Builder, options: Options) -> None:
    """Add the file's network to the builder: of several, the first or the one asked for."""
    options.allow_only("weight", "variable")
    networks = _networks(_sections(text))
    if not networks:
        raise Fault("it lists no nodes of a network, only data on them or comments.")
    if options.variable is not None:
        name = choose(options.variable, networks, "network")
    else:
        name, *others = networks
        if others:
            builder.notes.append(
                f"of its {len(networks)} networks, only {quote(name)} was read. For another, pass "
                f"its name as variable: {listed(others)}."
            )
    _read_network(networks[name], builder, options)


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _sections(text: str) -> list[_Section]:
    check_size(text.count("\n"), "rows")
    sections: list[_Section] = []
    for number, padded in enumerate(text.split("\n"), 1):
        line, where = padded.strip(), f"line {number}"
        if not line or line.startswith(("%", "#")):
            continue
        if line.startswith("*"):
            kind, *arguments = _words(line)
            sections.append(_Section(kind.lower(), arguments, where))
        elif sections:
            sections[-1].lines.append((where, line))
    return sections


def _networks(sections: list[_Section]) -> dict[str, list[_Section]]:
    """Group the sections into networks, by name. Each starts with its *Vertices."""
    networks: dict[str, list[_Section]] = {}
    current: list[_Section] = []
    name = ""
    in_data = False
    for section in sections:
        if section.kind == "*network":
            name, current, in_data = " ".join(section.arguments), [], False
        elif section.kind in _DATA_SECTIONS:
            in_data = True
        elif in_data:
            continue
        elif section.kind == "*vertices" and not current:
            current.append(section)
            if not name or name in networks:
                name = f"{name} {len(networks) + 1}".strip()
            networks[name] = current
        elif section.kind in _LINK_SECTIONS and current:
            current.append(section)
        elif section.kind in ("*vertices", *_LINK_SECTIONS):
            raise Fault("expected one *Vertices line, with the number of nodes.", section.where)
        else:
            raise Fault(f"the section {quote(section.kind)} is not known.", section.where)
    return networks


def _read_network(sections: list[_Section], builder: Builder, options: Options) -> None:
    vertices, *link_sections = sections
    size, first_mode = _sizes(vertices)
    if not link_sections:
        raise Fault(_CUT_OFF, vertices.end)
    links: list[Record] = []
    for section in link_sections:
        if section.kind == "*matrix":
            links += _matrix_links(section, size, first_mode)
        else:
            links += _listed_links(section)
        check_size(len(links) // 2, "links")  # a symmetric matrix lists each link twice

    kinds = {section.kind for section in link_sections}
    builder.is_matrix = "*matrix" in kinds
    if not builder.is_matrix:
        builder.directed = "*arcs" in kinds or "*arcslist" in kinds
    relations = {
        section.arguments[0]
        for section in link_sections
        if section.arguments and section.arguments[0].startswith(":")
    }
    if len(relations) > 1:
        builder.notes.append(f"its {len(relations)} kinds of link were read as one.")
    add_records(_nodes(vertices, size), links, builder, options.weight)


def _sizes(vertices: _Section) -> tuple[int, int]:
    """Return the number of nodes, and of those in the first of two modes, or else 0."""
    counts = vertices.arguments
    if not counts or not INTEGER.fullmatch(counts[0]):
        raise Fault("expected one *Vertices line, with the number of nodes.", vertices.where)
    size = int(counts[0])
    check_size(size, "nodes")
    if len(counts) > 1 and INTEGER.fullmatch(counts[1]) and 0 < int(counts[1]) < size:
        return size, int(counts[1])
    return size, 0


def _nodes(vertices: _Section, size: int) -> list[Record]:
    nodes: dict[str, Record] = {}
    for where, words in vertices.rows():
        if words[0] in nodes:
            raise Fault(f"two nodes have the number {words[0]}.", where)
        fields = dict(zip(("id", "label", "x", "y"), words, strict=False))
        nodes[words[0]] = Record(where, {**fields, Y_DOWN: True})
    if len(nodes) >= size:
        return list(nodes.values())
    # Nodes without a label need no line.
    numbers = map(str, range(1, size + 1))
    return [nodes.get(number, Record("", {"id": number})) for number in numbers]


def _link(where: str, u: object, v: object, weight: object, arrow: bool | None) -> Record:
    return Record(where, {"source": str(u), "target": str(v), "weight": weight, "directed": arrow})


def _listed_links(section: _Section) -> list[Record]:
    arrow = section.kind.startswith("*arcs")
    links = []
    for where, words in section.rows():
        if _RELATION.fullmatch(words[0]) and len(words) > 1:
            words = words[1:]
        if section.kind.endswith("list"):
            links += [_link(where, words[0], v, 1, arrow) for v in words[1:]]
        elif len(words) < 2:
            raise Fault("the link has only one end. Is the file cut off?", where)
        elif len(words) == 2 or (len(words) > 3 and words[2].isalpha()):  # 1 2 c Blue
            links.append(_link(where, words[0], words[1], 1, arrow))
        else:
            links.append(_link(where, words[0], words[1], words[2], arrow))
        check_size(len(links), "links")
    return links


def _matrix_links(section: _Section, size: int, first_mode: int) -> list[Record]:
    """Read a square matrix, or one with a row for each node of the first mode."""
    two_mode = first_mode > 0 and len(section.lines) != size
    rows = first_mode if two_mode else size
    targets = range(first_mode + 1, size + 1) if two_mode else range(1, size + 1)
    arrow = False if two_mode else None
    links = []
    for u, (where, words) in enumerate(section.rows(), 1):
        if len(words) != len(targets):
            cause = f"the matrix is ragged: {len(words)} entries here, not {len(targets)}."
            raise Fault(cause, where)
        if u > rows:
            raise Fault(f"the matrix has more than its {rows} rows.", where)
        for v, word in zip(targets, words, strict=True):
            if word.strip("0."):
                weight = parse_weight(word, where, in_matrix=True)
                links.append(_link(where, u, v, weight, arrow))
        check_size(len(links) // 2, "links")
    if len(section.lines) < rows:
        raise Fault(_CUT_OFF, section.end)
    return links
