"""Open a network file: unpack it, decode it, and choose its reader."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

import networkx as nx

from . import formats, graphml, rows, tables, workbook
from .listing import LIMITS, Fault, Listing, check_size

# The usual endings of the files that can be read, for a file chooser. The content sets the format.
SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".edges", ".edgelist", ".xlsx"),
    *(".graphml", ".xml", ".gexf", ".gml", ".net", ".paj", ".json"),
    *(".npy", ".npz", ".mat", ".mtx"),
    *(".zip", ".gz", ".bz2", ".xz"),
)
_PACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# Each format's suffix, and a pattern that the start of such a file holds.
_FORMATS = [
    (".graphml", r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)", graphml.read_graphml),
    (".json", r'\A\s*(\{\s*["}]|\[\s*[\[{])', formats.read_json),
    (".gml", r"(?mi)^[ \t]*graph\s*\[", formats.read_gml),
    (".paj", r"(?mi)^[ \t]*\*vertices\b", formats.read_pajek),
]
_MARKDOWN_FENCE = re.compile(r"(?m)^[ \t]*(```+|~~~+)\w*[ \t]*$")
_OTHER_FORMAT = (
    "it is not in a format that can be read. Save it as CSV, xlsx, GraphML, GML, Pajek or "
    "node-link JSON."
)


def read_network(
    source: str | os.PathLike[str] | IO[bytes] | IO[str], directed: bool | None = None
) -> nx.Graph:
    """Read a network from a file.

    The file may be an edge list or an adjacency matrix (CSV, TSV, separated by spaces, or xlsx),
    GraphML, GML, Pajek or node-link JSON, and may be compressed. Its content decides which.

    Parameters
    ----------
    source : path or open file
        The file, open in binary or text mode.
    directed : bool, optional
        Overrides the file. By default a format that states its direction is believed, and a table
        is undirected unless the two directions of a pair differ.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Every link has a float ``weight``. A node that the file places has ``pos = (x, y)``.
        Names are text, unless all are plain integers.

    Raises
    ------
    ValueError
        If the file is wrong, ambiguous or too large. The message gives the line and the cause.

    Warns
    -----
    UserWarning
        If repeated links were added up, self-loops were dropped, or something had to be inferred.

    Examples
    --------
    >>> import io
    >>> list(read_network(io.StringIO("from,to,weight\\nA,B,2")).edges(data="weight"))
    [('A', 'B', 2.0)]
    """
    graph, notes = read_with_notes(source, directed)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return graph


def read_with_notes(
    source: str | os.PathLike[str] | IO[bytes] | IO[str], directed: bool | None = None
) -> tuple[nx.Graph, list[str]]:
    """Do what `read_network` does, but return the warnings as text. Safe on any thread."""
    if directed not in (None, True, False):
        raise TypeError(f"directed must be True, False or None, not {directed!r}.")
    content: bytes | str
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            content, name = file.read(LIMITS["bytes"] + 1), os.fspath(source)
    elif hasattr(source, "read"):
        name = getattr(source, "name", "")
        try:
            content = source.read(LIMITS["bytes"] + 1)
        except UnicodeDecodeError as error:
            cause = f"is not {error.encoding} text. Pass its path, or open it with mode 'rb'."
            raise ValueError(f"{name or 'The network file'} {cause}") from None
    else:
        raise TypeError(f"source must be a path or an open file, not {type(source).__name__}.")
    name = os.path.basename(name) if isinstance(name, str) and name else "The network file"

    listing = Listing()
    try:
        _parse(content, name, listing)
        graph = listing.to_graph(directed)
    except Fault as fault:
        raise ValueError(f"{name}{', ' if fault.where else ''}{fault.where}: {fault}") from None
    return graph, [f"{name}: {note}" for note in listing.notes]


def _parse(content: bytes | str, name: str, listing: Listing) -> None:
    check_size(len(content), "bytes")
    if isinstance(content, bytes):
        content = _unpack(content)
        if content.startswith(b"PK\x03\x04"):
            return tables.read_table(workbook.from_workbook(content, listing.notes), listing)
        content = _decode(content, listing.notes)
    text = content.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    text = _MARKDOWN_FENCE.sub("", text)
    if not text.strip():
        raise Fault("it is empty.")
    if "\0" in text:
        raise Fault(f"it holds binary data, so {_OTHER_FORMAT}")
    if text.startswith(("%%MatrixMarket", "%PDF", "{\\rtf")):
        raise Fault(_OTHER_FORMAT)
    readers = [read for _, pattern, read in _FORMATS if re.search(pattern, text[:100_000])]
    readers += [read for suffix, _, read in _FORMATS if name.lower().endswith(suffix)]
    if readers:
        return readers[0](text, listing)
    return tables.read_table(rows.from_text(text, listing), listing)


def _unpack(data: bytes, layers: int = 0) -> bytes:
    """Undo compression, without ever holding more than the limit. A workbook stays zipped."""
    check_size(len(data), "bytes")
    check_size(layers, "layers of compression")
    try:
        for magic, unpacked in _PACKERS.items():
            if re.match(magic, data):
                return _unpack(unpacked(io.BytesIO(data)).read(LIMITS["bytes"] + 1), layers + 1)
        if not data.startswith(b"PK\x03\x04"):
            return data
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), "bytes")
            names = [n for n in archive.namelist() if not re.search(r"^__MACOSX/|/$", n)]
            if "xl/workbook.xml" in names:
                return data
            if len(names) != 1:
                raise Fault(_OTHER_FORMAT + " A zip archive must hold just one file.")
            return _unpack(archive.open(names[0]).read(LIMITS["bytes"] + 1), layers + 1)
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise Fault("it cannot be unpacked: it is damaged, cut off or locked.") from None


def _decode(data: bytes, notes: list[str]) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as declared, else as Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif data[:4].count(0) == 2 and data[:2].count(0) == 1:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    elif b"\0" in data:
        raise Fault(f"it holds binary data, so {_OTHER_FORMAT}")
    else:
        declared = re.findall(rb"\A<\?xml[^>]*encoding=.([-\w]+)", data[:200])
        partly_utf8 = not data.decode(errors="ignore").isascii()
        encodings = ["utf-8", *(name.decode() for name in declared)]
        encodings += [] if partly_utf8 else ["cp1252"]
    where = ""
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError) as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            where = f"line {line}"
            continue
        if encoding == "cp1252" and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
            notes.append(
                "it is not UTF-8, so it was read as Western European Windows text. If "
                f"{word[0]!r} looks wrong, save the file as UTF-8."
            )
        return text
    cause = "the text is cut off, or its encoding is mixed or unknown. Save it as UTF-8."
    raise Fault(cause, where)
