"""That the questions make sense for every variant is tested with the coursework itself."""

import dataclasses
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eiwidgets.course import variant

CLASS = [variant(f"s{number:04}") for number in range(400)]


def test_a_students_numbers_never_change():
    # Work that has been handed in depends on these. To check the first by hand,
    # `printf 'peak\nada' | sha256sum` leaves 4929 on division by 5001.
    assert dataclasses.asdict(variant("ada")) == {
        "id": "ada",
        "peak": 8.929,
        "lag": 100.405,
        "r1": 38.578,
        "r2": 58.775,
        "slow_coherence": -0.502,
        "r": 41.254,
        "threshold": 3.351,
        "leader": 2,
        "camp": (1, 2, 6, 8),
        "bond": (4, 9),
    }
    assert variant("ada").draw("g", 0, 1) == 0.659


def test_the_way_an_id_is_typed_makes_no_difference():
    assert variant(" Ada\n") == variant("ada")
    assert variant("Zoe\N{COMBINING DIAERESIS}") == variant("zoë") != variant("zoe")


@given(st.text().filter(str.strip))
def test_any_id_gives_an_order_that_does_not_contradict_itself(student_id):
    me = variant(student_id)
    assert me.leader in me.camp and len({*me.camp, *me.bond} & {*range(1, 10)}) == 6
    assert 5.79 < (16 / me.r + me.r) / (2 * me.threshold) < 7.01
    assert 2 <= me.draw("mine", 2, 3) <= 3


def test_similar_ids_get_unrelated_numbers():
    draws = np.array([[me.draw("a", 0, 1), me.draw("b", 0, 1)] for me in CLASS])
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 1e-3
    for a, b in [(draws[:, 0], draws[:, 1]), (draws[1:, 0], draws[:-1, 0])]:
        assert abs(np.corrcoef(a, b)[0, 1]) < 4 / np.sqrt(len(a))


def test_no_two_in_a_large_class_have_the_same_question():
    for one, other in itertools.combinations(CLASS, 2):
        assert (one.peak, one.lag) != (other.peak, other.lag)
        assert (one.r1, one.r2) != (other.r1, other.r2)
        assert (one.r, one.camp) != (other.r, other.camp)


def test_bad_input_is_refused():
    with pytest.raises(TypeError, match="in quotes"):
        variant(12345)
    with pytest.raises(ValueError, match="empty"):
        variant("  ")
    for low, high in [(2, 1), (0, np.inf), (np.nan, 1)]:
        with pytest.raises(ValueError, match="low must be below high"):
            variant("ada").draw("g", low, high)
