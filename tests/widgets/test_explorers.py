"""What is plotted is what the public functions return."""

import networkx as nx
import numpy as np
import pytest
from hands import choose, control, enter, plotted, point_at, status
from numpy.testing import assert_allclose, assert_array_equal

import eiwidgets as ei
from eiwidgets import X, Y

PAIR = ei.Model(ei.pair(), D=10, V=1000)


def test_spectrum_lines_are_the_theory_and_symbols_the_estimate(settled):
    view = settled(ei.SpectrumExplorer(PAIR, X(1), Y(2), rng=1))
    charts = view._charts
    omega, power = plotted(charts.lines[0])
    theory = ei.lna_spectrum(PAIR, omega)
    assert_allclose(power, theory.power(X(1)))
    assert_allclose(plotted(charts.lines[1])[1], theory.power(Y(2)))
    assert_allclose(plotted(charts.lines[2])[1], np.abs(theory.coherence(X(1), Y(2))))
    phase = plotted(charts.lines[3])[1]
    assert np.isnan(phase).sum() < 4 and np.nanmax(abs(phase - theory.phase(X(1), Y(2)))) < 1e-12

    assert view.measured.segments >= 400
    omega, power = plotted(charts.dots[0])
    shown = np.isin(view.measured.omega.round(9), omega.round(9))
    assert_allclose(power, view.measured.power(X(1))[shown])
    assert_allclose(charts.bars[0].y[1::3] - power, view.measured.power_error(X(1))[shown])
    turned = np.exp(1j * plotted(charts.dots[3])[1])
    assert_allclose(turned, np.exp(1j * view.measured.phase(X(1), Y(2))[shown]), atol=1e-12)


def test_a_pin_stays_while_the_model_moves_past_the_threshold(settled, short_spectra):
    view = settled(ei.SpectrumExplorer(PAIR, rng=1))
    view.pin()
    before = view.measured
    enter(view, "D / Dc", 1.01)
    assert pytest.approx(1.01 * 12.58) == view.model.D
    settled(view)
    assert view.theory is None and not len(plotted(view._charts.lines[0])[0])
    assert "No linear theory" in status(view) and control(view, "Pin").disabled
    assert view.measured is not before and len(plotted(view._charts.dots[0])[0])
    omega, power = plotted(view._charts.pinned[0][0])
    assert_allclose(power, ei.lna_spectrum(PAIR, omega).power(X(1)))


def test_a_pin_holds_the_frequency_axis_until_it_is_removed(settled, short_spectra):
    view = settled(ei.SpectrumExplorer(ei.Model(r=80, V=200), rng=1))
    view.pin()
    view.model = view.model.replace(r=20)
    measured = settled(view).measured
    power = view._charts.all[0]
    assert power.limits("x")[1] == 40  # twice the resonance, r / 4
    view.unpin()
    assert settled(view).measured is measured and power.limits("x")[1] == 10


def test_a_slider_changes_only_its_own_parameter():
    model = ei.Model(ei.pair(), r=33.3, D=1.234, V=777)
    view = ei.StabilityExplorer(model)
    enter(view, "r", 20)
    assert view.model.V == 777
    assert view.model.D / view.model.critical_coupling == pytest.approx(
        1.234 / model.critical_coupling
    )
    view.close()


def test_trajectories_are_the_run_the_mean_field_and_the_lna(settled):
    model = ei.Model(V=50)
    view = settled(ei.TrajectoryExplorer(model, start=[0.8, 0.5], rng=1))
    t, y = plotted(view._path.traces[1])
    assert_array_equal(y, view.run.y[: len(t), 0])
    t, x = plotted(view._path.decay)
    assert_allclose(x, ei.mean_field(model, t[-1], dt=t[1], start=[0.8, 0.5]).x[:, 0])
    n, gaussian = plotted(view._histogram.gaussian)
    assert_allclose(gaussian, np.exp(-((n - 25) ** 2) / 50) / np.sqrt(50 * np.pi))
    n, p = plotted(view._histogram.dots)
    counts, width = view.run.counts[view.run.t > 8.001, 0], n[1] - n[0]
    assert_allclose(p, [np.mean(abs(counts - middle) < width / 2) / width for middle in n])


def test_the_map_is_the_coherence_and_its_zero_line_is_where_the_sign_changes(settled):
    view = settled(ei.CoherenceMap(PAIR, rng=1))
    for k in (0, 50, -1):
        theory = ei.lna_spectrum(PAIR.replace(D=view.couplings[k]), view.frequencies, warn=False)
        assert_allclose(view._map.values[k], np.abs(theory.coherence(X(1), X(2))))
    omega, D = plotted(view._zero)
    order = np.argsort(D)
    assert_allclose(
        np.interp([5, 8, 10, 12], D[order], omega[order]), [11.12, 10.12, 9.36, 8.52], atol=0.02
    )

    assert np.corrcoef(view.traces)[0, 1] < -0.5
    view.omega = 12.5
    assert np.corrcoef(view.traces)[0, 1] > 0.5
    t, trace = plotted(view._traces[1])
    assert_allclose(trace, view.run.filtered(X(2), 11, 14)[np.isin(view.run.t, t)])

    view.omega = 40  # beyond the end of its slider
    assert view.omega == view._dial.value == 40

    view.view, view.show = "nodes", "phase"
    theory = ei.lna_spectrum(PAIR, settled(view).frequencies, warn=False)
    assert_allclose(view._map.values[3, 1:], theory.phase(X(1), Y(2))[1:])


def test_stability_shows_the_models_eigenvalues_mode_and_branches(settled):
    model = ei.Model(ei.star(5), D=5.1)
    view = settled(ei.StabilityExplorer(model))
    (unstable, _), (real, imaginary) = plotted(view._dots[0][1]), plotted(view._dots[0][0])
    assert_allclose([*unstable, *(real + 1j * imaginary)], model.eigenvalues())
    Lambda, growth = plotted(view._curve)
    assert_allclose(growth, model.dispersion(Lambda).real)
    assert_allclose(view._canvas.scene["levels"], [1, -0.25, -0.25, -0.25, -0.25])
    upper = view.branches[1]
    drawn = plotted(view._states["x"][0])[1]
    assert all(np.isclose(drawn, x, rtol=1e-12, atol=0).any() for x in upper.x[upper.stable, 0])

    view.model = ei.Model(ei.ring(3, directed=True))
    assert "Hopf" in status(settled(view)) and view.branches == ()


def test_a_click_on_an_eigenvalue_draws_its_mode_and_marks_it_everywhere(settled):
    model = ei.Model(ei.chain(4), D=5)
    view = settled(ei.StabilityExplorer(model))
    for k in (1, 2):
        # The modes of a chain are cosines.
        Lambda = 2 * np.cos(k * np.pi / 4) - 2
        cosine = np.cos(k * np.pi * (np.arange(4) + 0.5) / 4)
        eigenvalue = model.dispersion(Lambda)
        point_at(view, view._plane, eigenvalue.real, -eigenvalue.imag)
        assert settled(view).mode == k
        levels = np.array(view._canvas.scene["levels"])
        assert_allclose(levels * np.sign(levels[0]), cosine / np.abs(cosine).max())
        assert_allclose(plotted(view._marks[0])[1], [eigenvalue.imag, -eigenvalue.imag])
        assert_allclose(plotted(view._marks[1])[0], [Lambda])
    choose(view, "Mode", "critical")
    assert "Critical mode" in settled(view)._canvas.scene["title"]
    assert_allclose(plotted(view._marks[2])[0], [model.critical_coupling])


def test_clicks_go_round_the_modes_that_share_an_eigenvalue(settled):
    model = ei.Model(ei.ring(4), D=5)
    view, seen = settled(ei.StabilityExplorer(model)), []
    for _ in range(3):
        point_at(view, view._dispersion, -2, -1)
        seen.append(settled(view).mode)
    assert seen == [1, 2, 1]


def test_the_first_pair_is_where_the_critical_mode_lives_and_not_at_the_hub():
    graph = nx.star_graph(8)
    graph.add_weighted_edges_from([(8, "a", 1), ("a", "b", 30), ("b", "c", 2)])
    model = ei.Model(graph)
    model = model.replace(D=0.99 * model.critical_coupling)
    for view in (ei.SpectrumExplorer(model), ei.CoherenceMap(model)):
        assert (view.a, view.b) == (X("b"), X("a"))
        view.close()
    theory = ei.lna_spectrum(model, [0], warn=False)
    assert abs(theory.coherence(X("b"), X("a"))) > 5 * abs(theory.coherence(X(0), X(1)))


@pytest.mark.parametrize("r", [1, 4, 20, 50, 100])
def test_the_log_axis_has_a_label_near_each_end(r, settled, short_spectra):
    chart = settled(ei.SpectrumExplorer(ei.Model(r=r, V=10), rng=1))._charts.all[0]
    (bottom, top), ticks = chart.limits("y"), chart.ticks["y"]
    assert top - max(ticks) < 0.15 * (top - bottom) and min(ticks) - bottom < 0.3 * (top - bottom)


def test_the_phase_plane_has_equal_axes_a_cursor_and_a_zoom(settled):
    view = settled(ei.TrajectoryExplorer(ei.Model(V=20_000), start=[0.9, 0.5], method="langevin"))
    plane = view._path.plane
    wide = np.ptp(plane.limits("x"))
    assert wide == np.ptp(plane.limits("y"))
    assert plane.limits("x")[0] >= 0 and plane.limits("x")[1] <= 1

    point_at(view, view._path.times, 3, 0.5)
    k = np.abs(view.run.t - 3).argmin()
    tip = np.transpose(plotted(view._path.arrow))[-2]
    assert view.cursor == 3 and tip.tolist() == [view.run.x[k, 0], view.run.y[k, 0]]

    view.late = True
    assert view._path.times.limits("x") == (8, 16) and np.ptp(plane.limits("x")) < wide / 4


def test_above_the_threshold_the_histogram_has_a_hump_at_each_steady_state(settled):
    model = ei.Model(ei.pair(), D=1.1 * 12.58, V=2000)
    view = settled(ei.TrajectoryExplorer(model, method="langevin", rng=1))
    n, p = plotted(view._histogram.humps)
    x = ei.mean_field(model, 200, start=[0.51, 0.5, 0.49, 0.5]).x[-1]
    for side, state in zip([n < 1000, n > 1000], sorted(x), strict=True):
        assert np.count_nonzero(p[side]) > 5
        assert n[side][p[side].argmax()] == pytest.approx(2000 * state, abs=np.sqrt(2000))
