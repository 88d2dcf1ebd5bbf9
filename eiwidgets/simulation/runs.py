"""Whole runs from start to finish, one or many."""

import os
import threading
import time
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import number, sample_count, whole_number
from ..model import Model
from .simulator import Run, Seed, Simulator, YieldingSimulator, generator


def simulate(
    model: Model,
    duration: float,
    *,
    dt: float | None = None,
    rng: Seed = None,
    method: str = "thinning",
    start: ArrayLike | None = None,
    burn_in: float = 0,
    progress: bool = True,
) -> Run:
    """Simulate the births and deaths, and sample them at t = 0, dt, ... up to `duration`.

    Parameters
    ----------
    model : Model
    duration : float
        In lifetimes of an individual.
    dt : float, optional
        The time between samples, which does not affect accuracy. The default follows the fastest
        frequency, and is 0.02 at r = 50.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same run.
    method : {"thinning", "direct", "langevin"}
        The first two are exact, and take a time in proportion to V. "direct" is Gillespie's
        textbook method, and is slow on networks. "langevin" is an approximation for large V, and
        takes the same time for any V.
    start : float or array_like, optional
        One concentration, or 2N in the order x1, y1, x2, y2, ... The default is ½. The exact
        methods round to whole individuals.
    burn_in : float
        A time to run for, unrecorded, before t = 0.
    progress : bool
        Whether to show a progress bar once the run has taken two seconds.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> ei.simulate(ei.Model(ei.ring(4), D=5), 10, rng=1).x.shape
    (501, 4)
    """
    simulator = YieldingSimulator(model, dt=dt, rng=rng, method=method, start=start)
    samples = _count_samples(simulator, duration, burn_in, runs=1)
    with closing(_Progress(duration + burn_in, progress)) as bar:
        return simulator.whole_run(samples, burn_in, bar.update)


def simulate_many(
    model: Model,
    duration: float,
    *,
    runs: int,
    dt: float | None = None,
    rng: Seed = None,
    method: str = "thinning",
    start: ArrayLike | None = None,
    burn_in: float = 0,
    progress: bool = True,
    executor: Executor | None = None,
) -> list[Run]:
    """Make several independent runs at once. The other arguments are those of `simulate`.

    Parameters
    ----------
    runs : int
        How many. Each gets its own stream of random numbers from `rng`.
    executor : concurrent.futures.Executor, optional
        Where to compute, such as ``client.get_executor()`` of a Dask cluster. The default is one
        thread for each core. The results are the same wherever they are computed.
    """
    options: dict[str, Any] = {"dt": dt, "method": method, "start": start}
    runs = whole_number("runs", runs, least=1)
    samples = _count_samples(Simulator(model, **options), duration, burn_in, runs)
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures executor, not {type(executor).__name__}. "
            "For a Dask client, pass client.get_executor()."
        )
    streams = generator(rng).spawn(runs)
    stopped = threading.Event()

    def report(covered: float) -> None:
        if stopped.is_set():
            raise CancelledError
        bar.update(covered)

    with ExitStack() as stack:
        bar = stack.enter_context(closing(_Progress(runs * (duration + burn_in), progress)))
        executor = executor or stack.enter_context(ThreadPoolExecutor(min(runs, _cores())))
        stack.callback(stopped.set)
        # Only threads can report as they go, or be stopped half way.
        local = report if isinstance(executor, ThreadPoolExecutor) else None
        futures = []
        for stream in streams:
            futures.append(executor.submit(_task, model, options, stream, samples, burn_in, local))
            stack.callback(futures[-1].cancel)
        pending = set(futures)
        while pending:
            done, pending = wait(pending, 0.1, FIRST_EXCEPTION)
            for future in done:
                future.result().model = model
            # Threads have counted their own progress, but the bar is drawn only from here.
            bar.update(0 if local else len(done) * (duration + burn_in))
        return [future.result() for future in futures]


def _count_samples(simulator: Simulator, duration: float, burn_in: float, runs: int) -> int:
    number("burn_in", burn_in)
    duration = number("duration", duration, positive=True)
    return sample_count(duration, simulator.dt, runs * (len(simulator.counts) + 1))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _task(model: Model, options: dict[str, Any], rng: np.random.Generator, *rest: Any) -> Run:
    return YieldingSimulator(model, rng=rng, **options).whole_run(*rest)


class _Progress:
    """A bar that is made only after two seconds of work, not counting compilation."""

    def __init__(self, total: float, wanted: bool) -> None:
        self.total, self.wanted, self.done = total, wanted, 0.0
        self.began = float("inf")
        self.owner = threading.current_thread()
        self.bar: Any = None

    def update(self, covered: float) -> None:
        self.done += covered
        # Jupyter sends a thread's output to the wrong cell, so the others only count.
        if not (self.wanted and self.done and threading.current_thread() is self.owner):
            return
        self.began = min(self.began, time.monotonic())
        if self.bar is not None:
            self.bar.update(min(self.done, self.total) - self.bar.n)
        elif time.monotonic() - self.began > 2:
            from tqdm.auto import tqdm

            form = "Simulating {percentage:3.0f}%|{bar}| {remaining} left"
            self.bar = tqdm(total=self.total, initial=self.done, leave=False, bar_format=form)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
