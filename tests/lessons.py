"""The lessons and their exercises, read from the notebooks."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import nbformat

ROOT = Path(__file__).parents[1]
LESSONS = {
    path.stem: nbformat.read(path, as_version=4)
    for path in sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
}


def text_of(name):
    """All the Markdown of a lesson."""
    return "\n\n".join(cell.source for cell in LESSONS[name].cells if cell.cell_type == "markdown")


class Exercise(NamedTuple):
    lesson: str
    number: str
    stub: str
    solution: str
    before: list[str]  # the code above it, with the earlier exercises solved


def exercises():
    """An exercise is three cells: its wording, a stub, and a folded solution."""
    for lesson, notebook in LESSONS.items():
        before, cells = [], notebook.cells
        for index, cell in enumerate(cells):
            if cell.cell_type != "code":
                continue
            heading = re.search(r"^### Exercise (\d\.\d+): ", cells[index - 1].source, re.MULTILINE)
            if heading:
                folded = cells[index + 1].source
                assert folded.startswith("<details><summary>Solution</summary>"), heading[0]
                (solution,) = re.findall(r"```python\n(.*?)```", folded, re.DOTALL)
                yield Exercise(lesson, heading[1], cell.source, solution, before.copy())
            before.append(solution if heading else cell.source)


def widgets_shown(notebook):
    """The indices of the cells that end in a widget, or in a name just given to one."""
    made = r"ei\.(\w+Explorer|EventStepper|CoherenceMap|ActivityView|NetworkEditor|Workbench)\("
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            last = ast.unparse(ast.parse(cell.source).body[-1])
            if re.match(made, last) or re.search(rf"\b{re.escape(last)} = {made}", cell.source):
                yield index
