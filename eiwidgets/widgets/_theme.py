"""Colours and styles, for the widgets, their pictures and the lessons' own figures."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, to_hex

# These two are far apart for colour-blind readers, and show on white and on black.
X_COLOUR = "#D55E00"
Y_COLOUR = "#1B84C8"
GREY = "#8A8F98"
INK = "#222222"  # on the screen, the text colour of the theme
ACCENTS = ["#009E73", "#CC79A7", "#C9A400", "#56B4E9"]  # for chosen nodes and pinned curves

PHASE = "twilight"
MAGNITUDE = "viridis"

STYLE: dict[Any, Any] = {
    "axes.labelsize": 10,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "legend.frameon": False,
}


# Stretched near ½, so that the faint leaves of a tree show beside its strong core.
_levels = np.linspace(-1, 1, 129)
VIVID_ACTIVITY = ListedColormap(
    colormaps["PRGn"](0.5 + 0.45 * np.sign(_levels) * np.abs(_levels) ** 0.65)
)


def palette(name: str | Colormap, size: int) -> list[str]:
    """Return a matplotlib colour map as CSS colours."""
    return [to_hex(colour) for colour in colormaps.get_cmap(name)(np.linspace(0, 1, size))]
