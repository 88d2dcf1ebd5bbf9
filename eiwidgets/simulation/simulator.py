"""A simulation that can be resumed, and the record that it leaves."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import Floats, concentrations, number, sample_count
from ..model import (
    Model,
    default_dt,
    network_of,
    require_model,
)
from ..trajectory import Columns, Trajectory
from . import kernels

Seed = int | np.random.SeedSequence | np.random.Generator | None

METHODS = ("thinning", "direct", "langevin")

_MAX_COUNT = 1e15
# Python sees an interrupt only between calls to a kernel. A call gets this many units of work,
# each of a few nanoseconds.
_WORK_PER_CALL = 4e6
_WORK_PER_SECOND = 2e8


class Run(Trajectory):
    """A simulated `Trajectory`, with `t`, `x`, `y`, `fluctuations` and also `counts`."""

    @property
    def counts(self) -> np.ndarray:
        """The populations, shape (samples, 2N); whole numbers, except from "langevin"."""
        return self._values

    def _concentrations(self, columns: Columns) -> Floats:
        return self._values[:, columns] / self.model.V


class Simulator:
    """A simulation that goes on from where it stopped.

    The arguments are those of `simulate`. A seed gives the same samples however the time is
    divided between calls to `advance`.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> simulator = ei.Simulator(ei.Model(ei.pair()), rng=1)
    >>> before = simulator.advance(1)
    >>> simulator.model = simulator.model.replace(D=12)
    >>> simulator.advance(0.06).t
    array([1.02, 1.04, 1.06])
    """

    def __init__(
        self,
        model: Model,
        *,
        dt: float | None = None,
        rng: Seed = None,
        method: str = "thinning",
        start: ArrayLike | None = None,
    ) -> None:
        state = concentrations(start, 2 * len(require_model(model).nodes))
        self._method = require_method(method)
        self._chosen_dt = None if dt is None else number("dt", dt, positive=True)
        self._rng = generator(rng)
        self._origin, self._steps, self._dt, self._owed = 0.0, 0, 0.0, 0.0
        self._load(model, state * model.V)

    @property
    def model(self) -> Model:
        """The model. Set it at any time: nodes keep their concentrations, and new ones get ½."""
        return self._model

    @model.setter
    def model(self, model: Model) -> None:
        counts = np.full((len(require_model(model).nodes), 2), model.V / 2)
        old, index = self._counts.reshape(-1, 2), network_of(self._model).index
        places = np.array([index.get(node, -1) for node in model.nodes])
        counts[places >= 0] = old[places[places >= 0]] * (model.V / self._model.V)
        self._load(model, counts.ravel())

    @property
    def method(self) -> str:
        """The method, which never changes."""
        return self._method

    @property
    def dt(self) -> float:
        """The time between samples. Unless it was given, it follows the model."""
        return self._dt

    @property
    def t(self) -> float:
        """The time of the latest sample."""
        return self._origin + self._steps * self._dt

    @property
    def counts(self) -> np.ndarray:
        """The populations now, in the order x1, y1, x2, y2, ..."""
        return self._counts.copy()

    def advance(self, duration: float) -> Run:
        """Go on for `duration`, and return the new samples, without the one at the starting time.

        Time that does not fill a step of `dt` is carried over to the next call.
        """
        wanted = self._owed + number("duration", duration)
        samples = sample_count(wanted + 1e-9 * self._dt, self._dt, len(self._counts)) - 1
        run = self._blank_run(self._steps + 1, samples)
        for _ in self._fill(run.counts, self._dt):
            pass
        self._owed = wanted - samples * self._dt
        return run

    def _load(self, model: Model, counts: Floats) -> None:
        largest = max(model.V, counts.max())
        if self._method != "langevin":
            if largest > _MAX_COUNT:
                raise ValueError(
                    f"The exact methods count up to {_MAX_COUNT:g} individuals, not {largest:g}. "
                    'Lower V or start, or use method="langevin".'
                )
            counts = np.rint(counts).astype(np.int64)
        dt = self._chosen_dt or default_dt(model)
        if dt != self._dt:
            self._origin, self._steps, self._dt = self.t, 0, dt
        self._model, self._counts = model, counts
        self._kernel, self._work_rate = _prepare(self._method, model, largest)

    def _blank_run(self, first_step: int, samples: int) -> Run:
        t = self._origin + self._dt * np.arange(first_step, first_step + samples)
        counts = np.empty((samples, len(self._counts)), self._counts.dtype)
        return Run(self._model, t, self._dt, counts)

    def _fill(self, out: np.ndarray, dt: float) -> Iterator[float]:
        """Put a sample in each row of `out`, and yield the time that each kernel call covers.

        A call takes many cheap samples at once, or a part of a costly one.
        """
        work_per_sample = self._work_rate * dt + 10 * len(self._counts) + 50
        parts = math.ceil(self._work_rate * dt / _WORK_PER_CALL)
        # A sixth of the limit, so that a live widget gives way sooner still.
        rows = max(1, int(_WORK_PER_CALL / 6 / work_per_sample))
        for first in range(0, len(out), rows):
            piece = out[first : first + rows]
            for part in range(1, parts + 1):
                self._kernel(self._counts, dt / parts, piece, self._rng)
                if part == parts:
                    self._steps += len(piece)
                yield len(piece) * dt / parts

    def __repr__(self) -> str:
        return f"Simulator({self._method}, t = {self.t:g}, {self._model})"


class YieldingSimulator(Simulator):
    """A simulator that hands control back every few milliseconds, for progress bars and widgets."""

    @property
    def is_compiled(self) -> bool:
        """Whether the kernel is ready. Its first call has to load or compile it."""
        return bool(getattr(kernels, self.method).signatures)

    def set_clock(self, t: float) -> None:
        """Call the present moment `t`."""
        self._origin, self._steps = t, 0

    def affordable(self, seconds: float) -> float:
        """Guess the model time that takes `seconds`. With no clock in it, a seed fixes the run."""
        # Storing a count is charged as 200 units of work, far more than it takes. That keeps the
        # samples of one second's work under 8 MB.
        storing = 200 * len(self._counts) / self.dt
        return seconds * _WORK_PER_SECOND / (self._work_rate + storing)

    def whole_run(
        self, samples: int, burn_in: float, report: Callable[[float], None] | None
    ) -> Run:
        """Burn in, and then sample from t = 0. `report` hears of each stretch of time covered."""
        run = self._blank_run(0, samples)
        run.counts[0] = self._counts
        stretches = self._fill(run.counts[1:], self.dt)
        if burn_in > 0:
            stretches = itertools.chain(self._fill(run.counts[:1], float(burn_in)), stretches)
        for covered in stretches:
            if report is not None:
                report(covered)
        return run

    def advancing(
        self, duration: float, abandon: Callable[[], bool] = lambda: False
    ) -> Generator[None, None, Run]:
        """`advance` as a generator, for ``run = yield from simulator.advancing(duration)``.

        The run has at least one sample, unless `abandon()` turns true and cuts it short.
        """
        before = self._steps
        run = self._blank_run(before + 1, max(round(duration / self.dt), 1))
        for _ in self._fill(run.counts, self.dt):
            yield
            if abandon():
                break
        taken = self._steps - before
        return Run(run.model, run.t[:taken], run.dt, run.counts[:taken])


def require_method(method: object) -> str:
    """Return `method` if it names one."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}.")
    return method


def generator(rng: Seed) -> np.random.Generator:
    """Return the generator that `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a whole number, zero or more, or a NumPy Generator, not {rng!r}."
        ) from None


def _prepare(method: str, model: Model, largest: float) -> tuple[partial[None], float]:
    """Bind a kernel to a model, and estimate its work for one unit of time."""
    r, V, size = model.r, model.V, 2 * len(model.nodes)
    matrix = model.D * network_of(model).laplacian
    G, gains = _arrays(matrix), r + 2 * abs(matrix).sum(axis=1)
    sweep = 6 * size + 2 * len(G.value)  # the work of computing every rate
    candidates = size * (V + largest + 3)

    if method == "direct":
        return partial(kernels.direct, G, r, V), candidates * sweep
    if method == "langevin":
        # No rate of change exceeds 1 + gain / 4, and a step turns a cycle by 0.3 radians at most.
        longest = 0.3 / max(1 + gains.max() / 4, 3)
        return partial(kernels.langevin, G, longest, r, V), 10 * sweep / longest

    # Anchors move in a share 1 / window² of events, and a share window × gain / V of candidates
    # falls inside a bracket. The cube root balances the two costs, unless any bracket would take in
    # every candidate. A window above √V would only raise B.
    gain = max(gains.mean(), 1e-3)
    balanced = (12 * V / gain) ** (1 / 3) if gain < V else math.inf
    window = round(min(balanced, math.sqrt(V)))
    slow_share = min(window * gain / V, 1) + 1 / (window + 1) ** 2
    transposed = G if network_of(model).is_symmetric else _arrays(matrix.T)
    kernel = partial(kernels.thinning, G, transposed, window, int(math.sqrt(V)) + 3, r, V)
    return kernel, candidates * (1 + slow_share * sweep / size)


def _arrays(matrix: sparse.sparray) -> kernels.Sparse:
    """Return the entries that are not zero, and all of the diagonal."""
    listed = sparse.csr_array(abs(matrix) + sparse.eye_array(matrix.shape[0]))
    values = sparse.csr_array(matrix)[listed.nonzero()]
    # With unsigned indices numba need not check for negative ones.
    return kernels.Sparse(listed.indptr.astype(np.uint32), listed.indices.astype(np.uint32), values)
