"""A simulation that can be resumed, and the record that it leaves."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._arguments import Floats, concentrations, number, sample_count
from ..model import Model, require_model
from ..trajectory import Columns, Trajectory
from . import kernels

Seed = int | np.random.SeedSequence | np.random.Generator | None

METHODS = ("thinning", "direct", "langevin")

_MAX_COUNT = 1e15
# Python sees an interrupt only between calls to a kernel. A call gets this many units of work,
# each of a few nanoseconds.
_WORK_PER_CALL = 4e6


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
        old, index = self._counts.reshape(-1, 2), self._model._network.index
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
        for _ in self._fill(run.counts):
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
        dt = self._chosen_dt or model._default_dt()
        if dt != self._dt:
            self._origin, self._steps, self._dt = self.t, 0, dt
        self._model, self._counts = model, counts
        self._kernel, self._work_rate = _prepare(self._method, model, largest)

    @property
    def _is_compiled(self) -> bool:
        return bool(getattr(kernels, self._method).signatures)

    def _blank_run(self, first_step: int, samples: int) -> Run:
        t = self._origin + self._dt * np.arange(first_step, first_step + samples)
        counts = np.empty((samples, len(self._counts)), self._counts.dtype)
        return Run(self._model, t, self._dt, counts)

    def _fill(self, out: np.ndarray, dt: float | None = None) -> Iterator[float]:
        """Fill `out` in short calls to the kernel, and yield the time that each has covered."""
        dt = dt or self._dt
        work = self._work_rate * dt + 10 * len(self._counts) + 50
        parts = math.ceil(self._work_rate * dt / _WORK_PER_CALL)
        rows = max(1, int(_WORK_PER_CALL / 6 / work))  # a live widget should give way sooner still
        for first in range(0, len(out), rows):
            piece = out[first : first + rows]
            for part in range(parts):
                self._kernel(self._counts, dt / parts, piece, self._rng)
                self._steps += len(piece) * (part == parts - 1)
                yield len(piece) * dt / parts

    def __repr__(self) -> str:
        return f"Simulator({self._method}, t = {self.t:g}, {self._model})"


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
    matrix = model.D * model._network.laplacian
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
    transposed = G if model._network.is_symmetric else _arrays(matrix.T)
    kernel = partial(kernels.thinning, G, transposed, window, int(math.sqrt(V)) + 3, r, V)
    return kernel, candidates * (1 + slow_share * sweep / size)


def _arrays(matrix: sparse.sparray) -> kernels.Sparse:
    """Return the entries that are not zero, and all of the diagonal."""
    listed = sparse.csr_array(abs(matrix) + sparse.eye_array(matrix.shape[0]))
    values = sparse.csr_array(matrix)[listed.nonzero()]
    # With unsigned indices numba need not check for negative ones.
    return kernels.Sparse(listed.indptr.astype(np.uint32), listed.indices.astype(np.uint32), values)
