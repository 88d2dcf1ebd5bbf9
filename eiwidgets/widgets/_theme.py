"""Colours and styles, for the widgets, their pictures and the lessons' own figures."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

# These two are far apart for colour-blind readers, and show on white and on black.
X_COLOUR = "#D55E00"
Y_COLOUR = "#1B84C8"
GREY = "#8A8F98"
INK = "#222222"  # on the screen, the text colour of the theme

ACTIVITY = "PRGn"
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


def palette(name: str, size: int) -> list[str]:
    """Return a matplotlib colour map as CSS colours."""
    return [to_hex(colour) for colour in colormaps[name](np.linspace(0, 1, size))]
