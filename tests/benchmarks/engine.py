"""Speed and memory of the numerical half: ``python tests/benchmarks/engine.py``.

Every rate is in events per CPU second, counting 2V events per node and time unit, and is the best
of three. Coupled networks are at 0.9 D_c unless a row says otherwise.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import tracemalloc

import networkx as nx
import numba
import numpy as np

import eiwidgets as ei


@numba.njit(error_model="numpy")
def textbook(start, column, value, r, D, V, duration, rng):
    """Gillespie's method as one would first write it, with a sparse Laplacian."""
    N = len(start) - 1
    n, rates, t = np.full((N, 2), V / 2), np.empty(4 * N), 0.0
    while t < duration:
        total = 0.0
        for i in range(N):
            coupling = 0.0
            for k in range(start[i], start[i + 1]):
                coupling += D * value[k] * (n[column[k], 0] - n[column[k], 1]) / V
            rates[4 * i] = V / (1 + np.exp(r * (n[i, 1] / V - 0.5) - coupling))
            rates[4 * i + 1] = n[i, 0]
            rates[4 * i + 2] = V / (1 + np.exp(-r * (n[i, 0] / V - 0.5) - coupling))
            rates[4 * i + 3] = n[i, 1]
            total += rates[4 * i] + rates[4 * i + 1] + rates[4 * i + 2] + rates[4 * i + 3]
        t += rng.standard_exponential() / total
        u, event = rng.random() * total - rates[0], 0
        while u > 0 and event < 4 * N - 1:
            event += 1
            u -= rates[event]
        n[event // 4, event % 4 // 2] += -1 if event % 2 else 1
    return n


def seconds(work, clock=time.process_time, repeats=3):
    times = []
    for _ in range(repeats):
        began = clock()
        work()
        times.append(clock() - began)
    return min(times)


def near(graph, share=0.9, **parameters):
    model = ei.Model(graph, **parameters)
    return model.replace(D=share * model.critical_coupling) if graph else model


def rate(model, method):
    """Millions of events a second, from a run that lasts half a second or so."""

    def work():
        if method == "textbook":
            gamma, rng = model._network.laplacian, np.random.default_rng(1)
            textbook(gamma.indptr, gamma.indices, gamma.data, model.r, model.D, model.V, span, rng)
        else:
            ei.simulate(model, span, dt=min(span, 0.02), rng=1, method=method, progress=False)

    per_time = 2 * model.V * len(model.nodes)
    span = 1e3 / per_time
    while seconds(work, repeats=2) < 0.25:
        span *= 3
    span -= span % min(span, 0.02)
    return per_time * span / seconds(work) / 1e6


def compare(peer, models):
    print(f"\n| million events/s | thinning | {peer} | ratio |\n| --- | ---: | ---: | ---: |")
    for name, model in models.items():
        ours, theirs = rate(model, "thinning"), rate(model, peer)
        print(f"| {name} | {ours:.3g} | {theirs:.3g} | {ours / theirs:,.1f} |", flush=True)


def growth():
    print("\n| ring, V = 1,000, D = 5 | seconds | output, MB | peak beyond it, MB |")
    print("| --- | ---: | ---: | ---: |")
    for nodes, duration in [(1000, 2), (10_000, 2), (1000, 20)]:
        model = ei.Model(ei.ring(nodes), D=5, V=1000)

        def work(model=model, duration=duration):
            return ei.simulate(model, duration, rng=1, progress=False)

        took = seconds(work)
        tracemalloc.start()
        output = work().counts.nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        sizes = f"{output / 1e6:.1f} | {(peak - output) / 1e6:.1f}"
        print(f"| {nodes:,} nodes, duration {duration} | {took:.2f} | {sizes} |")


def theory():
    model, omega = near(ei.tree(4, 4)), np.linspace(0, 25, 500)

    def by_modes():
        spectrum = ei.lna_spectrum(model.replace(D=0.95 * model.critical_coupling), omega)
        return spectrum.coherence(ei.X(1), ei.X(2))

    def by_solving():
        return np.linalg.solve((-J - 5j * np.eye(len(J))).T, np.eye(len(J), 3))

    J = model.jacobian()
    ours, dense = seconds(by_modes, repeats=10), len(omega) * seconds(by_solving)
    print(f"\nCoherence on 341 nodes after a change of D: {1e3 * ours:.1f} ms", end="")
    print(f" (500 dense solves: {dense:.0f} s)")


def two_cores():
    model, wall = near(ei.ring(4)), time.perf_counter
    one = seconds(lambda: [ei.simulate(model, 200, rng=k) for k in range(8)], wall)
    many = seconds(lambda: ei.simulate_many(model, 200, runs=8, rng=1, progress=False), wall)
    print(f"simulate_many on {os.cpu_count()} cores: {one / many:.2f} times the speed of a loop")


def interrupts():
    worst = 0
    for method in ("thinning", "direct", "langevin"):
        for model in (ei.Model(V=1e9), near(nx.complete_graph(50), 1.5), near(ei.tree(4, 4))):
            ei.simulate(ei.Model(), 0.02, method=method)
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            began = time.perf_counter()
            try:
                ei.simulate(model, 1e9, dt=1e8, method=method, progress=False)
            except KeyboardInterrupt:
                worst = max(worst, time.perf_counter() - began - 0.3)
    print(f"Slowest stop after an interrupt: {worst:.2f} s")


def start_up():
    def fresh(code, cache):
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        command = [sys.executable, "-c", code]
        run = lambda: subprocess.run(command, env=environment, check=True)  # noqa: E731
        return seconds(run, time.perf_counter, repeats=1)

    code = "import eiwidgets as ei; ei.simulate(ei.Model(), 1)"
    with tempfile.TemporaryDirectory() as cache:
        cold, *warm = (fresh(code, cache) for _ in range(4))
        bare = min(fresh("import networkx, numba, scipy.sparse", cache) for _ in range(3))
    print(f"Import and first simulation: {cold:.1f} s cold, {min(warm):.2f} s warm", end="")
    print(f" (importing numba, SciPy and networkx alone: {bare:.2f} s)")


if __name__ == "__main__":
    trees = {f"tree of {len(tree):,}": near(tree) for tree in (ei.tree(4, 3), ei.tree(4, 5))}
    compare("textbook", {"patch": ei.Model(), **trees})
    awkward = {
        "patch, V = 100": ei.Model(V=100),
        "star of 200": near(ei.star(200)),
        "complete graph of 50": near(nx.complete_graph(50)),
        "pair at 1.5 D_c": near(ei.pair(), 1.5),
        "pair at 1.5 D_c, V = 100": near(ei.pair(), 1.5, V=100),
    }
    compare("direct", awkward)
    for part in (growth, theory, two_cores, interrupts, start_up):
        part()
