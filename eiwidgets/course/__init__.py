"""What the lessons import: `check` for the exercises, and the colours and style of the figures."""

from ..widgets._theme import STYLE as _STYLE
from ..widgets._theme import X_COLOUR, Y_COLOUR
from ._checks import Verdict, check
from ._variants import variant

__all__ = ["X_COLOUR", "Y_COLOUR", "Verdict", "check", "use_style", "variant"]


def use_style() -> None:
    """Make matplotlib's figures look like the widgets' pictures, at a size that suits a lesson."""
    import matplotlib

    matplotlib.rcParams.update(_STYLE | {"figure.figsize": (7.5, 3), "figure.dpi": 100})
