"""Draw the lessons' diagrams: the patch of lesson 1, and the link of lesson 3.

    python scripts/draw_diagrams.py [FOLDER]

The default folder is notebooks/data. A picture in a Markdown cell cannot follow the theme, so each
is drawn on a white card, like the lessons' other figures. Lengths are in inches.
"""

import argparse
import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from eiwidgets._atomic import write_atomically
from eiwidgets.course import X_COLOUR, Y_COLOUR

DATA = Path(__file__).parents[1] / "notebooks" / "data"
INK = "#222222"
PALE = "#F1F2F4"
RADIUS = 0.3  # of a population's disc

# The ends of arrows. As in a gene circuit, a flat end means inhibition.
FLOWS = "-|>,head_length=7,head_width=3.5"
EXCITES = "->,head_length=6,head_width=4"
INHIBITS = "|-|,widthA=0,widthB=6"


def card(width, height):
    """Return the axes of a new white picture, whose coordinates are inches."""
    axes = Figure((width, height), facecolor="white").add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return axes


def write(axes, x, y, text, colour=INK, size=10.5, align="center"):
    axes.text(x, y, text, color=colour, size=size, ha=align, va="center")


def box(axes, left, bottom, width, height, fill=PALE):
    outline = "round,pad=0,rounding_size=0.12"
    axes.add_patch(FancyBboxPatch((left, bottom), width, height, outline, fc=fill, ec="#8A8F98"))


def population(axes, x, y, name, colour):
    axes.add_patch(Circle((x, y), RADIUS, color=colour))
    write(axes, x, y - 0.01, name, "white", size=16)


def arrow(axes, start, end, tip=FLOWS, colour=INK):
    axes.add_patch(FancyArrowPatch(start, end, arrowstyle=tip, color=colour, linewidth=1.6))


def draw_patch():
    """The four reactions, and how each population acts on the births of the other."""
    axes = card(6.4, 2.7)
    box(axes, 0.1, 0.1, 6.2, 2.5)
    write(axes, 0.25, 2.4, "a patch of size $V$", align="left")

    # X flows to the right and Y to the left, so that each disc faces the other's births.
    top, bottom, left, right = 1.9, 0.8, 2.4, 4.0
    population(axes, right, top, "X", X_COLOUR)
    arrow(axes, (left - 0.7, top), (right - RADIUS, top))
    arrow(axes, (right + RADIUS, top), (right + 1.9, top))
    write(axes, left + 0.25, top + 0.2, "born at rate $V f(s_x)$")
    write(axes, right + 1.1, top + 0.2, "dies at rate $n_X$")

    population(axes, left, bottom, "Y", Y_COLOUR)
    arrow(axes, (right + 0.7, bottom), (left + RADIUS, bottom))
    arrow(axes, (left - RADIUS, bottom), (left - 1.9, bottom))
    write(axes, right - 0.25, bottom - 0.22, "born at rate $V f(s_y)$")
    write(axes, left - 1.1, bottom - 0.22, "dies at rate $n_Y$")

    middle = (top + bottom) / 2
    arrow(axes, (right, top - RADIUS), (right, bottom + 0.04), EXCITES, X_COLOUR)
    write(axes, right + 0.15, middle - 0.1, "X excites the births of Y", align="left")
    arrow(axes, (left, bottom + RADIUS), (left, top - 0.07), INHIBITS, Y_COLOUR)
    write(axes, left - 0.15, middle + 0.1, "Y inhibits the births of X", align="right")
    return axes.figure


def draw_link():
    """Two patches, which send their balances to the link and get back the difference."""
    axes = card(7.2, 2.9)
    centre, top, middle, bottom = 3.6, 2.05, 1.35, 0.65
    box(axes, centre - 0.55, 0.35, 1.1, 2.0, fill="white")
    write(axes, centre, 2.6, "the link")
    write(axes, centre, middle, "compares\nthe two\nbalances")

    for own, other, side in [(1, 2, -1), (2, 1, +1)]:
        x = centre + side * 2.7
        box(axes, x - 0.8, 0.15, 1.6, 2.65)
        write(axes, x, 2.6, f"patch {own}")
        population(axes, x, top, f"X$_{own}$", X_COLOUR)
        population(axes, x, bottom, f"Y$_{own}$", Y_COLOUR)
        arrow(axes, (x + 0.13, top - RADIUS), (x + 0.13, bottom + RADIUS), EXCITES, X_COLOUR)
        arrow(axes, (x - 0.13, bottom + RADIUS), (x - 0.13, top - RADIUS), INHIBITS, Y_COLOUR)

        link_edge, patch_edge = centre + side * 0.55, x - side * 0.8
        between = (link_edge + patch_edge) / 2
        arrow(axes, (patch_edge, middle), (link_edge, middle), colour="#666B73")
        write(axes, between, middle + 0.17, f"$u_{own} = x_{own} - y_{own}$")
        for y in (top, bottom):
            arrow(axes, (link_edge, y), (x - side * RADIUS, y))
            write(axes, between, y + 0.17, f"$D\\,(u_{other} - u_{own})$")
    return axes.figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=DATA)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    # With fixed ids and no date, a picture that has not changed is the same file.
    matplotlib.rcParams["svg.hashsalt"] = "eiwidgets"
    for name, draw in [("patch.svg", draw_patch), ("link.svg", draw_link)]:
        content = io.BytesIO()
        draw().savefig(content, format="svg", metadata={"Date": None, "Creator": None})
        write_atomically(folder / name, content.getvalue())


if __name__ == "__main__":
    main()
