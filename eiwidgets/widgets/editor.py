"""Draw a network, or open one from a file, and save it."""

import io
import math
import warnings
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import anywidget
import ipywidgets as w
import networkx as nx
import traitlets as t

from .._arguments import number
from ..files import read_network, write_network
from ..model import Model
from ..networks import chain, layout, pair, ring, star, tree
from . import _edits
from ._background import Job
from ._canvas import Canvas, Drawing, scene_of, script
from ._controls import threshold_html
from ._panel import Panel, row

_PRESETS: dict[str, Callable[[], nx.Graph]] = {
    "Empty": nx.Graph,
    "One patch": partial(chain, 1),
    "Pair": pair,
    **{f"Ring of {n}": partial(ring, n) for n in (3, 4, 5, 6, 12)},
    "Chain of 5": partial(chain, 5),
    "Star of 6": partial(star, 6),
    "Tree of 21": partial(tree, 4, 2),
    "Tree of 85": partial(tree, 4, 3),
    "Tree of 341": partial(tree, 4, 4),
    "One-way ring of 3": partial(ring, 3, directed=True),
    "One-way chain of 5": partial(chain, 5, directed=True),
}
_UNDO_STEPS = 100


class _Paper(Canvas):
    _esm = script("canvas.js", "editor.js")
    # The nodes are numbered first, then the links.
    selected: Any = t.Int(-1).tag(sync=True)


class _Opener(anywidget.AnyWidget):
    _esm = script("opener.js")
    limit: Any = t.Int(9_000_000).tag(sync=True)


class NetworkEditor(Panel):
    """Draw a network by mouse, touch or keyboard, and see its critical coupling.

    Parameters
    ----------
    graph : networkx graph, square matrix or Model, optional
        What to start from; it is copied. The default is the ring of four. D_c is for the model's r,
        or else for r = 50.

    Attributes
    ----------
    graph : networkx.Graph or networkx.DiGraph
        The drawing, with a ``pos`` on each node and a ``weight`` on each link. It is directed
        only if some link is one-way. It can be set and observed; every edit makes a new one.
    """

    graph: Any = t.Any()
    _stem = "network"
    _figure_size = (5.0, 3.4)

    def __init__(self, graph: Any = None) -> None:
        arrows = _edits.as_arrows(ring(4) if graph is None else graph)
        super().__init__()
        # A Workbench replaces these two, to give each drawing its parameters and to hear of it.
        self._tune: Callable[[Model], Model] = partial(
            Model.replace, r=graph.r if isinstance(graph, Model) else 50
        )
        self._on_model: Callable[[Model | None], None] = lambda model: None
        self._drawings, self._now = [arrows], 0
        self._fit = 0  # the browser fits its view to the drawing whenever this changes
        self._published: object = None

        self._paper = _Paper(height=340)
        self._paper.on_msg(lambda _, message, __: self._attempt(partial(self._receive, **message)))
        self._paper.observe(lambda _: self._show_selection(), "selected")
        self._presets = self._menu("Presets", self._choose_preset, [])
        self._list_presets()
        self._undo = self._button("Undo", self.undo)
        self._redo = self._button("Redo", self.redo)
        tidy = self._button("Tidy", self.tidy, tooltip="Lay the nodes out afresh")
        self._delete = self._button("Delete", partial(self._on_selection, "delete"))
        self._turn = self._button(
            "Direction",
            partial(self._on_selection, "turn"),
            tooltip="Make the link one-way, reverse it, or restore it",
        )
        self._weight = w.FloatText(1, step=0.5, description="Weight", _dom_classes=["ei-number"])
        self._weight.observe(self._guard(self._weigh), "value")
        self._threshold = w.HTML(_dom_classes=["ei-threshold"])

        self._upload = _Opener()
        self._upload.on_msg(
            lambda _, file, content: self._attempt(partial(self._open_upload, content, **file))
        )
        self._name = w.Text("network.graphml", description="as", tooltip="The name to save under")
        self._name.observe(lambda _: self._ask(False), "value")
        self._answers = [
            self._button("Replace", partial(self._save, replace=True), button_style="danger"),
            self._button("Keep", partial(self._ask, False)),
        ]
        self._ask(False)
        files = [self._upload, self._button("Save", self._save), self._name, *self._answers]
        self._arrange(
            row(self._presets, self._undo, self._redo, tidy, self._threshold, kind="ei-tools"),
            self._paper,
            row(
                row(self._delete, self._turn, self._weight, kind="ei-tools"),
                row(*files, kind="ei-tools"),
                kind="ei-apart",
            ),
        )
        self._publish(refit=True)

    @t.validate("graph")
    def _adopt(self, proposal: Any) -> nx.Graph:
        if proposal.value is not self._published:
            self._record(_edits.as_arrows(proposal.value))
            self._prepare(refit=True)
        return self._published

    def undo(self) -> None:
        """Take back the last change."""
        self._travel(-1)

    def redo(self) -> None:
        """Make the change again."""
        self._travel(1)

    def tidy(self) -> None:
        """Put the nodes where `layout` would."""
        self._edit(_edits.place, layout(self._arrows), refit=True)

    @property
    def _arrows(self) -> nx.DiGraph:
        return self._drawings[self._now]

    def _travel(self, steps: int) -> None:
        if 0 <= self._now + steps < len(self._drawings):
            before = set(self._arrows.nodes(data="pos"))
            self._now += steps
            self._publish(refit=len(before ^ set(self._arrows.nodes(data="pos"))) > 2)

    def _record(self, arrows: nx.DiGraph) -> None:
        self._drawings = [*self._drawings[: self._now + 1], arrows][-_UNDO_STEPS:]
        self._now = len(self._drawings) - 1

    def _edit(self, change: Callable[..., None], *arguments: Any, refit: bool = False) -> None:
        link, arrows = self._link(self._paper.selected), self._arrows.copy()
        change(arrows, *arguments)
        if nx.utils.graphs_equal(arrows, self._arrows):
            return
        self._record(arrows)
        # By the time that this reaches the page, the user may have selected the next node.
        self._publish(refit, deselect=change not in (_edits.add, _edits.link, _edits.place))
        if link and change in (_edits.weigh, _edits.turn):
            items = range(len(arrows), len(arrows) + len(self._paper.scene["links"]))
            same = [k for k in items if self._link(k) in (link, link[::-1])]
            self._paper.selected = min(same, key=lambda k: self._link(k) != link)

    def _publish(self, refit: bool, deselect: bool = True) -> None:
        self._prepare(refit, deselect)
        self.graph = self._published

    def _prepare(self, refit: bool, deselect: bool = True) -> None:
        arrows = self._arrows
        self._fit += refit
        scene = scene_of(arrows, dict(arrows.nodes(data="pos")))
        with self._paper.hold_sync():
            if deselect:
                self._paper.selected = -1
            self._paper.scene = scene | {"fit": self._fit}
        self._undo.disabled = self._now == 0
        self._redo.disabled = self._now == len(self._drawings) - 1
        self._show_selection()
        self._published = _edits.as_graph(arrows)
        self._theory_task.start(self._measure(arrows))

    def _measure(self, arrows: nx.DiGraph) -> Job:
        if len(arrows) > 100:
            yield partial(setattr, self._threshold, "value", "D<sub>c</sub> = …")
        model = Model(_edits.as_graph(arrows)) if len(arrows) else None
        if model:
            model.eigenvalues()  # the slow part, which the tuned model then shares

        def show() -> None:
            tuned = model and self._tune(model)
            self._threshold.value = threshold_html(tuned.critical_coupling if tuned else math.inf)
            self._on_model(tuned)

        yield show

    def _link(self, item: int) -> tuple[Hashable, Hashable] | None:
        nodes, links = list(self._arrows), self._paper.scene["links"]
        if not 0 <= item - len(nodes) < len(links):
            return None
        return nodes[links[item - len(nodes)][0]], nodes[links[item - len(nodes)][1]]

    def _receive(self, action: str, values: list[Any]) -> None:
        nodes = dict(enumerate(self._arrows))
        match action, values:
            case "undo" | "redo", []:
                self._travel(1 if action == "redo" else -1)
            case "add", [x, y]:
                self._edit(_edits.add, float(x), float(y))
            case "move", [i, x, y] if i in nodes:
                self._edit(_edits.place, {nodes[i]: (float(x), float(y))})
            case "link", [i, j] if i in nodes and j in nodes:
                self._edit(_edits.link, nodes[i], nodes[j])
            case "delete", [i] if i in nodes:
                self._edit(nx.DiGraph.remove_node, nodes[i])
            case "delete" | "turn", [item] if link := self._link(item):
                self._edit(_edits.unlink if action == "delete" else _edits.turn, *link)

    def _on_selection(self, action: str) -> None:
        self._receive(action, [self._paper.selected])

    def _show_selection(self) -> None:
        link = self._link(self._paper.selected)
        self._delete.disabled = self._paper.selected < 0
        self._turn.disabled = self._weight.disabled = link is None
        if link:
            self._weight.value = self._arrows.edges[link]["weight"]

    def _weigh(self) -> None:
        if link := self._link(self._paper.selected):
            self._edit(_edits.weigh, *link, number("A weight", self._weight.value, positive=True))

    def _list_presets(self) -> None:
        saved = sorted(path.name for path in Path().glob("*.graphml"))
        self._presets.options = ["Presets", *_PRESETS, *saved]

    def _choose_preset(self, name: str) -> None:
        if name in _PRESETS:
            self.graph = _PRESETS[name]()
        else:
            self._open(name)

    def _open_upload(self, content: list[memoryview], name: str, size: int) -> None:
        if size > self._upload.limit:
            raise ValueError(
                f"{name} takes {size / 1e6:.3g} MB, and Open is limited to "
                f"{self._upload.limit / 1e6:g} MB. Compress it, or use ei.read_network."
            )
        stream = io.BytesIO(b"".join(content))
        stream.name = name
        self._open(stream)

    def _open(self, source: str | BinaryIO) -> None:
        self._say(progress="Opening…")
        self._slow_task.start(self._opening(source))

    def _opening(self, source: str | BinaryIO) -> Job:
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always", UserWarning)
            arrows = _edits.as_arrows(read_network(source))
        said = [str(notice.message) for notice in notices if notice.category is UserWarning]

        def show() -> None:
            self._record(arrows)
            self._publish(refit=True)
            self._say(progress="", notice=" ".join([f"Opened {len(arrows):,} nodes.", *said]))

        yield show

    def _ask(self, asking: bool) -> None:
        for button in self._answers:
            button.layout.display = None if asking else "none"

    def _save(self, replace: bool = False) -> None:
        name = self._name.value.strip()
        if not name:
            raise ValueError("Type a name for the file.")
        path = Path(name if Path(name).suffix else f"{name}.graphml")
        self._ask(asking := path.exists() and not replace)
        if asking:
            self._say(notice=f"{path} already exists. Replace it?")
            return
        write_network(_edits.as_graph(self._arrows), path)
        self._list_presets()
        self._say(notice=f"Saved {path} beside the notebook. Presets lists saved GraphML files.")

    def _draw(self, figure: Any) -> None:
        ax = figure.subplots()
        Drawing(ax, self._paper.scene)
        ax.set_title(
            self._threshold.value.replace("D<sub>c</sub>", "$D_c$"), loc="left", fontsize=10
        )

    def __repr__(self) -> str:
        return f"NetworkEditor({len(self.graph)} nodes, {self.graph.number_of_edges()} links)"
