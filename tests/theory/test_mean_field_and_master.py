import numpy as np
import pytest
from scipy import special, stats
from support import REFERENCE, model_of

import eiwidgets as ei


def test_a_small_push_spirals_in_at_a_quarter_of_r():
    path = ei.mean_field(ei.Model(), 3, start=[0.5 + 1e-5, 0.5])
    offset = (path.x[:, 0] - 0.5) + 1j * (path.y[:, 0] - 0.5)
    np.testing.assert_allclose(offset, 1e-5 * np.exp((-1 + 12.5j) * path.t), atol=1e-10)


def test_nullclines_are_where_one_species_stands_still():
    (x, y), (u, v) = ei.nullclines(ei.Model(r=20))
    np.testing.assert_allclose(x, special.expit(-20 * (y - 0.5)))
    np.testing.assert_allclose(v, special.expit(20 * (u - 0.5)))


@pytest.mark.parametrize("case", REFERENCE["pitchfork"])
def test_the_pair_settles_on_a_stable_branch(case):
    model = ei.Model(ei.pair(), r=case["r"])
    D = case["D_over_critical"] * model.critical_coupling
    uniform, upper, lower = ei.pitchfork(model, D)
    end = np.column_stack([upper.x[-1], upper.y[-1]]).ravel()
    np.testing.assert_allclose(end, case["state"], atol=1e-6)
    np.testing.assert_allclose(lower.x, upper.x[:, ::-1], atol=1e-9)
    assert upper.D[-1] == pytest.approx(D) and upper.stable[-1]
    assert not uniform.stable[model.critical_coupling < uniform.D].any()

    path = ei.mean_field(model.replace(D=D), 100, start=[0.501, 0.5, 0.5, 0.5], dt=50)
    assert sorted(path.x[-1]) == pytest.approx(sorted(case["state"][::2]), abs=1e-6)


def test_a_hopf_bifurcation_is_not_called_a_pitchfork():
    with pytest.raises(ValueError, match="ω = 10.93"):
        ei.pitchfork(ei.Model(ei.ring(3, directed=True)))


@pytest.mark.parametrize("case", REFERENCE["master_equation"])
def test_moments_of_the_stationary_distribution(case):
    p = ei.stationary_distribution(model_of(case))
    n = np.indices(p.shape).reshape(2, -1)
    np.testing.assert_allclose(n @ p.ravel(), case["mean"], atol=1e-6)
    np.testing.assert_allclose(np.cov(n, aweights=p.ravel(), ddof=0), case["covariance"], atol=1e-6)


def test_without_r_the_counts_are_poisson():
    p = ei.stationary_distribution(ei.Model(r=0, V=7))
    poisson = stats.poisson(3.5).pmf(np.arange(len(p)))
    np.testing.assert_allclose(p, np.outer(poisson, poisson), atol=1e-12)


@pytest.mark.parametrize(
    ("model", "cause"), [(ei.Model(), "up to V = 500"), (ei.Model(ei.pair(), V=5), "one patch")]
)
def test_the_master_equation_states_its_limits(model, cause):
    with pytest.raises(ValueError, match=cause):
        ei.stationary_distribution(model)
