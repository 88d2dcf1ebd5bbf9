"""Read a connectivity zip of The Virtual Brain: weights.txt, and the regions in centres.txt."""

import io
import re
from collections.abc import Hashable

import numpy as np

from ..builder import Builder
from ..faults import Fault, check_size, library_errors, quote
from ..options import Options
from ..unpack import Archive, clean, decode, unpack
from ..values import NUMBER, Position, parse_position, trim
from .arrays import add_matrix

_WEIGHTS = re.compile(r"(?i)(^|/)weights\.txt(\.bz2)?$")
_CENTRES = re.compile(r"(?i)(^|/)cent(re|er)s\.txt(\.bz2)?$")


def is_connectivity(archive: Archive) -> bool:
    """Say whether a zip archive holds one weights.txt, beside the regions or the tracts."""
    weights = list(filter(_WEIGHTS.search, archive.names))
    others = [name for name in archive.names if _CENTRES.search(name) or "tract_lengths" in name]
    return len(weights) == 1 and bool(others)


def read(archive: Archive, builder: Builder, options: Options) -> None:
    """Add the regions and their links to the builder. The rows of the matrix are the targets."""
    options.allow_only()
    lines = _lines(archive, _WEIGHTS, builder)
    if not lines:
        raise Fault("weights.txt is empty.")
    check_size(len(lines), "nodes")
    check_size(sum(len(line.split()) for line in lines), "cells")
    with library_errors("weights.txt"):
        weights = np.loadtxt(io.StringIO("\n".join(lines)), ndmin=2)

    regions = [_region(line) for line in _lines(archive, _CENTRES, builder)]
    if regions and len(regions) != len(weights):
        raise Fault(
            f"centres.txt lists {len(regions)} regions, but weights.txt has {len(weights)} rows."
        )
    names: list[Hashable] = [name for name, _ in regions]
    if len(set(names)) < len(weights):
        cause = "some regions share a name" if regions else "it has no centres.txt"
        builder.notes.append(f"{cause}, so the regions were numbered from 1.")
        names = list(range(1, len(weights) + 1))
    for name, (_, position) in zip(names, regions, strict=False):
        builder.nodes[name] = position
    add_matrix(weights, builder, names, rows_are_targets=True)


def _lines(archive: Archive, wanted: re.Pattern[str], builder: Builder) -> list[str]:
    """Return the lines of a file of the archive, without comments; none if it is absent."""
    name = next(filter(wanted.search, archive.names), None)
    if name is None:
        return []
    data = unpack(archive.read(name), layers=1)
    if isinstance(data, Archive):
        raise Fault(f"{quote(name)} is not text.")
    text = clean(decode(data, builder.notes))
    check_size(text.count("\n"), "rows")
    lines = map(str.strip, text.split("\n"))
    return [line for line in lines if line and not line.startswith("#")]


def _region(line: str) -> tuple[str, Position | None]:
    """Read a line of centres.txt: a name, then x, y and z, and perhaps a remark."""
    words = line.split()
    while words and not NUMBER.fullmatch(words[-1]):
        words.pop()
    if len(words) < 4 or not all(map(NUMBER.fullmatch, words[-3:])):
        raise Fault(f"{quote(line)} in centres.txt is not a region's name with its x, y and z.")
    *name, x, y, _ = words
    return trim(" ".join(name).strip('"')), parse_position(x, y)
