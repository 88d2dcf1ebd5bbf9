"""Noise and order in networks of excitatory and inhibitory populations.

Start with ``model = Model(ring(4), D=5)``. Then `simulate` it, predict it with `lna_spectrum`, or
watch it in a `Workbench`. The names below are the public ones; the modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .files import read_network, to_sbml, write_network
from .model import Model, X, Y
from .networks import chain, layout, pair, ring, star, tree
from .simulation.estimates import RunningSpectrum, estimate_spectrum
from .simulation.runs import simulate, simulate_many
from .simulation.simulator import Run, Simulator
from .spectrum import Spectrum
from .theory.deterministic import Branch, mean_field, nullclines, pitchfork
from .theory.lna import LinearNoiseWarning, lna_covariance, lna_spectrum, lna_spread
from .theory.master import stationary_distribution
from .trajectory import Trajectory

if TYPE_CHECKING:
    from .widgets.activity import ActivityView
    from .widgets.coherence import CoherenceMap
    from .widgets.editor import NetworkEditor
    from .widgets.spectra import SpectrumExplorer
    from .widgets.stability import StabilityExplorer
    from .widgets.trajectories import TrajectoryExplorer
    from .widgets.workbench import Workbench

# The widgets bring in Jupyter and matplotlib, so each is imported when it is first asked for.
_WIDGETS = {
    "ActivityView": "activity",
    "CoherenceMap": "coherence",
    "NetworkEditor": "editor",
    "SpectrumExplorer": "spectra",
    "StabilityExplorer": "stability",
    "TrajectoryExplorer": "trajectories",
    "Workbench": "workbench",
}

__all__ = [
    "ActivityView",
    "Branch",
    "CoherenceMap",
    "LinearNoiseWarning",
    "Model",
    "NetworkEditor",
    "Run",
    "RunningSpectrum",
    "Simulator",
    "Spectrum",
    "SpectrumExplorer",
    "StabilityExplorer",
    "Trajectory",
    "TrajectoryExplorer",
    "Workbench",
    "X",
    "Y",
    "chain",
    "estimate_spectrum",
    "layout",
    "lna_covariance",
    "lna_spectrum",
    "lna_spread",
    "mean_field",
    "nullclines",
    "pair",
    "pitchfork",
    "read_network",
    "ring",
    "simulate",
    "simulate_many",
    "star",
    "stationary_distribution",
    "to_sbml",
    "tree",
    "write_network",
]


def __getattr__(name: str) -> Any:
    if name in _WIDGETS:
        return getattr(import_module(f".widgets.{_WIDGETS[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
