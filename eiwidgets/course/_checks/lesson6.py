"""Checks for "Trees"."""

from typing import Any

import networkx as nx
import numpy as np

from ... import Model, X, lna_covariance, pair, ring, star, tree
from ..._arguments import Floats
from .tools import compare, compare_function


def roughness(answer: Any) -> str:
    def across(graph: nx.Graph, phi: dict[int, float]) -> float:
        vector = np.array([phi[node] for node in graph])
        return -vector @ Model(graph).laplacian @ vector

    def right(graph: nx.Graph, phi: dict[int, float]) -> float:
        return across(graph, phi) / sum(value**2 for value in phi.values())

    mistakes = {
        "That is the numerator. Divide it by the sum of φ² over the nodes.": across,
        "That is twice too large. Count each link once.": lambda *case: 2 * right(*case),
        "A sum of squares cannot be negative: R is −Λ.": lambda *case: -right(*case),
        "Looping over a dictionary gives its keys. The denominator needs `phi.values()`.": (
            lambda graph, phi: across(graph, phi) / sum(node**2 for node in phi)
        ),
    }
    rng = np.random.default_rng(6)
    cases = [(g, {node: rng.normal() for node in g}) for g in (ring(5), star(4), tree(2, 2))]
    otherwise = "Add up (φ_i − φ_j)² over the links, and divide by the sum of φ² over the nodes."
    compare_function(answer, right, cases, mistakes, otherwise)
    return "Whatever pattern you try, the result is a lower bound on |Λ|max."


def generation_matrix(answer: Any) -> str:
    def links(m: int, n: int) -> Floats:
        return np.eye(n + 1, k=-1) + m * np.eye(n + 1, k=1)

    def balanced(matrix: Floats) -> Floats:
        return matrix - np.diag(matrix.sum(axis=1))

    def right(m: int, n: int) -> Floats:
        return balanced(links(m, n))

    swapped = "A node has one parent and m children, so m belongs to the right of the diagonal."
    mistakes = {
        swapped: lambda m, n: balanced(links(m, n).T),
        f"That is the transpose. {swapped}": lambda m, n: right(m, n).T,
        "The root has no parent and a leaf no children, so their diagonal entries differ.": (
            lambda m, n: links(m, n) - (m + 1) * np.eye(n + 1)
        ),
        "The diagonal is missing: each row must add up to zero.": links,
    }
    otherwise = "Row g has 1 in column g − 1 and m in column g + 1, and adds up to zero."
    compare_function(answer, right, [(4, 2), (4, 1), (2, 5), (3, 3)], mistakes, otherwise)
    return "Its most negative eigenvalue is that of the whole tree. Try `generation_matrix(4, 3)`."


def antiphase_chance(answer: Any) -> str:
    def correlation(model: Model, i: int, j: int) -> float:
        rows = [model.index(X(i)), model.index(X(j))]
        (first, both), (_, second) = lna_covariance(model)[np.ix_(rows, rows)]
        return both / np.sqrt(first * second)

    def right(*case: Any) -> float:
        return 0.5 - np.arcsin(correlation(*case)) / np.pi

    def unscaled(model: Model, i: int, j: int) -> float:
        covariance = lna_covariance(model)[model.index(X(i)), model.index(X(j))]
        return np.arccos(covariance) / np.pi

    mistakes = {
        "That is the correlation ρ. Now turn it into a share of time.": correlation,
        "That is the share of time in phase.": lambda *case: 1 - right(*case),
        "That is the angle α. Divide it by π.": lambda *case: np.pi * right(*case),
        "There are two wedges, so divide by π and not by 2π.": lambda *case: right(*case) / 2,
        "ρ is a correlation: divide the covariance by both standard deviations.": unscaled,
    }
    branches = Model(tree(4, 2), D=3.58)
    cases = [(Model(pair(), D=10), 1, 2), (branches, 1, 2), (branches, 2, 6), (branches, 3, 4)]
    otherwise = "Take the rows from `model.index`, and divide by the root of both variances."
    compare_function(answer, right, cases, mistakes, otherwise)
    return "Uncorrelated nodes give ½, and only ρ = −1 gives 1."


def new_leaves(answer: Any) -> str:
    mistakes = {
        "That is the degree that it needs. One of those links is the one to its parent.": 7,
        "That is the bound k + 1 itself. How many new leaves give it?": 8,
        "Then the degree is 6 and the bound is 7, which is still below 7.83.": 5,
    }
    compare(answer, 6, mistakes, "Find the smallest whole degree k with k + 1 > 7.83.")
    return "Now see whether the mode waits for the bound, or moves sooner."


CHECKS = {"6.1": roughness, "6.2": generation_matrix, "6.3": antiphase_chance, "6.4": new_leaves}
