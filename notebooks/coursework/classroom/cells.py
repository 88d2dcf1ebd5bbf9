"""Notebooks as students hand them in, read down to what matters for marking."""

import json
from dataclasses import dataclass, field
from typing import Any

from . import Refusal
from .sheets import decode


@dataclass(eq=False)
class Cell:
    """A cell of the released notebook, or of a student's.

    `label` is the cell's nbgrader metadata. In a student's notebook, `model` is the released cell
    that this one has been recognised as, and None for a cell of the student's own.
    """

    kind: str
    source: str
    id: str = ""
    label: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, Any] = field(default_factory=dict)
    model: "Cell | None" = None

    @property
    def name(self) -> str:
        return str(self.label.get("grade_id", ""))

    @property
    def is_answer(self) -> bool:
        return bool(self.label.get("solution"))

    @property
    def is_locked(self) -> bool:
        return bool(self.name) and not self.is_answer

    @property
    def is_test(self) -> bool:
        return self.is_locked and bool(self.label.get("grade")) and self.name != "set-up"

    @property
    def is_untouched(self) -> bool:
        """Whether a student's cell still says what it said when it was released."""
        return self.model is not None and self.source.split() == self.model.source.split()


def read_cells(content: bytes) -> list[Cell]:
    """Return the cells of a notebook file, however it was encoded and whatever it has lost."""
    try:
        return cells_of(json.loads(decode(content)))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise Refusal("not a notebook, or a damaged one") from None


def cells_of(notebook: dict[str, Any]) -> list[Cell]:
    """Return the cells of a notebook that is already parsed."""
    cells = []
    for cell in notebook["cells"]:
        label = (cell.get("metadata") or {}).get("nbgrader")
        cells.append(
            Cell(
                kind=cell["cell_type"],
                source="".join(cell.get("source") or "").replace("\r\n", "\n"),
                id=str(cell.get("id", "")),
                label=dict(label) if isinstance(label, dict) else {},
                attachments=dict(cell.get("attachments") or {}),
            )
        )
    return cells
