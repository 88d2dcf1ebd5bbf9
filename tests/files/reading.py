"""Small files made in memory, and what reading them gives."""

import io
import zipfile

import networkx as nx
import openpyxl

from eiwidgets.files import read_with_notes


def read(content, directed=None, name="", **options):
    """The graph and the text of each warning."""
    file = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
    file.name = name
    return read_with_notes(file, directed, **options)


def check(content, links, directed=False, warns=(), override=None, **options):
    """Assert exactly these links, and a warning for each piece of text in `warns`."""
    graph, notes = read(content, override, **options)
    expected = nx.DiGraph() if directed else nx.Graph()
    expected.add_weighted_edges_from(links)
    assert graph.is_directed() == directed
    assert nx.to_dict_of_dicts(graph) == nx.to_dict_of_dicts(expected)
    assert all(type(weight) is float for *_, weight in graph.edges(data="weight"))
    assert len(notes) == len(warns), notes
    assert all(part in note for part, note in zip(warns, notes, strict=True)), notes
    return graph


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def archive(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return file.getvalue()


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}
