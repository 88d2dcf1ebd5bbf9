import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_agrees, mean_and_error

import eiwidgets as ei

METHODS = ["direct", "thinning"]
CHANGES = {"X born": (1, 0), "X dies": (-1, 0), "Y born": (0, 1), "Y dies": (0, -1), None: (0, 0)}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("r", "V"), [(10, 10), (50, 2)])
def test_the_time_spent_at_each_count_solves_the_master_equation(method, r, V):
    model = ei.Model(r=r, V=V)
    p = ei.stationary_distribution(model)
    events = list(ei.simulate_events(model, 120_000, method=method, rng=1))
    shares = np.zeros((40, *p.shape))
    for k, event in enumerate(events):
        shares[40 * k // len(events)][event.before] += event.wait
    shares /= shares.sum(axis=(1, 2)).mean()
    common = p > 0.01  # visited often enough in each batch for a Gaussian error
    assert common.sum() >= 10
    assert_agrees(mean_and_error(shares[:, common]), p[common])


@given(st.sampled_from(METHODS), st.floats(0, 100), st.integers(1, 30), st.integers(0, 2**32))
def test_each_event_follows_from_its_two_random_numbers(method, r, V, seed):
    t, counts = 0, (3 * V, 0)
    for event in ei.simulate_events(ei.Model(r=r, V=V), 30, method=method, rng=seed, start=[3, 0]):
        assert event.before == counts and event.rates[1::2] == counts
        assert 0 <= event.point < event.bound and event.bound >= sum(event.rates)
        stretch = np.searchsorted(np.cumsum(event.rates), event.point, side="right")
        assert event.reaction == list(CHANGES)[stretch]
        assert event.reaction or method == "thinning"
        t, counts = t + event.wait, tuple(np.add(counts, CHANGES[event.reaction]).tolist())
        assert (event.t, event.counts) == (t, counts)


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (ei.Model(ei.pair()), {"steps": 1}, "one patch"),
        (ei.Model(), {"steps": -1}, "steps"),
        (ei.Model(), {"steps": 1, "method": "langevin"}, "direct"),
    ],
)
def test_bad_input_is_refused_before_the_first_event_is_asked_for(model, options, cause):
    with pytest.raises(ValueError, match=cause):
        ei.simulate_events(model, **options)
