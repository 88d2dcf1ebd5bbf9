"""The mean field, ẋ = −x + f(s_x) and ẏ = −y + f(s_y): trajectories and steady states."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from .._arguments import Floats, concentrations, number, sample_count
from ..model import Model, default_dt, input_matrix, require_model
from ..trajectory import Trajectory


def mean_field(
    model: Model, duration: float, *, start: ArrayLike | None = None, dt: float | None = None
) -> Trajectory:
    """Integrate the equations that the concentrations obey when V is infinite.

    Parameters
    ----------
    model : Model
    duration : float
    start : float or array_like, optional
        One concentration, or 2N in the order x1, y1, x2, y2, ... The default is the fixed point
        ½, where nothing moves.
    dt : float, optional
        The time between samples, with the same default as in `simulate`.
    """
    S = input_matrix(require_model(model))
    state = concentrations(start, S.shape[0])
    dt = default_dt(model) if dt is None else number("dt", dt, positive=True)
    samples = sample_count(number("duration", duration, positive=True), dt, len(state))
    t: Floats = dt * np.arange(samples, dtype=np.float64)

    def velocity(_: float, offset: Floats) -> Floats:
        return np.tanh(S @ offset / 2) / 2 - offset

    # Offsets from ½ keep their precision as a spiral dies away.
    solution = scipy.integrate.solve_ivp(
        velocity, (0, t[-1] + dt), state - 0.5, "DOP853", t_eval=t, rtol=1e-9, atol=1e-12
    )
    return Trajectory(model, t, dt, solution.y.T + 0.5)


def nullclines(model: Model, points: int = 201) -> tuple[Floats, Floats]:
    """Return the curves ẋ = 0 and ẏ = 0 of an uncoupled patch, each as an array [x, y]."""
    r = require_model(model).r
    # Crowd the points where the sigmoid bends.
    offset = np.sinh(np.linspace(-5, 5, points)) / np.sinh(5) / 2
    return (
        np.array([scipy.special.expit(-r * offset), 0.5 + offset]),
        np.array([0.5 + offset, scipy.special.expit(r * offset)]),
    )


@dataclass(frozen=True, repr=False, eq=False)
class Branch:
    """A curve of steady states.

    Attributes
    ----------
    D : ndarray, shape (points,)
        The coupling at each point. It need not rise steadily, since a branch can fold back.
    x, y : ndarray, shape (points, N)
    stable : ndarray of bool, shape (points,)
    """

    D: Floats
    x: Floats
    y: Floats
    stable: NDArray[np.bool_]

    def __repr__(self) -> str:
        span = f"D = {self.D.min():.4g} to {self.D.max():.4g}"
        return f"Branch({len(self.D)} steady states, {span}, {self.stable.sum()} stable)"


def pitchfork(model: Model, up_to: float | None = None) -> tuple[Branch, Branch, Branch]:
    """Follow the steady states that split from the uniform one at D_c.

    Parameters
    ----------
    model : Model
        Its own D does not matter. The work grows as N³, so it may have at most 100 nodes.
    up_to : float, optional
        The largest coupling; by default 1.5 D_c.

    Returns
    -------
    uniform, upper, lower : Branch
        `lower` is the mirror image of `upper` about ½. Where several modes share the threshold,
        there are further branches, which are not followed.
    """
    D_c = require_model(model).critical_coupling
    if len(model.nodes) > 100:
        raise ValueError(f"The pitchfork is limited to 100 nodes, not {len(model.nodes):,}.")
    if np.isinf(D_c):
        raise ValueError("There is no pitchfork without links and r > 0: D_c is infinite.")
    up_to = 1.5 * D_c if up_to is None else number("up_to", up_to)
    if up_to <= D_c:
        raise ValueError(f"up_to must be above D_c = {D_c:.6g}, not {up_to:g}.")
    frequency = abs(model.replace(D=D_c).eigenvalues()[0].imag)
    if frequency > 1e-6:
        raise ValueError(
            f"There is no pitchfork: at D_c = {D_c:.4g} this network starts to oscillate, with "
            f"ω = {frequency:.4g} (a Hopf bifurcation)."
        )

    D, offsets, stable = _follow_branch(model, up_to)
    flat = np.concatenate([np.linspace(0, D_c, 50), np.linspace(D_c, up_to, 50)])
    half = np.full((100, len(model.nodes)), 0.5)
    return (
        Branch(flat, half, half.copy(), np.arange(100) < 50),
        Branch(D, 0.5 + offsets[:, ::2], 0.5 + offsets[:, 1::2], stable),
        Branch(D.copy(), 0.5 - offsets[:, ::2], 0.5 - offsets[:, 1::2], stable.copy()),
    )


def _follow_branch(model: Model, up_to: float) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Pseudo-arclength continuation, of points (offsets from ½, D / D_c)."""
    D_c, mode = model.critical_coupling, model.critical_mode().real
    own = input_matrix(model.replace(D=0)).toarray()
    coupled = input_matrix(model.replace(r=0, D=D_c)).toarray()
    size = len(own)

    def equations(point: Floats) -> tuple[Floats, Floats]:
        offsets, S = point[:-1], own + point[-1] * coupled
        f = scipy.special.expit(S @ offsets)
        derivatives = (f * (1 - f))[:, None] * np.column_stack([S, coupled @ offsets])
        return f - 0.5 - offsets, derivatives - np.eye(size, size + 1)

    def correct(point: Floats, direction: Floats) -> Floats | None:
        for _ in range(12):
            residual, derivatives = equations(point)
            if np.abs(residual).max() < 1e-12:
                return point
            point = point - np.linalg.solve(np.vstack([derivatives, direction]), [*residual, 0])
        return None

    # The critical eigenvector of J has y / x = (r + 4) / (4 − r).
    direction = np.append(np.kron(mode, [model.r - 4, -model.r - 4]), 0)
    along_D, end = np.eye(size + 1)[-1], up_to / D_c
    points, step = [along_D], 0.004
    while points[-1][-1] < end and len(points) < 600 and step > 1e-7:
        direction /= np.linalg.norm(direction)
        guess = points[-1] + step * direction
        point = correct(guess, direction)
        if point is None or np.linalg.norm(point - guess) > 0.1 * step:
            step /= 2
            continue
        direction = point - points[-1]
        step = min(1.5 * step, 0.02 * max(1, float(np.linalg.norm(point))))
        if point[-1] > end:
            point = point - direction * (point[-1] - end) / direction[-1]
            point[-1] = end
            point = correct(point, along_D)
        if point is not None:
            points.append(point)
            if abs(point[-1] - end) < 1e-12:
                break

    stable = [np.linalg.eigvals(equations(p)[1][:, :-1]).real.max() < 0 for p in points[1:]]
    branch = np.array(points)
    return D_c * branch[:, -1], branch[:, :-1], np.array(stable[:1] + stable)
