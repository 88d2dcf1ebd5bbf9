"""Right answers, random models and statistics, for the tests of the numerical half."""

import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

import eiwidgets as ei

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())

# A correct result strays beyond this many standard errors less than once in 10,000 comparisons,
# when the error itself comes from 40 batches.
SIGMAS = 4.5


def model_of(case):
    return ei.Model(case.get("adjacency"), **{k: case[k] for k in ("r", "D", "V") if k in case})


def species_of(model):
    return [kind(node) for node in model.nodes for kind in (ei.X, ei.Y)]


def spectral_matrix(spectrum, model):
    species = species_of(model)
    return np.moveaxis([[spectrum.cross(a, b) for b in species] for a in species], -1, 0)


def mean_and_error(batches):
    return np.mean(batches, axis=0), np.std(batches, axis=0, ddof=1) / np.sqrt(len(batches))


def moments(counts):
    """The mean and the covariance of a long run, each with its standard error from 40 batches."""
    batches = np.array_split(counts - counts.mean(axis=0), 40)
    mean, error = mean_and_error([batch.mean(axis=0) for batch in batches])
    covariance = mean_and_error([batch.T @ batch / len(batch) for batch in batches])
    return (mean + counts.mean(axis=0), error), covariance


def assert_agrees(measured, expected, expected_error=0):
    value, error = measured
    distance = np.abs(value - np.asarray(expected)) / np.hypot(error, expected_error)
    assert distance.max() < SIGMAS, f"{value} is {distance.max():.1f} errors from {expected}"


@st.composite
def stable_models(draw):
    """Small networks of every kind: weighted, one-way, disconnected."""
    n = draw(st.integers(1, 5))
    weights = st.lists(st.sampled_from([0, 0, 0.5, 1, 2]), min_size=n * n, max_size=n * n)
    matrix = np.reshape(draw(weights), (n, n))
    if draw(st.booleans()):
        matrix = matrix + matrix.T
    matrix = sparse.csr_array(matrix)  # a dense 3 × 3 one can look like a list of links
    model = ei.Model(matrix, r=draw(st.sampled_from([0, 1, 4, 20, 50])), V=1e12)
    return model.replace(D=draw(st.floats(0, 0.9)) * min(model.critical_coupling, 20))
