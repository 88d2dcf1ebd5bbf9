"""The widgets. They hold no science: whatever one draws comes from a public function."""

from .activity import ActivityView
from .coherence import CoherenceMap
from .editor import NetworkEditor
from .spectra import SpectrumExplorer
from .stability import StabilityExplorer
from .trajectories import TrajectoryExplorer
from .workbench import Workbench

__all__ = [
    "ActivityView",
    "CoherenceMap",
    "NetworkEditor",
    "SpectrumExplorer",
    "StabilityExplorer",
    "TrajectoryExplorer",
    "Workbench",
]
