"""Arrays, DataFrames and other libraries' graphs, given to `Model` or to `read_network`."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import eiwidgets as ei

MATRIX = np.array([[0, 1, 0], [0, 0, 2], [3, 0, 0]])


class ForeignGraph:
    """Has what matters of igraph's graph, which the tests do not install."""

    def to_networkx(self):
        return nx.path_graph(2)


def arrows(model):
    return nx.to_numpy_array(model.graph).tolist()


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
def test_three_links_that_pass_for_a_matrix_earn_a_warning(form):
    rows = [(0, 1, 0.5), (1, 2, 1), (2, 0, 2)]
    with pytest.warns(UserWarning, match="add_weighted_edges_from") as caught:
        model = ei.Model(form(rows))
    assert caught[0].filename == __file__
    assert arrows(model) == np.array(rows).tolist()


@pytest.mark.parametrize("matrix", [MATRIX, np.ones((3, 3)), np.eye(3), MATRIX + 0.5])
def test_a_plain_matrix_earns_none(matrix):
    assert arrows(ei.Model(matrix)) == matrix.tolist()


@pytest.mark.parametrize(("width", "call"), [(2, "from_edgelist"), (3, "add_weighted_edges_from")])
def test_more_links_are_refused_with_the_call_to_make(width, call):
    with pytest.raises(ValueError, match=f"must be square.*{call}"):
        ei.Model(np.ones((5, width)))


@pytest.mark.parametrize("names", [["b", "a", "c"], [7, 5, 6], [0, 1, 2]], ids=str)
def test_a_data_frames_columns_are_put_in_the_order_of_its_rows(names):
    model = ei.Model(pd.DataFrame(MATRIX, names, names).iloc[:, [2, 0, 1]])
    assert model.nodes == (1, 2, 3) and arrows(model) == MATRIX.tolist()


@pytest.mark.parametrize(
    "text", [",6,7,5\n7,0,0,1\n5,2,0,0\n6,0,3,0", ",C,A,B\na,0,0,1\nb,2,0,0\nc,0,3,0"]
)
def test_names_match_as_pandas_reads_them(text):
    assert arrows(ei.Model(pd.read_csv(io.StringIO(text), index_col=0))) == MATRIX.tolist()


@pytest.mark.parametrize("columns", [["c", "a", "b"], [1, 2, 3], ["0", "1", "2"]], ids=str)
def test_rows_without_names_go_by_their_place(columns):
    assert arrows(ei.Model(pd.DataFrame(MATRIX, columns=columns))) == MATRIX.tolist()


@pytest.mark.parametrize(
    ("rows", "columns"), [(list("abc"), list("bad")), (None, ["2", "0", "1"])], ids=str
)
def test_names_that_cannot_be_matched_earn_a_warning(rows, columns):
    with pytest.warns(UserWarning, match="matched by their place") as caught:
        assert arrows(ei.Model(pd.DataFrame(MATRIX, rows, columns))) == MATRIX.tolist()
    assert caught[0].filename == __file__


def test_each_says_what_to_call_instead():
    links = nx.to_pandas_edgelist(nx.from_numpy_array(MATRIX))
    with pytest.raises(ValueError, match="from_pandas_edgelist"):
        ei.Model(links)
    with pytest.raises(TypeError, match=r"from_pandas_edgelist.*ei.Model\(df\)"):
        ei.read_network(links)
    for call in (ei.Model, ei.read_network):
        with pytest.raises(TypeError, match=r"Model\(graph.to_networkx\(\)\)"):
            call(ForeignGraph())
    for network in (MATRIX, ei.ring(3)):
        with pytest.raises(TypeError, match="ei.Model takes"):
            ei.read_network(network)
