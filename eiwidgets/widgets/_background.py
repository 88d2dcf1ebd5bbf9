"""Slow work, away from the callbacks of the controls.

A job is a generator. Each of its steps runs in a worker thread and should be short, since a job
can be dropped only between steps. A step that yields a function has it called under `LOCK`, unless
the job has been replaced meanwhile. That is how results reach the screen, and stale ones never do.
"""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from ..simulation.simulator import Run, Simulator

Job = Iterator[object]

# Held by whoever changes a widget. Callbacks, cells and jobs may all be on different threads.
LOCK = threading.Condition(threading.RLock())

# One thread for each kind of work, on which all widgets take turns. So any number of simulations
# use one core, and hold up neither a slider nor an animation.
THEORY, SIMULATION, ANIMATION = (ThreadPoolExecutor(1, "eiwidgets") for _ in range(3))

_DONE = object()


class Task:
    """A place for one job at a time, which goes on only while `wanted()` is true."""

    def __init__(
        self,
        lane: ThreadPoolExecutor,
        wanted: Callable[[], bool],
        on_error: Callable[[Exception], None],
    ) -> None:
        self._lane, self._wanted, self._on_error = lane, wanted, on_error
        self._jobs: list[Job] = []
        self._stepping = False

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def start(self, job: Job, *, interrupt: bool = True) -> None:
        """Run `job` in place of the present one, or else after it."""
        with LOCK:
            self._jobs = [job] if interrupt else [*self._jobs[:1], job]
            self.resume()

    def stop(self) -> None:
        with LOCK:
            self._jobs = []
            LOCK.notify_all()

    def resume(self) -> None:
        with LOCK:
            if self._jobs and not self._stepping and self._wanted():
                with suppress(RuntimeError):  # Python is shutting down
                    self._lane.submit(self._step, self._jobs[0])
                    self._stepping = True

    def _step(self, job: Job) -> None:
        failure = None
        try:
            result = next(job, _DONE) if job in self._jobs else None
            with LOCK:
                if callable(result) and job in self._jobs:
                    result()
        except Exception as error:
            result, failure = _DONE, error
        with LOCK:
            if result is _DONE and job in self._jobs:
                self._jobs.remove(job)
                if failure:
                    self._on_error(failure)
            self._stepping = False
            self.resume()
            LOCK.notify_all()


class Pace:
    """Spaces out the redrawing of a result that is still growing."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def due(self) -> bool:
        if time.monotonic() < self._last + 0.3:
            return False
        self._last = time.monotonic()
        return True


def advance(
    simulator: Simulator, duration: float, abandon: Callable[[], bool] = lambda: False
) -> Generator[object, None, Run]:
    """`Simulator.advance` as a part of a job: one sample at least, unless it is abandoned."""
    before = simulator._steps
    run = simulator._blank_run(before + 1, max(round(duration / simulator.dt), 1))
    for _ in simulator._fill(run.counts):
        yield None
        if abandon():
            break
    return run._part(slice(simulator._steps - before))


def affordable(simulator: Simulator, seconds: float) -> float:
    """Guess the model time that takes `seconds`. With no clock in it, a seed fixes the outcome."""
    # Recording is counted dearly, which also holds a second's worth of samples to 8 MB.
    recording = 200 * len(simulator.counts) / simulator.dt
    return 2e8 * seconds / (simulator._work_rate + recording)
