"""The master equation of one patch, solved exactly."""

import numpy as np
import scipy
from scipy import sparse

from .._arguments import Floats
from ..model import Model, require_model

_MAX_V = 500


def stationary_distribution(model: Model) -> Floats:
    """Return p[n_X, n_Y], the long-run probability of each pair of counts on one patch.

    V may be at most 500. No count is likelier to be large than a Poisson number with mean V, so
    the array stops where that has less than 10⁻¹² of its probability left.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> p = ei.stationary_distribution(ei.Model(V=20))
    >>> print(round(p.sum(axis=1) @ np.arange(len(p)), 3))  # the mean of n_X
    10.287
    """
    from scipy.sparse.linalg import spsolve  # slow to import

    r, V = require_model(model).r, model.V
    if len(model.nodes) > 1:
        raise ValueError(
            f"The master equation is solved for one patch, not {len(model.nodes)} nodes. "
            "Use ei.Model(r=..., V=...), or simulate."
        )
    if V > _MAX_V:
        raise ValueError(
            f"The master equation is solved up to V = {_MAX_V}, not {V:g}. "
            "Lower V, or use lna_covariance."
        )
    size = int(V + 7.5 * np.sqrt(V)) + 12
    n_x, n_y = np.indices((size, size)).reshape(2, -1)
    reactions = {  # the step that each makes in the flattened array, and its rate
        size: V * scipy.special.expit(-r * (n_y / V - 0.5)) * (n_x < size - 1),
        1: V * scipy.special.expit(r * (n_x / V - 0.5)) * (n_y < size - 1),
        -size: n_x,
        -1: n_y,
    }
    rates = np.array([*reactions.values(), -sum(reactions.values())], float)
    flow = sparse.dia_array((rates, [-step for step in [*reactions, 0]]), shape=(size**2,) * 2)

    # The equations flow @ p = 0 fix p only up to a factor. One extra term, which drains a likely
    # state and feeds it at a constant rate, sets that state's weight and changes nothing else.
    anchor = ((n_x == int(V / 2)) & (n_y == int(V / 2))).astype(float)
    p = spsolve(sparse.csc_array(sparse.diags_array(anchor) - flow), anchor, "MMD_AT_PLUS_A")
    p = np.maximum(p, 0)
    return (p / p.sum()).reshape(size, size)
