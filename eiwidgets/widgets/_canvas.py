"""Networks on the screen, through canvas.js, and the same drawing in matplotlib."""

import math
from collections.abc import Hashable, Sequence
from importlib.resources import files
from typing import Any

import anywidget
import networkx as nx
import numpy as np
import traitlets as t
from matplotlib.collections import EllipseCollection, LineCollection, PatchCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Wedge
from scipy.spatial import KDTree

from .._arguments import Floats
from ..networks import Positions, layout
from ._theme import ACCENTS, GREY, INK, VIVID_ACTIVITY, X_COLOUR, Y_COLOUR, palette

Scene = dict[str, Any]

MOST_DETAILED = 30  # nodes, up to which each has its name, its Y and its arrows
NO_SCENE: Scene = {"labels": [], "xy": [], "links": [], "radius": 1, "sizes": []}
_THEME = {
    "x": X_COLOUR,
    "y": Y_COLOUR,
    "accents": ACCENTS,
    "palette": palette(VIVID_ACTIVITY, 129),
    "mostDetailed": MOST_DETAILED,
}


def script(*names: str) -> str:
    """Join files into the one module that anywidget takes."""
    return "\n".join(files(__package__).joinpath(name).read_text("utf-8") for name in names)


class Canvas(anywidget.AnyWidget):
    """A network that stands still. `scene["levels"]` colours its nodes, from −1 to 1."""

    _esm = script("canvas.js") + "export default { render: renderStill };"
    scene: Any = t.Dict(NO_SCENE).tag(sync=True)
    height: Any = t.Int(300).tag(sync=True)
    theme: Any = t.Dict(_THEME).tag(sync=True)


def positions(graph: nx.Graph) -> Positions:
    """The nodes' own `pos` if every one has it, and otherwise a tidy layout."""
    try:
        places = {node: (float(x), float(y)) for node, (x, y) in graph.nodes(data="pos")}
    except (TypeError, ValueError):
        return layout(graph)
    points = np.array(list(places.values()))
    apart = len(places) < 2 or np.ptp(points, axis=0).any()
    return places if np.isfinite(points).all() and apart else layout(graph)


def scene_of(graph: nx.Graph, places: Positions) -> Scene:
    """Describe a drawing in plain lists. A link is [from, to, weight, whether it is one-way]."""
    index: dict[Hashable, int] = {node: i for i, node in enumerate(graph)}
    arrows: dict[tuple[int, int], float] = {}
    for u, v, weight in graph.to_directed(as_view=True).edges(data="weight", default=1):
        if u != v and weight > 0:
            arrows[index[u], index[v]] = arrows.get((index[u], index[v]), 0) + float(weight)
    links = [
        [i, j, weight, one_way]
        for (i, j), weight in arrows.items()
        if (one_way := arrows.get((j, i)) != weight) or i < j
    ]
    xy = np.reshape([places[node] for node in graph], (-1, 2))
    extent = float(np.ptp(xy, axis=0).max() if len(xy) > 1 else 0) or 2.0
    # Nodes nearly touch where they are crowded, but do not shrink to nothing.
    room = 0.44 * (KDTree(xy).query(xy, 2)[0][:, 1] if len(xy) > 1 else np.array([extent]))
    is_tree = len(links) < len(xy)
    least = extent * (0.12 if is_tree else 0.2) / math.sqrt(len(xy) + 1)
    points = xy.tolist()
    # A third of a link stays in view, for its dashes and its arrow.
    lengths = [math.dist(points[i], points[j]) for i, j, *_ in links] or [extent]
    fitting = min(np.percentile(room, 25), np.median(lengths) / 3)
    radius = float(np.clip(fitting, least, extent / 6))
    # The leaves of a large tree are tiny, and its inner nodes have room to be larger.
    sizes = np.clip(room[: len(xy)] / radius, 1, np.clip(is_tree * extent / 45 / radius, 1, 4))
    return {
        "labels": [str(node) for node in graph],
        "xy": points,
        "links": links,
        "radius": radius,
        "sizes": sizes.round(2).tolist(),
    }


class Drawing:
    """A scene on matplotlib axes. With a `key`, `paint` can colour it, again and again."""

    def __init__(self, ax: Any, scene: Scene, key: str = "", *, halves: bool = False) -> None:
        self.ax, self.halves = ax, halves
        self.xy = xy = np.reshape(scene["xy"], (-1, 2))
        self.radius = radius = scene["radius"] * (1 if halves or len(xy) > MOST_DETAILED else 0.75)
        links = np.reshape(scene["links"], (-1, 4))
        self.ends = links[:, :2].astype(int)
        self.width = float(np.clip(9 / math.sqrt(len(links) + 1), 0.15, 1.8))
        self.links = ax.add_collection(
            LineCollection(list(xy[self.ends]), colors=GREY, lw=self.width)
        )
        if 0 < len(one_way := xy[self.ends[links[:, 3] > 0]]) < 500:
            along = one_way[:, 1] - one_way[:, 0]
            along *= radius / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
            self._arrows(one_way[:, 1] - along, along, GREY, pivot="tip")

        look: dict[str, Any] = {"cmap": VIVID_ACTIVITY, "norm": Normalize(-1, 1), "zorder": 3}
        if halves:
            wedges = [Wedge(at, radius, a, a + 180) for at in xy for a in (0, 180)]
            self.nodes: Any = PatchCollection(
                wedges, edgecolors=[X_COLOUR, Y_COLOUR], lw=1.3, **look
            )
            centres = (xy[:, None] + [[0, 0.48 * radius], [0, -0.48 * radius]]).reshape(-1, 2)
            self.arrows = self._arrows(centres, 0 * centres, INK, pivot="middle")
        else:
            place: dict[str, Any] = {"units": "xy", "offsets": xy, "offset_transform": ax.transData}
            across = 2 * radius * np.array(scene["sizes"])
            self.nodes = EllipseCollection(across, across, 0, **place, **look)
            self.nodes.set(facecolor="#EEF0F3", edgecolor=GREY, linewidth=0.4)
        ax.add_collection(self.nodes, autolim=False)
        if len(xy) <= MOST_DETAILED:
            # Coloured nodes have their names outside, on the side away from the middle.
            outwards = np.where(xy >= xy.sum(axis=0) / (len(xy) or 1) - 1e-9, 1, -1) * bool(key)
            for (x, y), label in zip(xy + radius * outwards, scene["labels"], strict=True):
                text = {"ha": "center", "va": "center", "size": 8, "parse_math": False}
                ax.text(x, y, label[:12], zorder=5, **text)
        if len(xy):
            low, high = xy.min(axis=0) - 1.5 * radius, xy.max(axis=0) + 1.5 * radius
            ax.update_datalim([low, high])
        ax.margins(0)
        ax.set_aspect("equal", adjustable="datalim")
        ax.set_axis_off()
        if key:
            self.bar = ax.figure.colorbar(self.nodes, ax=ax, shrink=0.6, pad=0.01, aspect=25)
            self.bar.set_label(key, size=9)

    def _arrows(self, at: Floats, along: Floats, colour: str, pivot: str) -> Any:
        size = {"units": "xy", "scale": 1, "width": self.radius / 11, "minlength": 0}
        head = {"headwidth": 4, "headlength": 3.5, "headaxislength": 3.2, "pivot": pivot}
        return self.ax.quiver(*at.T, *along.T, color=colour, zorder=4, **size, **head)

    def paint(self, levels: Floats, ticks: Sequence[str]) -> None:
        """Colour by levels from −1 to 1, shape (N, 2), and mark the links in anti-phase."""
        levels = np.clip(levels, -1, 1)
        self.nodes.set_array(levels.ravel() if self.halves else levels[:, 0])
        self.bar.set_ticks([-1, 0, 1], labels=list(ticks), size=8)
        if self.halves:
            length = self.radius * np.sign(levels) * (0.35 + 0.45 * np.abs(levels))
            self.arrows.set_UVC(0 * length.ravel(), length.ravel())
            self.arrows.set_color(np.where(np.abs(levels.ravel()) > 0.6, "white", INK).tolist())
        opposed = np.not_equal(*(levels[self.ends, 0] > 0).T)
        if len(opposed):
            self.links.set_color(np.where(opposed, "#555A62", "#B8BCC4").tolist())
            self.links.set_linestyle(np.where(opposed | (len(opposed) > 400), "-", "--").tolist())
