"""A network that is given to `Model` as a matrix."""

from typing import Any

import networkx as nx
from scipy import sparse

from ._arguments import finite_array


def graph_from_matrix(matrix: Any) -> nx.Graph:
    """Return the graph whose arrow u → v has the weight ``matrix[u, v]``, numbered from 1."""
    if not sparse.issparse(matrix):
        if isinstance(matrix, str) or not hasattr(matrix, "__len__"):
            raise TypeError(
                f"The network must be a networkx graph or a square matrix, not {matrix!r}. "
                "Try ei.ring(4), or ei.read_network for a file."
            )
        matrix = finite_array("The matrix", matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"The matrix must be square, but its shape is {matrix.shape}.")
    arrows = sparse.csr_array(matrix, copy=True)
    arrows.sum_duplicates()
    arrows.eliminate_zeros()
    graph = nx.DiGraph() if (arrows != arrows.T).nnz else nx.Graph()
    graph.add_nodes_from(range(1, matrix.shape[0] + 1))
    entries = arrows.tocoo()
    weights = finite_array("The matrix", entries.data)
    graph.add_weighted_edges_from(
        zip((entries.row + 1).tolist(), (entries.col + 1).tolist(), weights.tolist(), strict=True)
    )
    return graph
