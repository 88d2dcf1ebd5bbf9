"""Checks for "Your own network"."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import brentq

from ... import Model, lna_covariance
from ..._arguments import Floats
from .tools import Wrong, call, compare, compare_function


def forecast(answer: Any) -> str:
    # The heavy link makes "f" the loudest node, although "a" has the most neighbours.
    weighted = nx.Graph([*(("a", leaf) for leaf in "bcde"), ("e", "f"), ("f", "g", {"weight": 4})])
    for graph in (nx.florentine_families_graph(), weighted, nx.star_graph([7, 3, 5, 1])):
        model = Model(graph)
        D_c = model.critical_coupling
        row = lna_covariance(model.replace(D=0.99 * D_c)).diagonal()[::2].argmax()
        result = call(answer, graph)
        if not isinstance(result, tuple | list) or len(result) != 2:
            raise Wrong("Return two things: `threshold, loudest`.")
        threshold, loudest = result
        mistakes = {"Return the threshold itself, not 0.99 of it.": 0.99 * D_c}
        compare(threshold, D_c, mistakes, "The first result is the model's `critical_coupling`.")
        if loudest == model.nodes[row]:
            continue
        if loudest in (row, 2 * row, 2 * row + 1):
            raise Wrong("That is a position in an array. Look up the name in `model.nodes`.")
        if loudest == max(graph, key=graph.degree):
            raise Wrong("With weights, the node with most neighbours need not be the loudest.")
        raise Wrong(
            "Set D to 0.99 D_c first. The variances of X are every second entry of the "
            "covariance's diagonal, `[::2]`."
        )
    return "Now try `forecast(florence)`, and `forecast(bench.model.graph)` for your own drawing."


def directed_laplacian(answer: Any) -> str:
    def right(arrows: Floats) -> Floats:
        return Model(arrows).laplacian

    mistakes = {
        "Your arrows run backwards. Row i lists the nodes that drive i, so transpose first.": (
            lambda arrows: right(arrows.T)
        ),
        "The diagonal counts the links that go out. It must count those that come in.": (
            lambda arrows: right(arrows.T).T
        ),
        "The diagonal is right, but the other entries need transposing.": lambda a: right(a).T,
        "The sign is reversed: here Γ is A minus its row sums.": lambda arrows: -right(arrows),
    }
    cases = [
        (np.array([[0.0, 1], [0, 0]]),),
        (np.array([[0, 2, 0.5], [0, 0, 1], [3, 0, 0]]),),
        (np.eye(4, k=1),),
    ]
    compare_function(answer, right, cases, mistakes, "Transpose, then subtract the row sums.")
    return "Rows still add up to zero, so the uniform state is still a fixed point."


def mode_threshold(answer: Any) -> str:
    def right(Lambda: complex, r: float) -> float:
        return brentq(lambda D: Model(r=r, D=D).dispersion(Lambda).real, 0, 1e6)

    mistakes = {
        "That is the formula for a real Λ, which assumes that ω = 0.": (
            lambda Lambda, r: (r + 16 / r) / (2 * abs(Lambda))
        ),
        "You have left out the imaginary part, which gives the term in D².": (
            lambda Lambda, r: (r + 16 / r) / (2 * abs(Lambda.real))
        ),
        "Check the sign of the term in D: Re Λ is negative.": (lambda Lambda, r: right(-Lambda, r)),
        "That is the negative root. Take the other.": lambda Lambda, r: -right(-Lambda, r),
    }
    cases = [(-1.5 + 0.866j, 50), (-1 - 1j, 50), (-0.3 + 0.7j, 20), (-2 + 0.1j, 6)]
    otherwise = "With b = r/4, solve ω² − (b/2) D Re Λ − (1 + b²) = 0, where ω = −b D Im Λ / 4."
    compare_function(answer, right, cases, mistakes, otherwise)
    return "The smallest of these over all modes is `model.critical_coupling`, on any network."


def peak_gain(answer: Any) -> str:
    def gain(D: float, r: float, below: float = 2) -> float:
        """The gain at ω² = Δ − `below`."""
        stiffness = 1 + r**2 / 16 - r * D / 8
        return r * D / 8 / np.sqrt(below**2 + 4 * (stiffness - below))

    mistakes = {
        "That is the gain in power. The gain in amplitude is its square root.": (
            lambda D, r: gain(D, r) ** 2
        ),
        "Nearly: that is the gain at ω² = Δ. The term 4ω² moves the peak a little lower.": (
            lambda D, r: gain(D, r, 0)
        ),
        "The formula is in terms of b = r/4, not r.": lambda D, r: gain(D, 4 * r),
    }
    otherwise = "Put z = ω², and set the derivative of (Δ − z)² + 4z to zero."
    cases = [(10, 50), (2, 50), (5, 20), (1, 8)]
    compare_function(answer, gain, cases, mistakes, otherwise, rtol=1e-4)
    return "Square `peak_gain(10, 50)`, and compare it with the growth from node to node."


CHECKS = {"7.1": forecast, "7.2": directed_laplacian, "7.3": mode_threshold, "7.4": peak_gain}
