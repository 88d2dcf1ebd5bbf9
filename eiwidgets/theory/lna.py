"""The linear noise approximation: dξ = Jξ dt + dW, for ξ = √V (concentration − ½).

The Jacobian is J = I ⊗ patch + Γ ⊗ link, with 2 × 2 matrices `patch` and `link`. In the modes of
a symmetric Γ it falls apart into one patch for each eigenvalue Λ, with Jacobian patch + Λ link.
With one-way links the modes drive each other in a fixed order, and are solved for in that order.
"""

import warnings

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._arguments import MAX_OUTPUT_BYTES, Complexes, Floats, finite_array
from ..model import (
    Model,
    input_matrix,
    jacobian_blocks,
    network_of,
    require_model,
)
from ..spectrum import Spectrum


class LinearNoiseWarning(UserWarning):
    """The predicted fluctuations are too large for the linear noise approximation to hold."""


def lna_spectrum(model: Model, omega: ArrayLike | None = None, *, warn: bool = True) -> Spectrum:
    """Return the spectral matrix P(ω) = G G†, where G = (−J − iω)⁻¹.

    Parameters
    ----------
    model : Model
        Must be below threshold.
    omega : array_like, optional
        Angular frequencies. The default is 501 from zero to twice the highest resonance.
    warn : bool
        Whether to give a `LinearNoiseWarning` when `lna_spread` exceeds 1. With one-way links
        the check costs a covariance, so turn it off in a long sweep.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> ei.lna_spectrum(ei.Model(r=50), [0, 12.5]).power(ei.X(1)).round(4)
    array([0.0064, 0.5008])
    """
    _require_stable(model)
    if omega is None:
        omega = np.linspace(0, max(2 * model.eigenvalues().imag.max(), 5), 501)
    omega = np.atleast_1d(finite_array("omega", omega))
    if omega.ndim != 1 or not omega.size:
        raise ValueError(f"omega must be a list of frequencies, but has shape {omega.shape}.")
    if 128 * omega.size * len(model.nodes) > MAX_OUTPUT_BYTES:
        raise ValueError(
            f"{omega.size:,} frequencies on {len(model.nodes):,} nodes would take more than "
            "2 GB. Ask for fewer frequencies at a time."
        )
    if warn:
        _warn_if_nonlinear(lna_spread(model))
    solver = _IndependentModes if network_of(model).is_symmetric else _OrderedModes
    return Spectrum(omega, network_of(model).index, solver(model, omega))


def lna_covariance(model: Model, *, warn: bool = True) -> Floats:
    """Return the (2N, 2N) covariance C of ξ, which solves J C + C Jᵀ + I = 0.

    The counts have covariance V C. `warn` is as in `lna_spectrum`.
    """
    _require_stable(model)
    if network_of(model).is_symmetric:
        U, modes = network_of(model).modes[0], _mode_covariances(model)
        C = np.empty((2 * len(U), 2 * len(U)))
        for a, b in np.ndindex(2, 2):
            C[a::2, b::2] = (U * modes[:, a, b]) @ U.T
    else:
        C = _ordered_covariance(model)
    if warn:
        _warn_if_nonlinear(_spread(model, C))
    return C


def lna_spread(model: Model) -> float:
    """Return the largest standard deviation predicted for any sigmoid's input s.

    The approximation replaces f(s) by its tangent at 0, so it needs a spread well below 1.
    """
    _require_stable(model)
    if not network_of(model).is_symmetric:
        return _spread(model, _ordered_covariance(model))
    S = 4 * (_mode_jacobians(model) + np.eye(2))
    variances = np.einsum("kab,kbc,kac->ka", S, _mode_covariances(model), S)
    return float(np.sqrt((network_of(model).modes[0] ** 2 @ variances).max() / model.V))


def _spread(model: Model, C: Floats) -> float:
    S = input_matrix(model)
    return float(np.sqrt(S.multiply(S @ C).sum(axis=1).max() / model.V))


def _require_stable(model: Model) -> None:
    network_of(require_model(model)).require_dense()
    if not model.is_stable:
        raise ValueError(
            f"The linear noise approximation needs D below the threshold, but D = {model.D:.6g} "
            f"and D_c = {model.critical_coupling:.6g}. Lower D, or simulate."
        )


def _warn_if_nonlinear(spread: float) -> None:
    if spread > 1:
        warnings.warn(
            f"The predicted spread of the sigmoid's input is {spread:.3g}, beyond its linear range "
            "of about 1, so simulations will not follow this prediction. Raise V or lower D.",
            LinearNoiseWarning,
            stacklevel=3,
        )


def _mode_jacobians(model: Model) -> np.ndarray:
    patch, link = jacobian_blocks(model)
    return patch + network_of(model).eigenvalues[:, None, None] * link


def _mode_covariances(model: Model) -> Floats:
    """Solve each mode's Lyapunov equation, in closed form since J is 2 × 2 with trace −2."""
    J = _mode_jacobians(model)
    K = J + 2 * np.eye(2)
    return (np.eye(2) + K @ K.transpose(0, 2, 1) / np.linalg.det(J)[:, None, None]) / 4


class _IndependentModes:
    """P_ij = Σ_k U_ik U_jk P_k(ω), where P_k is the 2 × 2 spectrum of mode k."""

    def __init__(self, model: Model, omega: Floats) -> None:
        self.U, self.omega = network_of(model).modes[0], omega
        J = _mode_jacobians(model)
        # G = (K − iω) / det(−J − iω), because the adjugate of −J is K = J + 2I.
        self.K = J + 2 * np.eye(2)
        self.gain = 1 / ((np.linalg.det(J)[:, None] - omega**2) ** 2 + 4 * omega**2)

    def __call__(self, i: int, j: int) -> Complexes:
        (m, a), (n, b), K, omega = divmod(i, 2), divmod(j, 2), self.K, self.omega
        overlap = self.U[m] * self.U[n]
        terms = [(K[:, a] * K[:, b]).sum(axis=1), K[:, a, b] - K[:, b, a], np.full(len(K), a == b)]
        constant, linear, square = (overlap * terms) @ self.gain
        return constant + 1j * omega * linear + omega**2 * square


class _OrderedModes:
    """P_ij as the product of rows i and j of G, each found by substitution through Γ = Q T Q†."""

    def __init__(self, model: Model, omega: Floats) -> None:
        self.model, self.omega = model, omega
        self.rows: dict[int, Complexes] = {}

    def __call__(self, i: int, j: int) -> Complexes:
        first, second = self.recent_row(i), self.recent_row(j)
        with np.errstate(over="ignore", invalid="ignore"):
            return _finite(np.einsum("kaw,kaw->w", first, second.conj()))

    def recent_row(self, i: int) -> Complexes:
        """Power, coherence and phase all ask for the same two rows, so the last two are kept."""
        row = self.rows.get(i)
        if row is None:
            row = self.row(i)
        others = [(k, kept) for k, kept in self.rows.items() if k != i]
        self.rows = dict([*others[-1:], (i, row)])
        return row

    @np.errstate(over="ignore", invalid="ignore")
    def row(self, i: int) -> Complexes:
        """Solve g (−J − iω) = e_i for the row g, with axes mode, species and frequency."""
        (Q, T), z = network_of(self.model).modes, 1j * self.omega
        node, species = divmod(i, 2)
        g = np.zeros((len(T), 2, len(z)), complex)
        output = np.zeros((len(T), len(z)), complex)
        for k, J in enumerate(_mode_jacobians(self.model)):
            # `link` has rank one, so a single number per frequency passes between two modes.
            drive = self.model.D / 4 * (T[:k, k] @ output[:k])
            source = np.array([drive, -drive])
            source[species] += Q[node, k]
            g[k] = (J.T @ source + (2 - z) * source) / (np.linalg.det(J) - 2 * z + z**2)
            output[k] = g[k].sum(axis=0)
        return g


@np.errstate(over="ignore", invalid="ignore")
def _ordered_covariance(model: Model) -> Floats:
    """Bartels and Stewart's method, in a basis that keeps the order of the components."""
    (Q, T), n = network_of(model).modes, len(model.nodes)
    patch, link = jacobian_blocks(model)
    # Turn each mode's two axes so that the first is an eigenvector. J is then triangular.
    first = np.linalg.eig(_mode_jacobians(model))[1][:, :, 0]
    turn = np.stack([first, first[:, ::-1].conj() * [-1, 1]], axis=2)
    J = np.einsum("kl,kac,ab,lbd->kcld", T, turn.conj(), link, turn, optimize=True)
    J[range(n), :, range(n), :] += turn.conj().transpose(0, 2, 1) @ patch @ turn
    J = np.triu(J.reshape(2 * n, 2 * n))
    basis = np.einsum("ik,kac->iakc", Q, turn).reshape(2 * n, 2 * n)
    C = (basis @ _sylvester(J, J, -np.eye(2 * n, dtype=complex)) @ basis.conj().T).real
    return _finite((C + C.T) / 2)


def _sylvester(A: Complexes, B: Complexes, C: Complexes) -> Complexes:
    """Solve A X + X B† = C for triangular A and B, halving until LAPACK's slow loop is quick."""
    if max(C.shape) <= 48:
        X, scale, _ = scipy.linalg.lapack.ztrsyl(A, B, C, tranb="C")
        return X / scale
    if len(A) < len(B):
        return _sylvester(B, A, C.conj().T).conj().T
    k = len(A) // 2
    lower = _sylvester(A[k:, k:], B, C[k:])
    return np.vstack([_sylvester(A[:k, :k], B, C[:k] - A[:k, k:] @ lower), lower])


def _finite(values: np.ndarray) -> np.ndarray:
    if not np.isfinite(values).all():
        raise ValueError(
            "The one-way links amplify noise beyond the range of floating-point numbers. "
            "Lower D, or shorten the chain."
        )
    return values
