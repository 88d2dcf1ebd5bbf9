"""Read GEXF, Gephi's format, through networkx.

networkx refuses some of what Gephi itself writes: the namespace of version 1.3, links whose
direction is not the graph's, and time stamps. So it gets a copy without them.
"""

import copy
import io
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import networkx as nx

from ..builder import Builder
from ..faults import Fault, check_size, library_errors, quote
from ..options import Options
from ..xml_tree import WHERE, parse_xml
from .records import IS_GROUP, Record, add_records

_NAMESPACE = "http://www.gexf.net/1.2draft"
# For each element that a network needs, the children and the attributes that it keeps.
_NEEDED = {
    "gexf": ("graph", ""),
    "graph": ("attributes nodes edges", "defaultedgetype"),
    "attributes": ("attribute", "class"),
    "attribute": ("", "id title"),
    "nodes": ("node", ""),
    "node": ("nodes position", "id label pid"),
    "position": ("", "x y"),
    "edges": ("edge", ""),
    "edge": ("attvalues", "source target weight"),
    "attvalues": ("attvalue", ""),
    "attvalue": ("", "for value"),
}


def read(text: str, builder: Builder, options: Options) -> None:
    """Add the file's graph to the builder."""
    options.allow_only("weight")
    root = parse_xml(text)
    graph = root.find("graph")
    if root.tag != "gexf" or graph is None:
        raise Fault("it holds no GEXF graph.")
    _check(graph, options)
    _unify_directions(graph)
    if graph.get("mode") == "dynamic":
        builder.notes.append("the network changes in time. Its links of all times were read.")
    with library_errors("the GEXF"):
        found = nx.read_gexf(io.BytesIO(ElementTree.tostring(_plain_copy(root))))

    builder.directed = found.is_directed()
    groups = {parent for _, parent in found.nodes(data="pid")}
    nodes = []
    for key, data in found.nodes(data=True):
        position = data.get("viz", {}).get("position", {})
        fields = {"id": key, "label": data["label"], IS_GROUP: key in groups, **position}
        nodes.append(Record(f"node {quote(key)}", fields))
    links = []
    for u, v, data in found.edges(data=True):
        fields = {str(title).lower(): value for title, value in data.items()}
        fields |= {"source": u, "target": v, "directed": builder.directed}
        links.append(Record(f"the link from {quote(u)} to {quote(v)}", fields))
    add_records(nodes, links, builder, options.weight)


def _check(graph: Element, options: Options) -> None:
    """Refuse what is too large, and what networkx would misread in silence."""
    ids = set()
    for node in graph.iter("node"):
        if node.get("id") is None or node.get("id") in ids:
            raise Fault("the node needs an id of its own.", node.attrib[WHERE])
        ids.add(node.get("id"))
    check_size(len(ids), "nodes")
    links = list(graph.iter("edge"))
    check_size(len(links), "links")
    for link in links:
        for end in (link.get("source"), link.get("target")):
            if end not in ids:
                cause = f"the link ends at {quote(end)}, which is not a node's id."
                raise Fault(cause, link.attrib[WHERE])
        weights = link.findall("attvalues/attvalue[@for='weight']")
        if len(weights) > 1 and options.weight is None:
            cause = "the link's weight changes in time. Export one moment, or pass weight=False."
            raise Fault(cause, link.attrib[WHERE])


def _unify_directions(graph: Element) -> None:
    """Make the graph directed if any link is, and a two-way link in it two arrows."""
    default = graph.get("defaultedgetype", "undirected")
    arrows = {link: link.get("type", default).lower() == "directed" for link in graph.iter("edge")}
    directed = any(arrows.values()) if arrows else default == "directed"
    graph.set("defaultedgetype", "directed" if directed else "undirected")
    for links in graph.findall("edges"):
        for link in links.findall("edge"):
            if directed and not arrows[link]:
                back = copy.deepcopy(link)
                back.attrib.update(source=link.attrib["target"], target=link.attrib["source"])
                links.append(back)


def _plain_copy(element: Element) -> Element:
    """Copy what a network needs, in the version that networkx knows."""
    children, attributes = (names.split() for names in _NEEDED[element.tag])
    namespace = f"{_NAMESPACE}/viz" if element.tag == "position" else _NAMESPACE
    kept = {name: element.attrib[name] for name in attributes if name in element.attrib}
    if element.tag == "attribute":
        kept["type"] = "string"  # only the weight need be a number, and that is checked later
    plain = Element(f"{{{namespace}}}{element.tag}", kept)
    plain.extend([_plain_copy(child) for child in element if child.tag in children])
    return plain
