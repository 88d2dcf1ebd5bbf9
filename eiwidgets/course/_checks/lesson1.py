"""Checks for "One patch"."""

from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .tools import Wrong, call, compare, compare_function, matches, numbers

_CHANGES = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
_EVENTS = 4000


def _rates(n_x: Any, n_y: Any, V: float, r: float) -> np.ndarray:
    birth_x, birth_y = V * special.expit([-r * (n_y / V - 0.5), r * (n_x / V - 0.5)])
    return np.array([birth_x, n_x, birth_y, n_y])


def rates(answer: Any) -> str:
    def scaled(births: int, deaths: int, n_x: int, n_y: int, V: float, r: float) -> np.ndarray:
        return _rates(n_x, n_y, V, r) * float(V) ** np.array([births, deaths] * 2)

    def with_inputs(s_x: float, s_y: float, n_x: int, n_y: int, V: float) -> list[float]:
        return [V * special.expit(s_x), n_x, V * special.expit(s_y), n_y]

    mistakes: dict[str, Any] = {
        "The births lack their factor V: a larger patch has more of them.": partial(scaled, -1, 0),
        "Each individual dies at rate 1, so deaths go as the count, not the concentration.": (
            partial(scaled, 0, -1)
        ),
        "These are rates per unit volume. Multiply all four by V.": partial(scaled, -1, -1),
        "The signs are exchanged: Y inhibits X, and X excites Y.": (
            lambda n_x, n_y, V, r: _rates(n_x, n_y, V, -r)
        ),
        "The inputs depend on the concentrations. Divide the counts by V.": (
            lambda n_x, n_y, V, r: with_inputs(-r * (n_y - 0.5), r * (n_x - 0.5), n_x, n_y, V)
        ),
        "Each birth rate depends on the other species: that of X on y, that of Y on x.": (
            lambda n_x, n_y, V, r: _rates(n_y, n_x, V, r)[[0, 3, 2, 1]]
        ),
    }
    cases = [(12, 9, 20, 5), (48, 53, 100, 50), (0, 7, 10, 2), (3, 3, 8, 0)]
    hint = "The order is birth of X, death of X, birth of Y, death of Y."
    compare_function(answer, _rates, cases, mistakes, hint)
    return "Those four numbers are the whole model."


def gillespie(answer: Any) -> str:
    """Test each wait and each choice against the rates of the state that it was drawn in.

    Between them, these fix the law of the process. The 18 tests together reject a right answer
    less than once in 10,000 tries, even if it ignores the seeded generator.
    """
    for V, r in [(20, 50), (8, 3)]:
        result = call(answer, V, r, _EVENTS, np.random.default_rng(V))
        if not isinstance(result, tuple | list) or len(result) != 2:
            raise Wrong("Return two arrays: the times `t` and the counts `n`.")
        t, n = numbers(result[0], (_EVENTS + 1,)), numbers(result[1], (_EVENTS + 1, 2))
        chosen = (np.diff(n, axis=0)[:, None] == _CHANGES).all(axis=2).T
        if not chosen.any(axis=0).all():
            raise Wrong("Each event changes one count by 1: add a row of `CHANGES` to `n[i]`.")
        if n.min() < 0:
            raise Wrong("A count went negative. Choose each reaction in proportion to its rate.")
        a = _rates(n[:-1, 0], n[:-1, 1], V, r)
        _test_choices(chosen, a / a.sum(axis=0))
        _test_waits(np.diff(t), a.sum(axis=0))
    return "Your waits and your choices have the right distributions. This simulator is exact."


def _test_choices(chosen: np.ndarray, chance: np.ndarray) -> None:
    # By symmetry each reaction has a quarter of all events, even under some wrong rules. So
    # count separately where it is likely and where it is not.
    for group in (chance > 0.25, chance <= 0.25):
        excess = ((chosen - chance) * group).sum(axis=1)
        variance = (chance * (1 - chance) * group).sum(axis=1)
        if (np.abs(excess) > 5 * np.sqrt(variance) + 3).any():
            raise Wrong(
                "The reactions are not chosen with the probabilities a_k / a. Is Exercise 1.1 "
                "right, and do you compute the rates afresh from `n[i]` at every event?"
            )


def _test_waits(waits: np.ndarray, total: np.ndarray) -> None:
    def is_exponential(sample: np.ndarray) -> bool:
        # By the Dvoretzky-Kiefer-Wolfowitz inequality, chance exceeds this once in 100,000 tries.
        levels = (np.arange(len(sample)) + 0.5) / len(sample)
        return np.abs(1 - np.exp(-np.sort(sample)) - levels).max() < 2.5 / np.sqrt(len(sample))

    if not (waits > 0).all():
        raise Wrong("Time must move forward: add the wait to `t[i]`.")
    if is_exponential(waits * total):
        return
    if is_exponential(waits / total):
        raise Wrong("`rng.exponential` takes the mean wait, which is 1 / a and not a.")
    if matches(waits * total, np.ones(len(waits))):
        raise Wrong("1 / a is only the mean wait. Draw each wait at random.")
    raise Wrong("The waits should be exponential with mean 1 / a, for a the sum of all four rates.")


def time_shares(answer: Any) -> str:
    def shares(n_x: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.bincount(n_x, weights) / weights.sum()

    def trimmed(t: np.ndarray, n_x: np.ndarray) -> np.ndarray:
        return np.trim_zeros(numbers(call(answer, t, n_x)).ravel(), "b")

    mistakes = {
        "That counts visits. Weight each by how long it lasts, `np.diff(t)`.": (
            lambda t, n: shares(n[:-1], np.ones(len(n) - 1))
        ),
        "That counts events. Weight each state by how long it lasts, `np.diff(t)`.": (
            lambda t, n: shares(n, np.ones(len(n)))
        ),
        "Each wait belongs to the state before the event: pair it with `n_x[:-1]`.": (
            lambda t, n: shares(n[1:], np.diff(t))
        ),
        "Those are times. Divide by the total, so that the shares add up to 1.": (
            lambda t, n: np.bincount(n[:-1], np.diff(t))
        ),
    }
    cases = [
        (np.array([0, 1, 1.5, 4, 5]), np.array([1, 2, 1, 0, 1])),
        (np.array([0, 0.2, 0.3, 0.9, 1.1, 2, 2.4]), np.array([2, 3, 4, 3, 2, 1, 2])),
    ]
    hint = "With t = [0, 1, 1.5, 4, 5] and n_x = [1, 2, 1, 0, 1], the shares are [0.2, 0.7, 0.1]."
    compare_function(trimmed, lambda t, n: shares(n[:-1], np.diff(t)), cases, mistakes, hint)
    return "Now run the next cell, to set your simulator against the master equation."


def frequency(answer: Any) -> str:
    b = 50 / 4
    mistakes = {
        "That is √r / 4, the printed formula. What do the crossings say?": np.sqrt(50) / 4,
        "There are two crossings in each turn, one down and one up.": 2 * b,
        "That is turns per unit time. An angular frequency is 2π times as much.": b / (2 * np.pi),
        "That is crossings per unit time. Each crossing is half a turn, or π radians.": b / np.pi,
        "That is the period. The angular frequency is 2π / period.": 2 * np.pi / b,
    }
    hint = "`np.diff(crossings)` gives the time that each half turn takes."
    compare(answer, b, mistakes, hint, rtol=0.01)
    return "It is 12.5, which is r / 4. The square root in the paper is a misprint."


CHECKS = {"1.1": rates, "1.2": gillespie, "1.3": time_shares, "1.4": frequency}
