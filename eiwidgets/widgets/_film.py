"""Activity as frames for the browser, as stills and as movies."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..trajectory import Trajectory
from . import _pictures
from ._canvas import MOST_DETAILED, Drawing, Scene

FRAMES_PER_SECOND = 20


def colour_limit(activity: Trajectory) -> float:
    """The distance from ½ at which the colours saturate."""
    return min(float(f"{1.4 * np.sqrt(np.mean((activity.x - 0.5) ** 2)) + 1e-9:.1g}"), 0.5)


def strongest_moment(activity: Trajectory) -> float:
    """The time, in the second half, at which x is farthest from ½."""
    late = activity._part(slice(len(activity.t) // 2, None))
    return float(late.t[np.square(late.x - 0.5).sum(axis=1).argmax()])


def pack(frames: Trajectory, recent: Trajectory, limit: float) -> tuple[dict[str, Any], bytes]:
    """Turn samples into a message for player.js. In its numbers, 1,024 stands for the limit."""
    kinds = 2 if len(frames.model.nodes) <= MOST_DETAILED else 1
    levels = ((frames._values if kinds == 2 else frames.x) - 0.5) * (1024 / limit)
    linked = frames.model._network.links > 0
    message = {
        "times": frames.t.tolist(),
        "shares": frames.antiphase_share().tolist() if linked else [],
        "mean": float(recent.antiphase_share().mean()) if linked else None,
        "kinds": kinds,
        "limit": limit,
    }
    # Rounding up keeps each level on its own side of ½.
    return message, np.clip(np.ceil(levels), -32767, 32767).astype("<i2").tobytes()


class Still:
    """A figure of the network, which can show one sample after another."""

    def __init__(self, figure: Any, scene: Scene) -> None:
        halves = len(scene["xy"]) <= MOST_DETAILED
        key = "x (above) and y (below)" if halves else "x"
        self.drawing = Drawing(figure.subplots(), scene, key, halves=halves)

    def show(self, activity: Trajectory, sample: int, limit: float) -> None:
        moment = activity._part(np.array([sample]))
        ticks = [f"{0.5 + side * limit:.10g}" for side in (-1, 0, 1)]
        self.drawing.paint((moment._values.reshape(-1, 2) - 0.5) / limit, ticks)
        title = f"t = {moment.t[0]:.2f}"
        if activity.model._network.links:
            title += f"    anti-phase links (solid): {moment.antiphase_share()[0]:.0%}"
        self.drawing.ax.set_title(title, loc="left", fontsize=10)


def write_movie(path: Path, scene: Scene, frames: Trajectory, caption: str) -> Iterator[None]:
    """Write each sample as a frame of a GIF, yielding after each."""
    figure = Figure((6, 5), layout="constrained")
    figure.supxlabel(caption, fontsize=9, color="0.35")
    still, limit, images = Still(figure, scene), colour_limit(frames), []
    for sample in range(len(frames.t)):
        still.show(frames, sample, limit)
        images.append(_pictures.bitmap(figure))
        figure.set_layout_engine("none")  # or the picture would tremble
        yield
    stream, (first, *rest) = io.BytesIO(), images
    first.save(
        stream, "gif", save_all=True, append_images=rest, duration=1000 / FRAMES_PER_SECOND, loop=0
    )
    path.write_bytes(stream.getvalue())
