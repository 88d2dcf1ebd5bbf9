import _thread
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eiwidgets as ei
from eiwidgets.simulation import runs

PAIR = ei.Model(ei.pair(), D=8, V=200)
METHODS = ["thinning", "direct", "langevin"]


def test_a_run_is_labelled_and_on_a_grid():
    run = ei.simulate(PAIR, 1, rng=1, start=[0.1, 0.2, 0.3, 0.4])
    np.testing.assert_allclose(run.t, np.linspace(0, 1, 51))
    assert run.counts[0].tolist() == [20, 40, 60, 80] and run.counts.dtype == np.int64
    assert run.x[0].tolist() == [0.1, 0.3] and run.y[0].tolist() == [0.2, 0.4]
    np.testing.assert_allclose(run.fluctuations, (run.counts - 100) / np.sqrt(200), atol=1e-12)
    np.testing.assert_array_equal(run.to_frame()["Y_2"], run[ei.Y(2)])
    assert repr(run) == f"Run(51 samples, t = 0 to 1, {PAIR})"


@pytest.mark.parametrize(("r", "dt"), [(0, 0.1), (50, 0.02), (500, 0.002)])
def test_the_default_step_follows_the_fastest_frequency(r, dt):
    assert ei.Simulator(ei.Model(r=r)).dt == pytest.approx(dt)


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_fixes_the_run_and_nothing_else(method):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    seeds = [1, np.random.default_rng(1), 2]
    first, again, other = (ei.simulate(PAIR, 2, rng=rng, method=method).counts for rng in seeds)
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    np.testing.assert_array_equal(np.random.get_state()[1], before)  # noqa: NPY002


@given(st.sampled_from(METHODS), st.lists(st.integers(0, 70), min_size=1, max_size=8))
def test_pieces_join_into_the_whole_run(method, hundredths):
    simulator = ei.Simulator(PAIR, rng=1, method=method)
    pieces = [simulator.advance(piece / 100) for piece in [*hundredths, 1]]
    whole = ei.simulate(PAIR, (sum(hundredths) + 1) / 100, rng=1, method=method)
    np.testing.assert_array_equal(np.vstack([piece.counts for piece in pieces]), whole.counts[1:])
    np.testing.assert_allclose(np.hstack([piece.t for piece in pieces]), whole.t[1:])
    assert simulator.t == pytest.approx(whole.t[-1])


def test_a_changed_model_takes_over_the_concentrations():
    simulator = ei.Simulator(PAIR, rng=1)
    x1, y1, x2, y2 = simulator.advance(1).counts[-1]
    simulator.model = PAIR.replace(ei.chain(3).subgraph([2, 3]), V=2000, r=100)
    assert simulator.counts.tolist() == [10 * x2, 10 * y2, 1000, 1000]
    np.testing.assert_allclose(simulator.advance(0.03).t, [1.01, 1.02, 1.03])

    simulator.model = PAIR.replace(D=20)
    assert np.ptp(simulator.advance(20).y[-100:].mean(axis=0)) > 0.8


def test_burn_in_is_run_but_not_recorded():
    run = ei.simulate(ei.Model(r=0), 1, rng=1, start=0, burn_in=1)
    expected = 10_000 * (1 - np.exp(-1))
    assert run.t[0] == 0 and np.abs(run.counts[0] - expected).max() < 4.5 * np.sqrt(expected)


def test_many_runs_are_the_same_wherever_they_are_computed():
    from dask.distributed import Client, LocalCluster

    def counts(executor):
        return [run.counts for run in ei.simulate_many(PAIR, 2, runs=3, rng=1, executor=executor)]

    expected = counts(None)
    assert not np.array_equal(expected[0], expected[1])
    for pool in (ThreadPoolExecutor(1), ProcessPoolExecutor(1, get_context("spawn"))):
        with pool:
            np.testing.assert_array_equal(counts(pool), expected)
    options = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        np.testing.assert_array_equal(counts(client.get_executor()), expected)


@pytest.fixture
def interruptible():
    """A shell's background job ignores interrupts, and the test would then never end."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    "function", [ei.simulate, lambda *a, **k: ei.simulate_many(*a, runs=3, **k)]
)
@pytest.mark.parametrize("method", METHODS)
def test_an_interrupt_ends_a_step_that_would_take_years(function, method, interruptible):
    ei.simulate(PAIR, 0.1, method=method)
    threads = set(threading.enumerate())
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        function(ei.Model(V=1e9), 1e15, dt=1e15, method=method, progress=False)
    timer.join()
    assert set(threading.enumerate()) <= threads


def test_only_a_long_run_shows_a_bar(monkeypatch, capsys):
    ei.simulate(PAIR, 1)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(runs.time, "monotonic", count().__next__)
    ei.simulate(ei.Model(), 300, progress=False)
    assert capsys.readouterr().err == ""
    ei.simulate(ei.Model(), 300)
    assert "Simulating" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"duration": -1}, ValueError, "duration"),
        ({"duration": 1e9}, ValueError, "limit is 2 GB"),
        ({"dt": 0}, ValueError, "dt"),
        ({"burn_in": "long"}, TypeError, "burn_in"),
        ({"method": "tau"}, ValueError, "thinning, direct, langevin"),
        ({"start": [0.5, 0.5]}, ValueError, "or 4 in the order"),
        ({"start": -0.1}, ValueError, "zero or more"),
        ({"rng": 1.5}, TypeError, "rng"),
        ({"model": ei.pair()}, TypeError, "ei.Model"),
        ({"model": ei.Model(V=1e20)}, ValueError, "langevin"),
    ],
)
def test_bad_input_names_its_cause(arguments, error, cause):
    arguments = {"model": PAIR, "duration": 1} | arguments
    with pytest.raises(error, match=cause):
        ei.simulate(**arguments)
    with pytest.raises(error, match=cause):
        ei.simulate_many(**arguments, runs=2)


@pytest.mark.parametrize("method", METHODS)
def test_a_new_process_loads_a_cached_kernel_and_no_jupyter_or_plotting(method):
    end = ei.simulate(PAIR, 1, rng=1, method=method).counts[-1, 0]
    code = f"""
import sys, eiwidgets as ei
run = ei.simulate(ei.Model(ei.pair(), D=8, V=200), 1, rng=1, method="{method}")
print(run.counts[-1, 0], len(ei.simulation.kernels.{method}.stats.cache_hits), *sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    same_end, hits, *modules = done.stdout.split()
    assert (same_end, hits) == (str(end), "1")
    assert not {"IPython", "ipywidgets", "matplotlib", "bqplot"} & set(modules)


@pytest.mark.parametrize(
    ("method", "counts"),
    [
        ("thinning", [150, 179, 154, 147, 137, 161]),
        ("direct", [153, 149, 137, 152, 144, 132]),
        ("langevin", [148.325536, 139.929746, 143.141159, 150.180347, 153.287588, 166.432265]),
    ],
)
def test_a_seed_gives_the_run_that_it_gave_in_version_0_1(method, counts):
    model = ei.Model(ei.ring(3, directed=True), D=2, V=300)
    run = ei.simulate(model, 3, method=method, rng=1, burn_in=1.5)
    np.testing.assert_allclose(run.counts[-1], counts, atol=1e-5, rtol=0)


def test_a_simulator_and_many_runs_keep_their_seeds_from_version_0_1():
    model = ei.Model(V=100)
    runs = ei.simulate_many(model, 2, runs=2, rng=1)
    assert [run.counts[-1].tolist() for run in runs] == [[49, 44], [49, 52]]
    simulator = ei.Simulator(model, rng=1)
    simulator.advance(1)
    assert simulator.advance(1).counts[-1].tolist() == [41, 56]
