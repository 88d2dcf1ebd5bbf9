"""The editor, the activity and the spectrum, on one model."""

from pathlib import Path
from typing import Any

import traitlets as t

from ..model import Model
from ..networks import ring
from ..simulation.simulator import Seed
from ._background import Job
from ._controls import threshold_html
from ._explorer import SimulatingExplorer, near_threshold
from ._panel import Panel, row
from .activity import ActivityView
from .editor import NetworkEditor
from .spectra import SpectrumExplorer


class Workbench(SimulatingExplorer):
    """Draw a network, watch its activity and read its spectrum, side by side.

    An edit keeps D / D_c as it is, so that every network is seen equally near its own threshold.

    Parameters
    ----------
    model : Model, optional
        The default is the ring of four at 0.99 D_c.
    method, rng
        As in `simulate`.

    Attributes
    ----------
    model, method
        These can be set and observed. The model is None while the drawing is empty.
    editor : NetworkEditor
    activity : ActivityView
    spectrum : SpectrumExplorer
    """

    _stem = "workbench"
    _figure_size = (10.0, 6.0)

    def __init__(
        self, model: Model | None = None, *, method: str = "thinning", rng: Seed = None
    ) -> None:
        super().__init__(near_threshold(ring(4)) if model is None else model, method, rng)
        streams = self._rng.spawn(2)
        self.editor = NetworkEditor(self.model)
        self.activity = ActivityView(self.model, method=method, rng=streams[0])
        self.spectrum = SpectrumExplorer(self.model, method=method, rng=streams[1])

        self.editor._theory_task.stop()
        self.editor._tune, self.editor._on_model = self._controls.tune, self._take_drawing
        self._drawn: object = self.model._network
        for part in (self.activity, self.spectrum):
            t.link((self, "model"), (part, "model"))
            t.link((self, "method"), (part, "method"))
        self._save_menu.options += ("GIF movie",)
        self._fit_together()
        self._begin()

    def _fit_together(self) -> None:
        """Make three widgets fit one screen, with one row of sliders and one footer."""
        editor, activity, spectrum = self.editor, self.activity, self.spectrum
        editor._paper.height, activity._player.height = 326, 296
        for chart, height in zip(spectrum._charts, [125, 110, 135], strict=True):
            chart.shrink(height, keep_xlabel=chart is spectrum._charts[-1])
        activity._controls.layout.display = spectrum._controls.layout.display = "none"
        self._arrange(self._controls, row(editor, activity, spectrum, kind="ei-columns"))
        # What the editor has to say about a file needs more than a column.
        editor._footer.children = (editor._save_menu,)
        spectrum._tools.children = spectrum._menus
        self._footer.children = (editor._status, self._status, spectrum._options, self._save_menu)

    def _panels(self) -> list[Panel]:
        return [self, self.editor, self.activity, self.spectrum]

    def _take_drawing(self, model: Model | None) -> None:
        self._drawn = model and model._network
        self.model = model

    def _refresh(self) -> None:
        self._say(empty="")  # its parts say so
        if self.model is None:
            return
        if self.model._network is not self._drawn:  # set from Python
            self._drawn = self.model._network
            self.editor.graph = self.model
            self.editor._theory_task.stop()
        self.editor._threshold.value = threshold_html(self.model.critical_coupling)

    def _writing(self, path: Path) -> Job:
        return self.activity._writing(path) if path.suffix == ".gif" else super()._writing(path)

    def _draw(self, figure: Any) -> None:
        above, below = figure.subfigures(2, 1, height_ratios=[1.15, 1])
        for panel, part in zip(self._panels()[1:], [*above.subfigures(1, 2), below], strict=True):
            panel._draw(part)
