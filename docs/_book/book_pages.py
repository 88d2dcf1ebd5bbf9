"""Fit the Markdown pages, which are written to be read in the repository, to the book."""

import re
from pathlib import Path
from typing import Any

from ipywidgets import Widget
from sphinx.application import Sphinx
from sphinx.util import inspect

import eiwidgets
import eiwidgets.course

DOCS = Path(__file__).parents[1]
LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:|#)([^)#\s]+)(#[^)\s]*)?\)")
ROW_OF_NAMES = re.compile(r"^\| ([^|`]+) \| (`.+`) \|$", re.MULTILINE)


def rewrite(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        readme = DOCS.parent / "README.md"
        app.env.note_dependency(readme)
        others = {path.stem for path in DOCS.glob("*.md")} - {page, *source[0].splitlines()}
        contents = source[0].replace("OTHER PAGES", "\n".join(sorted(others)))
        source[0] = f"{relink(readme.read_text('utf-8'), DOCS.parent)}\n{contents}"
    elif "/" not in page:
        source[0] = relink(source[0], DOCS)
    if page == "reference":
        source[0] = with_docstrings(source[0])


def relink(text: str, folder: Path) -> str:
    """Point each link at its page of the book. A link to any other file becomes plain text.

    Sphinx would offer that file for download, even if it held the answers to the coursework.
    """

    def in_book(link: re.Match[str]) -> str:
        words, target, anchor = link[1], (folder / link[2]).resolve(), link[3] or ""
        if target == DOCS.parent / "README.md":
            return f"[{words}](index.md{anchor})"
        if target.is_relative_to(DOCS):
            return f"[{words}]({target.relative_to(DOCS).as_posix()}{anchor})"
        if target.parent == DOCS.parent / "notebooks" and target.suffix == ".ipynb":
            return f"[{words}](notebooks/{target.name}{anchor})"
        return words

    return LINK.sub(in_book, text)


def with_docstrings(text: str) -> str:
    """Add a section for each row of the table of names, and make each name a link to its entry."""
    sections = []

    def linked(row: re.Match[str]) -> str:
        sections.append(f"## {row[1]}")
        links = []
        for name in re.findall(r"`(\w+)`", row[2]):
            module = eiwidgets if name in eiwidgets.__all__ else eiwidgets.course
            path = f"{module.__name__}.{name}"
            sections.append(f"```{{eval-rst}}\n{directive(path, getattr(module, name))}\n```")
            links.append(f"{{py:obj}}`~{path}`")
        return f"| {row[1]} | {', '.join(links)} |"

    introduction, table = text.split("## The names")
    table = ROW_OF_NAMES.sub(linked, table)
    return "\n\n".join([f"{introduction}## The names{table}", *sections])


def directive(path: str, thing: Any) -> str:
    if not callable(thing):
        return f".. py:data:: {path}\n   :value: {thing!r}"
    if not isinstance(thing, type):
        return f".. autofunction:: {path}"
    # A widget has more methods than a user needs. Its page lists those that are public.
    listed = re.findall(r"`(?:view\.)?(\w+)", (DOCS / "widgets.md").read_text("utf-8"))
    is_widget = issubclass(thing, Widget)
    members = [
        name
        for base in thing.__mro__
        if base.__module__.startswith("eiwidgets")
        for name, member in vars(base).items()
        if not name.startswith("_") and is_documented(member) and (name in listed or not is_widget)
    ]
    options = f"\n   :members: {', '.join(dict.fromkeys(members))}" if members else ""
    return f".. autoclass:: {path}{options}"


def is_documented(member: Any) -> bool:
    """Whether it has a docstring of its own, and not just that of its type."""
    return bool(member.__doc__) and member.__doc__ != type(member).__doc__


def escape_bars(
    app: Sphinx, kind: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """In our docstrings |C| is a magnitude. To Sphinx it would be a name to substitute."""
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")) and "``" not in line:
            lines[number] = line.replace("|", r"\|")


def widget_signature(
    app: Sphinx, kind: str, name: str, thing: Any, *rest: Any
) -> tuple[str, None] | None:
    """Give a widget the arguments of its `__init__`. Sphinx would find `*args` in `__new__`."""
    if kind != "class" or not issubclass(thing, Widget):
        return None
    signature = inspect.signature(thing.__init__, bound_method=True)
    return inspect.stringify_signature(signature, show_annotation=False), None


def setup(app: Sphinx) -> None:
    app.connect("source-read", rewrite)
    app.connect("autodoc-process-signature", widget_signature)
    app.connect("autodoc-process-docstring", escape_bars)
