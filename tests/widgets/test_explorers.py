"""What is plotted is what the public functions return."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import eiwidgets as ei
from eiwidgets import X, Y

PAIR = ei.Model(ei.pair(), D=10, V=1000)


def plotted(series):
    """The points that the browser gets."""
    x, y = series.mark.x, series.mark.y
    if series.chart.logarithmic:
        y = 10**y
    return (x[::3], y[::3]) if series.style == "dots" else (x, y)


def test_spectrum_lines_are_the_theory_and_symbols_the_estimate(settled):
    view = settled(ei.SpectrumExplorer(PAIR, X(1), Y(2), rng=1))
    omega, power = plotted(view._lines[0])
    theory = ei.lna_spectrum(PAIR, omega)
    assert_allclose(power, theory.power(X(1)))
    assert_allclose(plotted(view._lines[1])[1], theory.power(Y(2)))
    assert_allclose(plotted(view._lines[2])[1], np.abs(theory.coherence(X(1), Y(2))))
    phase = plotted(view._lines[3])[1]
    assert np.isnan(phase).sum() < 4 and np.nanmax(abs(phase - theory.phase(X(1), Y(2)))) < 1e-12

    assert view.measured.segments >= 400
    omega, power = plotted(view._dots[0])
    shown = np.isin(view.measured.omega, omega)
    assert_allclose(power, view.measured.power(X(1))[shown])
    assert_allclose(view._bars[0].y[1::3] - power, view.measured.power_error(X(1))[shown])
    turned = np.exp(1j * plotted(view._dots[3])[1])
    assert_allclose(turned, np.exp(1j * view.measured.phase(X(1), Y(2))[shown]), atol=1e-12)


def test_a_pin_stays_while_the_model_moves_past_the_threshold(settled, short_spectra):
    view = settled(ei.SpectrumExplorer(PAIR, rng=1))
    view.pin()
    before = view.measured
    view._controls.ratio.value = 1.01
    assert pytest.approx(1.01 * 12.58) == view.model.D
    settled(view)
    assert view.theory is None and not len(view._lines[0].mark.x)
    assert "No linear theory" in view._status.value and view._pin.disabled
    assert view.measured is not before and len(view._dots[0].mark.x)
    omega, power = plotted(view._pinned[0][0])
    assert_allclose(power, ei.lna_spectrum(PAIR, omega).power(X(1)))


def test_a_pin_holds_the_frequency_axis_until_it_is_removed(settled, short_spectra):
    view = settled(ei.SpectrumExplorer(ei.Model(r=80, V=200), rng=1))
    view.pin()
    view.model = view.model.replace(r=20)
    measured = settled(view).measured
    axis = view._charts[0].scales["x"]
    assert axis.max == 40  # twice the resonance, r / 4
    view.unpin()
    assert settled(view).measured is measured and axis.max == 10


def test_a_slider_changes_only_its_own_parameter():
    model = ei.Model(ei.pair(), r=33.3, D=1.234, V=777)
    view = ei.StabilityExplorer(model)
    view._controls.r.value = 20
    assert view.model.V == 777
    assert view.model.D / view.model.critical_coupling == pytest.approx(
        1.234 / model.critical_coupling
    )
    view.close()


def test_trajectories_are_the_run_the_mean_field_and_the_lna(settled):
    model = ei.Model(V=50)
    view = settled(ei.TrajectoryExplorer(model, start=[0.8, 0.5], rng=1))
    t, y = plotted(view._traces[1])
    assert_array_equal(y, view.run.y[: len(t), 0])
    t, x = plotted(view._decay)
    assert_allclose(x, ei.mean_field(model, t[-1], dt=t[1], start=[0.8, 0.5]).x[:, 0])
    n, gaussian = plotted(view._gaussian)
    assert_allclose(gaussian, np.exp(-((n - 25) ** 2) / 50) / np.sqrt(50 * np.pi))
    n, p = plotted(view._histogram)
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
    assert np.isin(upper.x[upper.stable, 0], plotted(view._states[1][0])[1]).all()

    view.model = ei.Model(ei.ring(3, directed=True))
    assert "Hopf" in settled(view)._status.value and view.branches == ()
