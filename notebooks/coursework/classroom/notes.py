"""What marking has to say about one notebook. It travels in the metadata of the marked copy."""

import re
from dataclasses import asdict, dataclass, field

from nbformat import NotebookNode, from_dict, v4

_KEY = "marking_notes"

# Code, formulas, pictures and plain formatting stay as they are. What is left of "<" is text.
_KEPT_OR_BRACKET = re.compile(
    r"""(`+).+?\1 | (\$\$?).+?\2 | \\begin\{.+?\\end\{
    | </?(?:b|i|u|em|strong|sub|sup|br|p|center)\ ?/?>
    | <img(?:\s+(?:src|alt|width|height)=(?:"[^"<>]*"|'[^'<>]*'|\d+))+\s*/?>
    | (?P<bracket><)(?=[A-Za-z/!?])""",
    re.DOTALL | re.VERBOSE,
)


def keep_text(markdown: str) -> str:
    """Return Markdown in which an average such as <x> shows, and is not taken for a tag."""
    return _KEPT_OR_BRACKET.sub(lambda found: "&lt;" if found["bracket"] else found[0], markdown)


@dataclass
class Notes:
    """`repairs` cost no marks. `alerts` may have, so the teacher should look."""

    repairs: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, notebook: NotebookNode) -> "Notes":
        return cls(**notebook.metadata.get(_KEY, {}))

    def store(self, notebook: NotebookNode) -> None:
        self.repairs = list(dict.fromkeys(self.repairs))
        self.alerts = list(dict.fromkeys(self.alerts))
        notebook.metadata[_KEY] = from_dict(asdict(self))

    def show(self, notebook: NotebookNode) -> None:
        """Put the notes at the top, where the formgrader and the feedback show them."""
        lines = self.alerts + [f"repaired at no cost: {note}" for note in self.repairs]
        if lines:
            plain = [re.sub(r"[^\w ,.:;'()-]|_", lambda c: f"&#{ord(c[0])};", s) for s in lines]
            text = "**Notes from the automatic marking**\n\n- " + "\n- ".join(plain)
            notebook.cells.insert(0, v4.new_markdown_cell(text, id="marking-notes"))
