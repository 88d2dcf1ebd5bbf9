"""The bases of the widgets that show a model."""

import itertools
from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w
import networkx as nx
import numpy as np
import traitlets as t

from .._arguments import Floats
from ..model import Model, Species, X, Y, require_model
from ..simulation.simulator import METHODS, Seed, Simulator, generator, require_method
from ._controls import ModelControls
from ._panel import Panel
from ._theme import GREY, X_COLOUR, Y_COLOUR


class Explorer(Panel):
    """A panel with a `model`, and sliders for it. The model is None while a drawing is empty."""

    model: Any = t.Any()

    def __init__(self, model: Model, *, with_V: bool = True) -> None:
        _require_showable(model)
        super().__init__()
        self.model = model
        self._controls = ModelControls(self._guard(self._tune), with_V=with_V)

    @t.validate("model")
    def _check_model(self, proposal: Any) -> Model | None:
        return None if proposal.value is None else _require_showable(proposal.value)

    def _begin(self, *traits: str) -> None:
        """Draw the model, and again whenever it or one of these traits changes."""
        self.observe(self._guard(self._follow), ["model", *traits])
        self._follow()

    def _tune(self) -> None:
        if self.model is not None:
            self.model = self._controls.tune(self.model)

    def _follow(self) -> None:
        if self.model is None:
            self._say(empty="There are no nodes yet.", theory="", progress="")
            self._controls.reading.value = ""
        else:
            self._say(empty="")
            self._controls.show(self.model)
        self._refresh()

    def _refresh(self) -> None:
        """Start the jobs that bring the screen up to date."""
        raise NotImplementedError

    def _linked(self, trait: str, control: w.Widget) -> w.Widget:
        t.link((self, trait), (control, "value"))
        return control

    def _caption(self) -> str:
        if (model := self.model) is None:
            return ""
        coupling = f", D = {model.D:.4g}" if model._network.links else ""
        if np.isfinite(model.critical_coupling):
            coupling += f" = {model.D / model.critical_coupling:.4g} $D_c$"
        size = "" if self._controls.V.layout.display else f", V = {model.V:,.10g}"
        return f"r = {model.r:g}{coupling}{size}"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.model})"


class SimulatingExplorer(Explorer):
    """An explorer that runs simulations, by the `method` that its menu shows."""

    method: Any = t.Any("thinning")

    def __init__(self, model: Model, method: str, rng: Seed) -> None:
        self._rng = generator(rng)
        super().__init__(model)
        self.method = method
        hint = "thinning and direct are exact; langevin is an approximation, quick at any V"
        menu = self._linked(
            "method", w.Dropdown(options=METHODS, description="Method", tooltip=hint)
        )
        self._controls.children += (menu,)

    @t.validate("method")
    def _check_method(self, proposal: Any) -> str:
        return require_method(proposal.value)

    def _simulator(self, model: Model, **options: Any) -> Simulator:
        return Simulator(model, method=self.method, rng=self._rng.spawn(1)[0], **options)

    def _announce(self, simulator: Simulator) -> None:
        first = "Preparing the simulator. The very first time, compiling takes some seconds…"
        self._say(progress="Simulating…" if simulator._is_compiled else first)

    def _advice(self) -> str:
        """What to try when a simulation is too slow."""
        if self.method == "langevin":
            return "A smaller network or r is quicker."
        return "A smaller V, or the langevin method, is quicker."


class PairExplorer(SimulatingExplorer):
    """An explorer of two species, `a` and `b`."""

    a: Any = t.Any()
    b: Any = t.Any()

    def __init__(
        self, model: Model, a: Species | None, b: Species | None, method: str, rng: Seed
    ) -> None:
        super().__init__(model, method, rng)
        self._menus = [w.Dropdown(description=name) for name in ("First", "Second")]
        self._offered: object = None
        self._adjusting = False
        self._suggested = telling_pair(model)
        self.a = self._suggested[0] if a is None else a
        self.b = telling_pair(model, self.a)[1] if b is None else b
        for trait, menu in zip("ab", self._menus, strict=True):
            menu.observe(partial(self._pick, trait), "value")

    def _pick(self, trait: str, change: Any) -> None:
        if not self._adjusting:
            setattr(self, trait, change.new)

    @t.validate("a", "b")
    def _check_species(self, proposal: Any) -> Species:
        if self.model is not None:
            self.model.index(proposal.value)
        return proposal.value

    def _follow(self) -> None:
        if self._adjusting:
            return
        self._adjusting = True
        try:
            if (model := self.model) is not None:
                if model._network is not self._offered:
                    self._offer(model)
                self._menus[0].value, self._menus[1].value = self.a, self.b
        finally:
            self._adjusting = False
        super()._follow()

    def _colours(self) -> tuple[str, str]:
        """X and Y keep their colours, and the second of two alike is grey."""
        a, b = (X_COLOUR if isinstance(one, X) else Y_COLOUR for one in (self.a, self.b))
        return a, GREY if a == b else b

    def _offer(self, model: Model) -> None:
        """List a new network's species, and choose afresh if the old choice has lost its point."""
        gone = not {self.a.node, self.b.node} <= set(model.nodes)
        alone = (self.a, self.b) == self._suggested and self.a.node == self.b.node
        if gone or alone:
            self.a, self.b = self._suggested = telling_pair(model)
        self._offered = model._network
        for menu in self._menus:
            menu.options = [(name(one), one) for one in every_species(model)]


def _require_showable(model: object) -> Model:
    model = require_model(model)
    model._network.require_dense()
    return model


def near_threshold(graph: nx.Graph, ratio: float = 0.99) -> Model:
    """The model on `graph` at that share of D_c, where its pattern shows."""
    model = Model(graph)
    return model.replace(D=ratio * model.critical_coupling)


def telling_pair(model: Model, first: Species | None = None) -> tuple[Species, Species]:
    """X on the best-linked node and on its best-linked neighbour; without a link, X and Y."""
    links = model._network.neighbours
    degree = np.bincount(links.ravel(), minlength=len(model.nodes))
    i = int(degree.argmax()) if first is None else model.index(first) // 2
    first = first or X(model.nodes[i])
    around = np.setdiff1d(links[(links == i).any(axis=1)], i)
    if not len(around):
        return first, (Y if isinstance(first, X) else X)(first.node)
    return first, X(model.nodes[around[degree[around].argmax()]])


def every_species(model: Model) -> Iterable[Species]:
    return (kind(node) for kind, node in itertools.product((X, Y), model.nodes))


def name(species: Species) -> str:
    return f"{type(species).__name__}({species.node!s:.24})"


def frequencies(model: Model, points: int, at_least: float = 5) -> Floats:
    """From zero to twice the highest resonance."""
    top = np.ceil(2 * model.eigenvalues().imag.max() - 1e-9)
    return np.linspace(0, max(top, at_least), points)


def no_theory(model: Model) -> str:
    """Why the linear noise approximation is missing, if it is."""
    if model.is_stable:
        return ""
    return (
        f"No linear theory: D = {model.D:.4g} is not below Dc = {model.critical_coupling:.4g}, "
        "so the uniform state is not stable."
    )
