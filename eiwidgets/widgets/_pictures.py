"""From matplotlib figures to files."""

import io
import itertools
import warnings
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image


def plain(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def render(figure: Figure, kind: str, dpi: int) -> bytes:
    """Return the contents of a file of that kind."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=kind, dpi=dpi, facecolor="white")
    return stream.getvalue()


def bitmap(figure: Figure) -> Image.Image:
    """Return the figure in 256 colours, which is all that a GIF has and a third of the bytes."""
    size = (figure.get_size_inches() * 90).astype(int).tolist()
    image = Image.frombytes("RGBA", size, render(figure, "rgba", dpi=90)).convert("RGB")
    return image.quantize(method=Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)


def thumbnail(figure: Figure) -> bytes:
    """Return a small PNG, to be stored in a notebook."""
    stream = io.BytesIO()
    bitmap(figure).save(stream, "png")
    return stream.getvalue()


def unused_path(stem: str, ending: str) -> Path:
    """Return the first of stem-1.ending, stem-2.ending, ... that does not exist."""
    paths = (Path(f"{stem}-{k}.{ending}") for k in itertools.count(1))
    return next(path for path in paths if not path.exists())
