"""Which of the files that a student handed in is the notebook to mark."""

from . import Refusal
from .cells import Cell, read_cells
from .notes import Notes
from .recognise import is_this_assignment

# The folder, in a submission, for the notebooks that were passed over. Beside the chosen one,
# nbgrader would warn of them.
UNMARKED = "not marked"


def choose(files: dict[str, bytes], released: list[Cell], assignment: str) -> tuple[str, Notes]:
    """Return the notebook's name, going by content. `files` are in order, with the latest last."""
    given = {cell.source.strip() for cell in released}
    work, faults = {}, []
    for name, content in files.items():
        if name.startswith(UNMARKED + "/"):
            continue
        try:
            # A browser may have saved it as .json or .txt.
            cells = read_cells(content)
        except Refusal as error:
            faults.append(f"{name} is {error}")
            continue
        if is_this_assignment(cells, released):
            work[name] = [cell.source for cell in cells if cell.source.strip() not in given]
        else:
            faults.append(f"{name} is not the assignment {assignment}")
    if not work:
        named = [fault for fault in faults if not fault.startswith("receipt.txt")]
        raise Refusal("; ".join(named[:3]) or "no file was handed in")

    answered = [name for name in work if work[name]] or list(work)
    chosen = answered[-1]
    notes = Notes()
    if chosen != f"{assignment}.ipynb":
        notes.repairs.append(f"the file was called {chosen}")
    others = [name for name in answered if work[name] != work[chosen]]
    if others:
        notes.alerts.append(f"{chosen} was marked, and not {', '.join(others)}")
    if not work[chosen]:
        notes.alerts.append("the notebook is as it was released: it may not have been saved")
    return chosen, notes
