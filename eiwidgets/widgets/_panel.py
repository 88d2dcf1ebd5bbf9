"""What every widget has: a status line, background work, a picture, and an end."""

import base64
import html
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import ipywidgets as w
from matplotlib.figure import Figure

from . import _pictures
from ._background import LOCK, SIMULATION, THEORY, Job, Task

_CSS = files(__package__).joinpath("style.css").read_text("utf-8")


class Panel(w.VBox):
    """A widget that computes only while it is on show, or while `wait` is called."""

    _stem = "figure"  # of the files that its menu saves
    _figure_size = (10.0, 3.2)

    def __init__(self) -> None:
        self._tasks: list[Task] = []
        self._waiting = 0
        self._error: Exception | None = None
        self._notes: dict[str, str] = {}
        super().__init__(_view_count=0, _dom_classes=["ei-panel"])
        self._status = w.HTML(_dom_classes=["ei-status"])
        self._theory_task, self._slow_task = self._task(THEORY), self._task(SIMULATION)
        self._save_task = self._task(SIMULATION)
        self._save_menu = self._menu("Save picture", self._save_as, ["PNG", "SVG", "PDF"])
        self.observe(lambda _: self._resume(), "_view_count")

    def wait(self, timeout: float | None = None) -> bool:
        """Wait until the widget has nothing left to compute, or for `timeout` seconds.

        Return whether it has settled. If its work has failed, raise that error.
        """
        settled = self._settle(timeout)
        for panel in self._panels():
            if panel._error:
                raise panel._error
        return settled

    def _settle(self, timeout: float | None) -> bool:
        panels = self._panels()
        with LOCK:
            try:
                for panel in panels:
                    panel._waiting += 1
                    panel._resume()
                tasks = [task for panel in panels for task in panel._tasks]
                return LOCK.wait_for(lambda: not any(task.busy for task in tasks), timeout)
            finally:
                for panel in panels:
                    panel._waiting -= 1

    def figure(self) -> Figure:
        """Return the screen's picture as a matplotlib figure. To have it complete, `wait` first."""
        figure = Figure(self._figure_size, layout="constrained")
        with LOCK:
            self._draw(figure)
            if caption := self._caption():
                figure.suptitle(caption, fontsize=9, color="0.35", x=0.995, ha="right")
        return figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save `figure` as PNG, SVG or PDF, by the ending of `path`.

        A widget that has not been displayed is first left to settle.
        """
        if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
            raise ValueError(f"The name must end in .png, .svg or .pdf, but it is {str(path)!r}.")
        if not self._view_count:
            self.wait()
        self._write_picture(Path(path))

    def close(self) -> None:
        """Stop all work, and take the widget off the screen."""
        if self.comm is None:
            return
        with LOCK:
            for task in self._tasks:
                task.stop()
            parts = list(_parts(self))
            super().close()
            for part in parts:
                part.close()

    def _draw(self, figure: Any) -> None:
        """Draw the widget on a matplotlib figure or subfigure."""
        raise NotImplementedError

    def _caption(self) -> str:
        return ""

    def _panels(self) -> list["Panel"]:
        return [self]

    def _arrange(self, *rows: w.Widget) -> None:
        style = w.HTML(f"<style>{_CSS}</style>", layout={"display": "none"})
        self._footer = row(self._status, self._save_menu, kind="ei-footer")
        self.children = [*rows, self._footer, style]

    def _task(self, lane: ThreadPoolExecutor) -> Task:
        def wanted() -> bool:
            return self.comm is not None and (self._view_count > 0 or self._waiting > 0)

        self._tasks.append(Task(lane, wanted, self._fail))
        return self._tasks[-1]

    def _resume(self) -> None:
        for task in self._tasks:
            task.resume()

    def _attempt(self, action: Callable[..., object], *arguments: Any) -> None:
        """Act for the user. Jupyter would hide an exception, so it goes to the status line."""
        with LOCK:
            self._error = None
            self._say(notice="")
            try:
                action(*arguments)
            except Exception as error:
                self._fail(error)

    def _guard(self, action: Callable[[], object]) -> Callable[..., None]:
        """Make a callback that attempts `action`."""
        return lambda *_: self._attempt(action)

    def _fail(self, error: Exception) -> None:
        self._error = error
        self._say(progress="")

    def _say(self, **notes: str) -> None:
        """Set parts of the status line; an empty text removes one."""
        self._notes |= notes
        error = self._error and (str(self._error) or type(self._error).__name__)
        self._status.value = " ".join(
            f'<span class="ei-{kind}">{html.escape(text)}</span>'
            for kind, text in {"error": error, **self._notes}.items()
            if text
        )

    def _button(self, text: str, action: Callable[[], object], **options: str) -> w.Button:
        button = w.Button(description=text, **options)
        button.on_click(self._guard(action))
        return button

    def _menu(self, title: str, action: Callable[[str], object], items: list[str]) -> w.Dropdown:
        """A menu of commands, which goes back to its title after each."""
        menu = w.Dropdown(options=[title, *items], tooltip=title)

        def choose(change: Any) -> None:
            if menu.index:
                menu.index = 0
                self._attempt(action, menu.options[change.new])

        menu.observe(choose, "index")
        return menu

    def _save_as(self, kind: str) -> None:
        self._say(notice="Saving…")
        self._save_task.start(self._saving(kind.split()[0].lower()), interrupt=False)

    def _saving(self, ending: str) -> Job:
        path = _pictures.unused_path(self._stem, ending)
        yield from self._writing(path)
        yield partial(self._say, notice=f"Saved {path} beside the notebook.")

    def _writing(self, path: Path) -> Job:
        self._write_picture(path)
        yield None

    def _write_picture(self, path: Path) -> None:
        path.write_bytes(_pictures.render(self.figure(), path.suffix[1:].lower(), dpi=200))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Add a picture, for GitHub and for a notebook that is opened without its kernel."""
        if os.environ.get("EIWIDGETS_SETTLE"):
            self.wait()
        self._settle(0.4)
        picture = base64.b64encode(_pictures.thumbnail(self.figure())).decode()
        return super()._repr_mimebundle_(**options) | {"image/png": picture}


def row(*children: w.Widget, kind: str = "ei-row") -> w.Box:
    """Put widgets side by side; `kind` is their class in style.css."""
    return w.Box(children, _dom_classes=[kind])


def _parts(widget: w.Widget) -> Iterator[w.Widget]:
    """Every widget inside this one, outermost first. ipywidgets keeps each until it is closed."""
    for key in widget.keys:
        value = getattr(widget, key)
        values = value.values() if isinstance(value, dict) else value
        for part in values if isinstance(value, dict | list | tuple) else [value]:
            if isinstance(part, w.Widget):
                yield part
                if not isinstance(part, Panel):
                    yield from _parts(part)
