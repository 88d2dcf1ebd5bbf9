"""Three ways to move the counts n = (n_X1, n_Y1, n_X2, ...) forward in time.

Species i is born at rate V f(s_i), where s = S (n / V − ½), and dies at rate n_i. Every kernel
changes `n` in place, and writes it to the next row of `out` after each `dt`. It keeps no other
state, so a run comes out the same however it is cut into calls. Read `direct` first.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.random import Generator

from ._machine import compiled, multiply, random_bits, rarely, uint64


class Sparse(NamedTuple):
    """A matrix whose row i has `value[k]` in `column[k]`, for k in start[i]:start[i + 1]."""

    start: np.ndarray
    column: np.ndarray
    value: np.ndarray


@compiled
def _input(S: Sparse, V: float, n: np.ndarray, i: int) -> float:
    s = 0.0
    for k in range(S.start[i], S.start[i + 1]):
        s += S.value[k] * (n[S.column[k]] - V / 2)
    return s / V


@compiled
def _birth_rate(V: float, s: float) -> float:
    return V / (1 + math.exp(-s))


@compiled
def direct(S: Sparse, V: float, n: np.ndarray, dt: float, out: np.ndarray, rng: Generator) -> None:
    """Gillespie's direct method: when is the next event, and which is it?"""
    rates = np.empty(2 * len(n))
    for sample in range(len(out)):
        # Waiting has no memory, so a wait that runs past a sample can be thrown away.
        t = 0.0
        while True:
            total = 0.0
            for i in range(len(n)):
                rates[2 * i] = _birth_rate(V, _input(S, V, n, i))
                rates[2 * i + 1] = n[i]
                total += rates[2 * i] + rates[2 * i + 1]

            t += rng.standard_exponential() / total
            if t > dt:
                break

            u = rng.random() * total
            for event in range(len(rates)):
                u -= rates[event]
                if u < 0:
                    n[event // 2] += -1 if event % 2 else 1
                    break
        _record(n, out, sample)


@compiled
def thinning(
    S: Sparse,
    S_transposed: Sparse,
    window: int,
    V: float,
    n: np.ndarray,
    dt: float,
    out: np.ndarray,
    rng: Generator,
) -> None:
    """The same process as `direct`, at a cost per event that does not grow with the network.

    While every count is below `top`, no species has events faster than B = V + top. So offer each
    candidates at that constant rate: their number in a given time is Poisson, and their times are
    never needed. A candidate is a point u in [0, B). It is a birth if u is in the lowest V f(s) of
    that range, a death if it is in the highest n, and otherwise nothing.

    Each count stays within `window` of an anchor, which puts V f(s) in a narrow bracket around its
    value at the anchors. The sigmoid is evaluated only for a u inside the bracket. Anchors save
    work, but never change an outcome.
    """
    size = len(n)
    anchor, s = n.copy(), np.empty(size)
    low, width = np.empty(size, np.int64), np.empty(size, np.uint64)
    for i in range(size):
        gain = 0.0
        for k in range(S.start[i], S.start[i + 1]):
            gain += abs(S.value[k])
        # The slope of f is at most ¼. The extra 4 cover rounding to whole numbers.
        width[i] = 2 * min(window * gain / 4, V) + 4
        s[i] = _input(S, V, n, i)
        low[i] = _birth_rate(V, s[i]) - width[i] / 2

    headroom = int(math.sqrt(V)) + 3
    for sample in range(len(out)):
        top = 0
        for i in range(size):
            top = max(top, n[i] + headroom)
        left = dt
        while left > 0:
            B = math.ceil(V) + top
            candidates = rng.poisson(size * float(B) * left)
            state = uint64(rng.random() * 2**53) << uint64(11)
            done = 0
            while done < candidates:
                done += 1
                state, bits = random_bits(state)
                i, fraction = multiply(bits, uint64(size))
                u = int64(multiply(fraction, uint64(B))[0])

                # One unsigned comparison tests both ends of a range.
                birth = u < low[i]
                if rarely(uint64(u - low[i]) < width[i]):
                    birth = fraction / 2.0**64 * B < _birth_rate(V, _input(S, V, n, int64(i)))
                count = n[i] + birth - (B - u <= n[i])
                n[i] = count

                if rarely(uint64(count - anchor[i] + window) > uint64(2 * window)):
                    shift, anchor[i] = (count - anchor[i]) / V, count
                    for k in range(S_transposed.start[i], S_transposed.start[int64(i) + 1]):
                        j = S_transposed.column[k]
                        s[j] += S_transposed.value[k] * shift
                        low[j] = _birth_rate(V, s[j]) - width[j] / 2
                if rarely(count == top):
                    # The candidates' times are sorted uniform numbers, so this one's is Beta.
                    left *= 1 - rng.beta(done, candidates - done + 1)
                    top += headroom
                    break
            else:
                left = 0
        _record(n, out, sample)


@compiled
def langevin(
    S: Sparse, longest: float, V: float, n: np.ndarray, dt: float, out: np.ndarray, rng: Generator
) -> None:
    """The diffusion limit, dn = (births − deaths) dt + √(births + deaths) dW.

    Euler's method would pump energy into the weakly damped rotation of X and Y. Here each kick of
    noise stands between two half steps of the drift, taken by the classical Runge–Kutta method.
    This is of second order in the step, which is at most `longest`, up to terms that vanish as V
    grows. A count that would turn negative is reflected.
    """
    steps = math.ceil(dt / longest)
    h = dt / steps
    work = np.empty((3, len(n)))
    for sample in range(len(out)):
        _drift(S, V, n, h / 2, work)
        for step in range(steps):
            variance = work[0]
            for i in range(len(n)):
                variance[i] = h * (_birth_rate(V, _input(S, V, n, i)) + abs(n[i]))
            for i in range(len(n)):
                n[i] = abs(n[i] + math.sqrt(variance[i]) * rng.standard_normal())
            _drift(S, V, n, h if step < steps - 1 else h / 2, work)
        _record(n, out, sample)


@compiled
def _drift(S: Sparse, V: float, n: np.ndarray, h: float, work: np.ndarray) -> None:
    """Follow the mean field for a time h."""
    trial, slope, change = work[0], work[1], work[2]
    for i in range(len(n)):
        trial[i], change[i] = n[i], 0
    for weight, ahead in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
        for i in range(len(n)):
            slope[i] = _birth_rate(V, _input(S, V, trial, i)) - trial[i]
        for i in range(len(n)):
            change[i] += weight * h * slope[i]
            trial[i] = n[i] + ahead * h * slope[i]
    for i in range(len(n)):
        n[i] += change[i]


@compiled
def _record(n: np.ndarray, out: np.ndarray, sample: int) -> None:
    """The same as ``out[sample] = n``, which takes numba seconds longer to compile."""
    for i in range(len(n)):
        out[sample, i] = n[i]
