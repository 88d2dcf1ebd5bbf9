"""Saving: the same network comes back, and nothing is lost on the way."""

import csv
import io
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eiwidgets.files import read_network, write_network

AWKWARD = [7, "7", "007", "NA", "=1+1", "'t Zand", "<b>x</b>", "#1", 'a,"b', "Zürich", "SEPT2", -3]
NUMBERS = st.floats(-1e9, 1e9)


def drawing():
    graph = nx.DiGraph()
    graph.add_nodes_from(AWKWARD)
    nx.set_node_attributes(graph, {7: (0.0, 1.0), "7": (-0.5, 0.25), "NA": (1e-05, 0.0)}, "pos")
    graph.add_weighted_edges_from([("7", 7, 0.1), (7, "7", 0.1), ("=1+1", "#1", 1.125)])
    return graph


def saved(graph, name):
    file = io.BytesIO()
    file.name = name
    write_network(graph, file)
    return file.getvalue()


def assert_same(graph, expected):
    assert type(graph) is type(expected)
    assert [(type(node), node) for node in graph] == [(type(node), node) for node in expected]
    assert nx.utils.graphs_equal(graph, expected)


@st.composite
def graphs(draw, names):
    graph = draw(st.sampled_from([nx.Graph, nx.DiGraph]))()
    nodes = draw(st.lists(names | st.sampled_from(AWKWARD), min_size=1, max_size=6, unique=True))
    for node in nodes:
        graph.add_node(node, **draw(st.just({}) | st.builds(dict, pos=st.tuples(NUMBERS, NUMBERS))))
    for u, v in draw(st.lists(st.tuples(st.sampled_from(nodes), st.sampled_from(nodes)))):
        if u != v:
            graph.add_edge(u, v, weight=draw(st.floats(0, 1e300)))
    return graph


@given(graphs(st.text(st.characters()) | st.integers() | st.tuples(st.integers(), st.text())))
def test_graphml_comes_back_the_same(graph):
    assert_same(read_network(io.BytesIO(saved(graph, "a.graphml"))), graph)


@given(graphs(st.text("ab1 ,;\"'=#{}é").map(str.rstrip) | st.integers(-99, 99)))
def test_a_table_comes_back_the_same(graph):
    assert_same(read_network(io.BytesIO(saved(graph, "a.csv"))), graph)


@pytest.mark.parametrize("name", ["saved-0.1.graphml", "saved-0.1b.graphml", "saved-0.1.csv"])
def test_files_from_release_0_1_still_open(name):
    """Never regenerate these files. When the output changes, add new ones beside them."""
    assert_same(read_network(Path(__file__).with_name(name)), drawing())


def test_a_saved_table_with_a_mistyped_direction_says_so():
    table = io.StringIO("source,target,weight,type,x,y\n1,2,1,Directd,,\n")
    with pytest.warns(UserWarning, match="'Directd' is neither Directed nor Undirected"):
        assert list(read_network(table).edges) == [(1, 2)]


def test_graphml_keeps_padding_and_decomposed_accents():
    graph = nx.Graph()
    nx.add_path(graph, ["é", "e\u0301", " é", "a\r\n```\nb"], weight=1.0)
    assert_same(read_network(io.BytesIO(saved(graph, "a.graphml"))), graph)


@pytest.mark.parametrize("name", ["a.graphml", "a.csv"])
def test_parallel_links_are_saved_as_their_sum(name):
    back = read_network(io.BytesIO(saved(nx.MultiGraph([(1, 2), (2, 1)]), name)))
    assert list(back.edges(data="weight")) == [(1, 2, 2.0)]


def test_networkx_opens_it():
    graph = nx.read_graphml(io.BytesIO(saved(drawing(), "a")))
    assert graph.is_directed() and len(graph) == len(AWKWARD)
    assert graph["=1+1"]["#1"]["weight"] == 1.125
    assert (graph.nodes["7"]["x"], graph.nodes["7"]["y"]) == (0, 1)


def test_a_spreadsheet_finds_no_formula():
    names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "＝1", "007", "1e5", "TRUE", "SEPT2"]
    rows = csv.reader(io.StringIO(saved(nx.empty_graph(names), "a.csv").decode()))
    assert [row[0] for row in rows][1:] == [f"'{name}" for name in names]


def test_numpy_values_are_saved_as_plain_ones():
    graph = nx.Graph([(np.int64(1), np.str_("a"), {"weight": np.float32(0.5)})])
    graph.nodes[1]["pos"] = np.array([1, 2])
    back = read_network(io.BytesIO(saved(graph, "a")))
    assert list(back.edges(data="weight")) == [(1, "a", 0.5)] and back.nodes[1]["pos"] == (1, 2)


@pytest.mark.parametrize(
    ("graph", "name", "error", "message"),
    [
        (nx.Graph(), "a.graphml", ValueError, "no nodes"),
        (nx.Graph([(1, 2, {"weight": -1})]), "a.graphml", ValueError, "from 1 to 2"),
        (nx.Graph([(1, 2)]), "a.gml", ValueError, "not as .gml"),
        (nx.Graph([(1, "a\nb")]), "a.csv", ValueError, "cannot keep the name"),
        (nx.Graph([(1, frozenset())]), "a.graphml", TypeError, "frozenset"),
        ([[0, 1], [1, 0]], "a.graphml", TypeError, "networkx graph"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, graph, name, error, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(error, match=message):
        write_network(graph, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "mine.graphml"
    write_network(nx.path_graph(2), path)
    write_network(drawing(), path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space.*mine.graphml"):
        write_network(nx.path_graph(3), path)
    assert list(tmp_path.iterdir()) == [path]
    assert_same(read_network(path), drawing())
