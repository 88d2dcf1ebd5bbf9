"""The model: its parameters, its species and the stability of its uniform state."""

import copy
import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arguments import Complexes, Floats, number
from ._laplacian import Network


@dataclass(frozen=True, repr=False)
class Species:
    """One population on one node."""

    node: Hashable = 1
    _offset: ClassVar[int]

    def __repr__(self) -> str:
        node = self.node.item() if isinstance(self.node, np.generic) else self.node
        return f"{type(self).__name__}({node!r})"


class X(Species):
    """The excitatory population on a node, as in ``X(1)`` or ``X("AVAL")``."""

    _offset = 0


class Y(Species):
    """The inhibitory population on a node, as in ``Y(1)`` or ``Y("AVAL")``."""

    _offset = 1


def sigmoid(s: Floats) -> Floats:
    """f(s) = 1 / (1 + exp(−s)), in a form that cannot overflow."""
    return np.exp(-np.logaddexp(0, -s))


def locate(species: Species, index: Mapping[Hashable, int]) -> int:
    """Find the place of a species in the order x1, y1, x2, y2, ..."""
    if not isinstance(species, X | Y):
        raise TypeError(f"Name a species as ei.X(node) or ei.Y(node), not {species!r}.")
    if species.node not in index:
        known = ", ".join(repr(node) for node in list(index)[:6])
        more = ", ..." if len(index) > 6 else ""
        raise ValueError(f"There is no node {species.node!r}. The nodes are {known}{more}.")
    return 2 * index[species.node] + species._offset


class Model:
    """Excitatory and inhibitory populations on the nodes of a network.

    Each population is born at rate V f(s), with f(s) = 1 / (1 + exp(−s)), and each individual
    dies at rate 1. With concentrations x = n_X / V and y = n_Y / V, the inputs on node i are

        s_x = −r (y_i − ½) + D Σ_j Γ_ij (x_j − y_j)
        s_y = +r (x_i − ½) + D Σ_j Γ_ij (x_j − y_j)

    where Γ is the network's Laplacian. A model never changes; `replace` makes another.

    Parameters
    ----------
    graph : networkx graph or square matrix, optional
        The edge or entry ``[u, v]`` is the weight with which u drives v. A matrix, dense or
        sparse, numbers its nodes from 1. The default is a single patch.
    r : float
        How strongly X excites Y, and Y inhibits X, on each node.
    D : float
        The coupling between linked nodes.
    V : float
        The size of a patch. Each population has about V / 2 individuals.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> model = ei.Model(ei.ring(4), D=5)
    >>> round(model.critical_coupling, 2), model.is_stable
    (6.29, True)
    """

    __slots__ = ("_network", "_r", "_D", "_V")

    def __init__(
        self, graph: Any = None, *, r: float = 50, D: float = 0, V: float = 20_000
    ) -> None:
        self._set_parameters(r, D, V)
        self._network = Network(nx.empty_graph([1]) if graph is None else graph)

    def _set_parameters(self, r: float, D: float, V: float) -> None:
        self._r, self._D, self._V = number("r", r), number("D", D), number("V", V, positive=True)

    def replace(
        self,
        graph: Any = None,
        *,
        r: float | None = None,
        D: float | None = None,
        V: float | None = None,
    ) -> "Model":
        """Return a model that differs in the given arguments only.

        It shares the Laplacian's modes with this one unless `graph` is given, so prefer it to a
        new `Model` when you sweep a parameter.
        """
        model = copy.copy(self)
        model._set_parameters(
            self.r if r is None else r, self.D if D is None else D, self.V if V is None else V
        )
        if graph is not None:
            model._network = Network(graph)
        return model

    @property
    def r(self) -> float:
        """The strength of excitation and inhibition on a node."""
        return self._r

    @property
    def D(self) -> float:
        """The coupling between linked nodes."""
        return self._D

    @property
    def V(self) -> float:
        """The size of a patch."""
        return self._V

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes' labels, in the order that every array uses."""
        return self._network.nodes

    @property
    def graph(self) -> nx.Graph:
        """The network, frozen. Edit ``model.graph.copy()``, and give that to `replace`."""
        return nx.freeze(self._network.graph.copy())

    def index(self, species: Species) -> int:
        """Return the row or column of a species in the order x1, y1, x2, y2, ..."""
        return locate(species, self._network.index)

    @property
    def laplacian(self) -> Floats:
        """Γ = A − diag(row sums of A), where A[i, j] is the weight with which j drives i."""
        self._network.require_dense()
        return self._network.laplacian.toarray()

    def laplacian_eigenvalues(self) -> NDArray[Any]:
        """Return the N eigenvalues Λ of Γ, from zero downwards; complex if links are one-way."""
        return np.sort(self._network.eigenvalues)[::-1]

    def jacobian(self) -> Floats:
        """Return the (2N, 2N) Jacobian of the mean field at the uniform state."""
        gamma = self.laplacian
        patch, link = self._blocks()
        return np.kron(np.eye(len(gamma)), patch) + np.kron(gamma, link)

    def _same_dynamics(self, other: "Model") -> bool:
        alike = (self.r, self.D, self.V) == (other.r, other.D, other.V)
        return alike and self._network.same_links(other._network)

    def _blocks(self) -> tuple[Floats, Floats]:
        """The 2 × 2 matrices in J = I ⊗ patch + Γ ⊗ link."""
        b, c = self.r / 4, self.D / 4
        return np.array([[-1, -b], [b, -1]]), np.array([[c, -c], [c, -c]])

    def _input_matrix(self) -> sparse.csr_array:
        """The sparse S with s = S (concentrations − ½). Since f′(0) = ¼, J = S / 4 − I."""
        patch, link = self._blocks()
        own = sparse.kron(sparse.eye_array(len(self.nodes)), patch + np.eye(2))
        return sparse.csr_array(4 * (own + sparse.kron(self._network.laplacian, link)))

    def dispersion(self, Lambda: ArrayLike) -> Complexes:
        """Return λ = −1 + √(−(r/16)(r + 2DΛ)) for Laplacian eigenvalues Λ.

        This is the less stable of the mode's two eigenvalues. The other is −2 − λ.
        """
        return -1 + np.sqrt(-self.r / 16 * (self.r + 2 * self.D * np.asarray(Lambda)) + 0j)

    def eigenvalues(self) -> Complexes:
        """Return the 2N eigenvalues of the Jacobian, least stable first."""
        leading = self.dispersion(self._network.eigenvalues)
        return np.sort(np.concatenate([leading, -2 - leading]))[::-1]

    def _thresholds(self) -> Floats:
        """For each mode, the positive root of a D² + b D = c, at which Re λ = 0."""
        Lambda, r = self._network.eigenvalues, self.r
        a, b, c = (r * Lambda.imag / 16) ** 2, r * np.abs(Lambda.real) / 8, 1 + r**2 / 16
        with np.errstate(divide="ignore", over="ignore"):
            return 2 * c / (b + np.sqrt(b**2 + 4 * a * c))

    @property
    def critical_coupling(self) -> float:
        """The coupling D_c at which the uniform state turns unstable; infinite if it never does."""
        return float(self._thresholds().min()) if self._network.links else math.inf

    @property
    def is_stable(self) -> bool:
        """Whether D < D_c, by more than rounding error."""
        return self.D == 0 or self.critical_coupling * (1 - 1e-12) > self.D

    def critical_mode(self) -> NDArray[Any]:
        """Return the eigenvector of Γ that turns unstable at D_c, with its largest entry 1.

        Where several modes share the threshold, as on an odd ring, this is one of them.
        """
        Q, T = self._network.modes
        thresholds = self._thresholds()
        k = int(np.argmax(thresholds <= thresholds.min() * (1 + 1e-9)))
        if self._network.is_symmetric:
            mode = Q[:, k]
        else:
            # The first copy of a repeated eigenvalue is the one sure to have an eigenvector.
            above = np.linalg.solve(T[k, k] * np.eye(k) - T[:k, :k], T[:k, k]) if T[k, k] else 0
            mode = Q[:, k] + (Q[:, :k] * above).sum(axis=1)
        size = np.abs(mode)
        return np.real_if_close(mode / mode[np.argmax(size > size.max() * (1 - 1e-9))], tol=1e4)

    def _default_dt(self) -> float:
        """A round step that takes at least 25 samples in the shortest period."""
        # Gershgorin's discs bound Im λ, so this works on networks too large to diagonalise.
        r, network = self.r, self._network
        radius = 0 if network.is_symmetric else -2 * self.D * network.laplacian.diagonal().min()
        fastest = r / 4 if radius <= 2 * r else radius / 8 * math.sqrt(r / (radius - r))
        longest = 0.25 / max(fastest, 2.5) * (1 + 1e-9)
        decade = 10.0 ** math.floor(math.log10(longest))
        return max(step * decade for step in (1, 2, 5) if step * decade <= longest)

    def __repr__(self) -> str:
        nodes, links = len(self.nodes), self._network.links
        kind = "link" if self._network.is_symmetric else "one-way link"
        network = "1 patch" if nodes == 1 else f"{nodes} nodes, {links} {kind}{'s' * (links != 1)}"
        return f"Model({network}, r={self.r:g}, D={self.D:g}, V={self.V:g})"


def require_model(model: object) -> Model:
    """Return `model` if it is one."""
    if not isinstance(model, Model):
        raise TypeError(f"Expected a Model, not {type(model).__name__}. Make one with ei.Model.")
    return model
