import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse
from support import stable_models

import eiwidgets as ei


@pytest.mark.parametrize(
    ("graph", "threshold"),
    [
        (ei.pair(), 12.58),
        (ei.ring(3), 8.386667),
        (ei.ring(4), 6.29),
        (ei.ring(5), 6.954053),
        (ei.star(5), 5.032),
        (ei.tree(4, 2), 3.594286),
        (ei.tree(4, 3), 3.213928),
        (ei.tree(4, 4), 3.054856),
        (ei.ring(3, directed=True), 4.037549),
        (nx.empty_graph(3), math.inf),
    ],
)
def test_critical_coupling(graph, threshold):
    assert ei.Model(graph).critical_coupling == pytest.approx(threshold, abs=1e-6)


def test_nothing_destabilises_a_network_without_r():
    model = ei.Model(ei.ring(3, directed=True), r=0, D=1e6)
    assert model.critical_coupling == math.inf and model.is_stable


@given(stable_models())
def test_eigenvalues_are_roots_of_the_jacobians_polynomial(model):
    J = model.jacobian()
    for z in (1 + 2j, -3 + 7j):
        expected = np.linalg.det(J - z * np.eye(len(J)))
        assert np.prod(model.eigenvalues() - z) == pytest.approx(expected, rel=1e-8)


@given(stable_models())
def test_stability_is_lost_exactly_at_the_threshold(model):
    if math.isfinite(D_c := model.critical_coupling):
        below, above = model.replace(D=0.999 * D_c), model.replace(D=1.001 * D_c)
        assert below.is_stable and below.eigenvalues()[0].real < 0
        assert not above.is_stable and above.eigenvalues()[0].real > 0
        assert not model.replace(D=D_c).is_stable
        mode, gamma = model.critical_mode(), model.laplacian
        Lambda = mode.conj() @ gamma @ mode / (mode.conj() @ mode)
        np.testing.assert_allclose(gamma @ mode, Lambda * mode, atol=1e-6)
        assert model.replace(D=D_c).dispersion(Lambda).real == pytest.approx(0, abs=1e-4)


def test_a_long_one_way_chain_keeps_its_true_eigenvalues():
    model = ei.Model(ei.chain(60, directed=True), D=10)
    np.testing.assert_allclose(model.eigenvalues().real, -1)


@pytest.mark.parametrize(("n", "back"), [(60, 1e-3), (200, 0.1), (30, 5)])
def test_a_biased_chain_has_its_closed_form_threshold(n, back):
    model = ei.Model(np.eye(n, k=1) + back * np.eye(n, k=-1))
    extreme = 1 + back + 2 * np.sqrt(back) * np.cos(np.pi / n)
    assert model.critical_coupling == pytest.approx(25.16 / extreme, rel=1e-9)


def test_eigenvalues_that_rounding_has_spoilt_come_with_a_warning():
    model = ei.Model(np.eye(60, k=1) + 1e-6 * np.eye(60, k=-2))
    with pytest.warns(RuntimeWarning, match="Distrust D_c"):
        model.eigenvalues()


def test_an_arrow_drives_its_head_in_every_form_of_network():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("a", "b", 1.5), ("a", "b", 0.5), ("b", "b", 7)])
    matrix = nx.to_numpy_array(graph)
    for form in (graph, matrix, matrix.tolist(), sparse.csr_matrix(matrix)):
        assert ei.Model(form).laplacian.tolist() == [[0, 0], [2, -2]]
    assert ei.Model(graph).nodes == ("a", "b") and ei.Model(matrix).nodes == (1, 2)


def test_a_model_never_changes():
    graph = ei.pair()
    model = ei.Model(graph, D=1)
    graph.add_edge(2, 3)
    model.graph[1][2]["weight"] = 9
    model.laplacian[:] = 0
    with pytest.raises(AttributeError):
        model.D = 2
    assert model.replace(D=2).D == 2
    for same in (model, pickle.loads(pickle.dumps(model)), model.replace(model.graph)):
        assert repr(same) == "Model(2 nodes, 1 link, r=50, D=1, V=20000)"
        assert same.laplacian.tolist() == [[-1, 1], [1, -1]]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"r": math.nan}, ValueError, "r must be finite"),
        ({"D": -1}, ValueError, "D must be finite and zero or more"),
        ({"V": 0}, ValueError, "V must be finite and above zero"),
        ({"V": "100"}, TypeError, "V must be a number"),
        ({"graph": nx.Graph()}, ValueError, "empty"),
        ({"graph": [[0, 1, 0], [1, 0, 1]]}, ValueError, "square"),
        ({"graph": [[0, 1], [1]]}, ValueError, "different lengths"),
        ({"graph": [[0, -1], [1, 0]]}, ValueError, "link from 1 to 2"),
        ({"graph": [[0, math.nan], [1, 0]]}, ValueError, "NaN"),
        ({"graph": "ring.csv"}, TypeError, "read_network"),
    ],
)
def test_bad_input_names_its_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        ei.Model(**arguments)


def test_an_unknown_species_is_named():
    with pytest.raises(ValueError, match="no node 3. The nodes are 1, 2"):
        ei.Model(ei.pair()).index(ei.X(3))
    with pytest.raises(TypeError, match=r"ei\.X\(node\)"):
        ei.Model().index(0)


def test_dense_theory_is_refused_on_a_huge_network():
    model = ei.Model(ei.ring(5001), D=1, V=10)
    for dense in (ei.lna_spectrum, ei.lna_covariance, ei.Model.jacobian, ei.Model.eigenvalues):
        with pytest.raises(ValueError, match="5,000 nodes"):
            dense(model)
    assert ei.simulate(model, 0.1, rng=0).x.shape == (6, 5001)


@pytest.mark.parametrize(
    "graph", [ei.ring(7), ei.tree(4, 3), nx.petersen_graph(), nx.empty_graph(5), ei.chain(30)]
)
def test_layout_gives_every_node_its_own_place(graph):
    places = ei.layout(graph)
    assert list(places) == list(graph) and np.abs(list(places.values())).max() <= 1
    assert len({tuple(np.round(place, 2)) for place in places.values()}) == len(graph)


def test_a_ring_is_drawn_as_a_circle():
    assert np.ptp(np.hypot(*np.transpose(list(ei.layout(ei.ring(8)).values())))) < 1e-9


@given(stable_models())
def test_each_mode_is_an_eigenvector_and_turns_unstable_at_its_threshold(model):
    adjacency = nx.to_numpy_array(model.graph)
    gamma = adjacency.T - np.diag(adjacency.sum(axis=0))
    thresholds = model.thresholds()
    assert thresholds.min() == pytest.approx(model.critical_coupling)
    for k, Lambda in enumerate(model.laplacian_eigenvalues()):
        mode = model.laplacian_mode(k)
        assert np.abs(mode).max() == pytest.approx(1)
        np.testing.assert_allclose(gamma @ mode, Lambda * mode, atol=1e-6)
        if np.isfinite(thresholds[k]):
            below, above = (model.replace(D=q * thresholds[k]) for q in (0.999, 1.001))
            assert below.dispersion(Lambda).real < 0 < above.dispersion(Lambda).real
