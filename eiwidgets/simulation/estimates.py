"""Spectra from simulated runs, by Welch's method.

A run is cut into segments that overlap by half. Each is tapered by Hann's window and Fourier
transformed, and products of the transforms are averaged. No mean or trend is taken out of a
segment, since that would erase the slow fluctuations, which are the point.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arguments import MAX_OUTPUT_BYTES, Complexes, Floats, number
from ..model import (
    Model,
    Species,
    X,
    Y,
    network_of,
    require_model,
    same_dynamics,
)
from ..spectrum import Spectrum
from .simulator import Run

# One segment gives a coherence of 1 whatever the data, and K give about 1 / √K too much.
LEAST_SEGMENTS = 8
_MOST_KNOWN_ENTRIES = 16


def estimate_spectrum(runs: Run | Iterable[Run], *, segment: float | None = None) -> Spectrum:
    """Estimate the spectral matrix, in the convention of `lna_spectrum`, with standard errors.

    Parameters
    ----------
    runs : Run or list of Run
        Of one model, with one `dt`, and long enough for 8 segments in all.
    segment : float, optional
        The duration of a segment. Frequencies are 2π / segment apart, and peaks narrower than that
        are blurred; longer segments blur less but leave fewer to average. The default is a
        sixteenth of the total time, but no less than 8 and no more than 50.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> ei.estimate_spectrum(ei.simulate(ei.Model(V=500), 100, rng=1), segment=10)
    Spectrum(estimate from 19 segments, 251 frequencies from 0 to 157.1)
    """
    batch = list(runs) if isinstance(runs, Iterable) else [runs]
    if not batch:
        raise ValueError("The list of runs is empty. Give at least one.")
    model, dt = _require_run(batch[0]).model, batch[0].dt
    for run in batch:
        _require_alike(run, model, dt)
    durations = [dt * len(run.t) for run in batch]
    if segment is None:
        segment = max(min(sum(durations) / 16, 50, max(durations)), 8, 4 * dt)
    length = _segment_length(segment, dt)
    counts = [_segments_in(len(run.t), length) for run in batch]
    _require_enough(sum(counts), length * dt)

    return _estimate(model, dt, length, counts, _EntriesOfRuns(batch, length))


class RunningSpectrum:
    """`estimate_spectrum` for a run that arrives in pieces, in memory that does not grow.

    Parameters
    ----------
    model : Model
    species : list of species, optional
        The ones whose spectra will be wanted; by default all. Memory goes as their number squared.
    segment : float
        The duration of a segment, as in `estimate_spectrum`.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> simulator = ei.Simulator(ei.Model(V=500), rng=1)
    >>> running = ei.RunningSpectrum(simulator.model, segment=10)
    >>> while running.segments < 20:
    ...     running.add(simulator.advance(3))
    >>> running.spectrum().segments
    20
    """

    def __init__(
        self, model: Model, species: Iterable[Species] | None = None, *, segment: float = 25
    ) -> None:
        self._model = require_model(model)
        self._segment = number("segment", segment, positive=True)
        if species is None:
            species = [kind(node) for node in model.nodes for kind in (X, Y)]
        self._columns = sorted({model.index(one) for one in species})
        self._segments, self._dt, self._length = 0, 0.0, 0
        self._tail = np.empty((0, len(self._columns)))
        self._sums: Complexes = np.empty(0, complex)  # its size is known from the first piece

    @property
    def segments(self) -> int:
        """How many segments are complete. `spectrum` needs 8."""
        return self._segments

    def add(self, run: Run) -> None:
        """Take in the next piece of the run, as `Simulator.advance` returns it."""
        _require_alike(run, self._model, self._dt or _require_run(run).dt)
        if not self._dt:
            length = _segment_length(self._segment, run.dt)
            shape = (len(self._columns), len(self._columns), length // 2 + 1)
            if 32 * math.prod(shape) > MAX_OUTPUT_BYTES:
                raise ValueError(
                    f"The spectra of {shape[0]:,} species would take more than 2 GB. "
                    "List only the species that you need."
                )
            self._dt, self._length, self._sums = run.dt, length, np.zeros(shape, complex)
        xi = np.concatenate([self._tail, _fluctuations(run, self._columns)])
        transforms = _transforms(xi, self._length, self._dt)
        for transform in transforms:
            self._sums += transform.conj()[:, None] * transform
        self._segments += len(transforms)
        self._tail = xi[len(transforms) * self._length // 2 :].copy()

    def spectrum(self) -> Spectrum:
        """Return the estimate so far. Later pieces do not change it."""
        _require_enough(self._segments, self._segment)
        entries = _StoredEntries(self._columns, self._sums / self._segments)
        return _estimate(self._model, self._dt, self._length, [self._segments], entries)

    def __repr__(self) -> str:
        return f"RunningSpectrum({len(self._columns)} species, {self._segments} segments)"


# A Spectrum calls one of these two for its entry P_ij. Unlike closures, they can be pickled.


class _EntriesOfRuns:
    """Computes an entry from whole runs when it is asked for, since there are 4N² of them."""

    def __init__(self, runs: list[Run], length: int) -> None:
        self.runs = runs
        self.length = length
        self.known: dict[tuple[int, int], Complexes] = {}

    def __call__(self, i: int, j: int) -> Complexes:
        entry = self.known.get((i, j))
        if entry is None:
            entry = self.compute(i, j)
            if len(self.known) >= _MOST_KNOWN_ENTRIES:
                self.known = {}
            self.known[i, j] = entry
        return entry.copy()

    def compute(self, i: int, j: int) -> Complexes:
        total = np.zeros(self.length // 2 + 1, complex)
        segments = 0
        for run in self.runs:
            first = _transforms(_fluctuations(run, i), self.length, run.dt)
            second = _transforms(_fluctuations(run, j), self.length, run.dt)
            total += np.einsum("kw,kw->w", first.conj(), second)
            segments += len(first)
        total /= segments
        return total


class _StoredEntries:
    """Looks an entry up in `means`, which has a row and a column for each of `columns`."""

    def __init__(self, columns: list[int], means: Complexes) -> None:
        self.columns = columns
        self.means = means

    def __call__(self, i: int, j: int) -> Complexes:
        if i not in self.columns or j not in self.columns:
            raise ValueError("That species was not among those given to RunningSpectrum.")
        return self.means[self.columns.index(i), self.columns.index(j)].copy()


def _fluctuations(run: Run, columns: int | list[int]) -> Floats:
    """Those columns of `run.fluctuations`, without computing all the others."""
    V = run.model.V
    return (run.counts[:, columns] / V - 0.5) * np.sqrt(V)


def _transforms(xi: Floats, length: int, dt: float) -> Complexes:
    """The transform of each whole segment, scaled so that its square is a power."""
    if len(xi) < length:
        return np.empty((0, length // 2 + 1), complex)
    segments = sliding_window_view(xi, length, axis=0)[:: length // 2]
    window = np.hanning(length + 1)[:-1]
    return np.fft.rfft(segments * (window * math.sqrt(dt / (window @ window))))


def _estimate(
    model: Model, dt: float, length: int, counts: list[int], entry: Callable[[int, int], Complexes]
) -> Spectrum:
    omega = 2 * np.pi * np.fft.rfftfreq(length, dt)
    # Two Hann windows that overlap by half give powers with a correlation of 1/36.
    segments, neighbours = sum(counts), sum(max(count - 1, 0) for count in counts)
    error = np.full(len(omega), math.sqrt(segments + 2 * neighbours / 36) / segments)
    error[[0, -1]] *= math.sqrt(2)  # where the transform is real
    return Spectrum(omega, network_of(model).index, entry, segments=segments, relative_error=error)


def _segment_length(segment: float, dt: float) -> int:
    length = 2 * round(number("segment", segment, positive=True) / dt / 2)
    if length < 4:
        raise ValueError(f"segment must hold 4 samples, so be at least {4 * dt:g}, not {segment}.")
    return length


def _segments_in(samples: int, length: int) -> int:
    return max(samples // (length // 2) - 1, 0)


def _require_enough(segments: int, segment: float) -> None:
    if segments < LEAST_SEGMENTS:
        raise ValueError(
            f"The run is too short: a coherence needs {LEAST_SEGMENTS} segments, and it holds "
            f"{segments} of duration {segment:g}. Simulate for at least "
            f"{(LEAST_SEGMENTS + 1) * segment / 2:g} time units, or shorten segment."
        )


def _require_run(run: object) -> Run:
    if not isinstance(run, Run):
        raise TypeError(f"Expected a Run from ei.simulate, not {type(run).__name__}.")
    return run


def _require_alike(run: Run, model: Model, dt: float) -> None:
    other = _require_run(run).model
    if not same_dynamics(model, other) or run.dt != dt:
        raise ValueError(
            f"All runs must share one model and one dt, but {model} with dt = {dt:g} "
            f"differs from {other} with dt = {run.dt:g}."
        )
