"""The network, animated from a running simulation."""

import math
import os
import time
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import traitlets as t

from .._arguments import number
from .._laplacian import Network
from ..model import Model
from ..networks import ring
from ..simulation.simulator import Seed, Simulator
from ..trajectory import Trajectory
from ._background import ANIMATION, LOCK, Job, advance, affordable
from ._canvas import NO_SCENE, Canvas, Scene, positions, scene_of, script
from ._controls import Stops
from ._explorer import SimulatingExplorer, near_threshold, telling_pair
from ._film import FRAMES_PER_SECOND, Still, colour_limit, pack, strongest_moment, write_movie
from ._panel import row
from ._theme import ACCENTS

_REMEMBERED = 1000  # samples
_TRACE_SPAN = 8  # time units, as in player.js


class _Player(Canvas):
    _esm = script("canvas.js", "player.js")
    playing: Any = t.Bool(False).tag(sync=True)
    speed: Any = t.Float(2).tag(sync=True)
    chosen: Any = t.List(t.Int()).tag(sync=True)


class ActivityView(SimulatingExplorer):
    """The network's activity, as a film. It starts paused, at the liveliest moment of a warm-up.

    Up to 30 nodes show X above and Y below, with arrows up or down from ½; more show X alone.
    A link is solid while x is on opposite sides of ½ at its two ends.

    Parameters
    ----------
    model : Model, optional
        The default is the ring of four at 0.99 D_c. Nodes stand at their ``pos`` if all have one.
    averaging : float
        The memory of the moving average that is shown, in time units; 0 shows the raw activity.
    speed : float
        Time units in a second of play.
    method, rng
        As in `simulate`.

    Attributes
    ----------
    model, averaging, speed, method
        These can be set and observed. A new model acts on the running simulation.
    """

    averaging: Any = t.Float(1.0, min=0)
    speed: Any = t.Float(2.0, min=1e-3)
    _stem = "activity"
    _figure_size = (6.0, 4.4)

    def __init__(
        self,
        model: Model | None = None,
        *,
        averaging: float = 1,
        speed: float = 2,
        method: str = "thinning",
        rng: Seed = None,
    ) -> None:
        averaging, speed = number("averaging", averaging), number("speed", speed, positive=True)
        super().__init__(near_threshold(ring(4)) if model is None else model, method, rng)
        self.averaging, self.speed = averaging, speed
        # Only the animation's jobs touch the simulator and replace the history.
        self._running: Simulator | None = None
        self._history: Trajectory | None = None
        self._network: Network | None = None
        self._nodes: tuple[Hashable, ...] = ()
        self._seen = self._sent = 0.0  # the times on the screen, and last in the browser's queue
        self._limit = math.inf  # the distance from ½ at which the colours saturate
        self._recap_due = True  # whether the browser's frames are out of date
        self._asked = 0.0  # the seconds of play that the browser is waiting for
        self._animation_task = self._task(ANIMATION)

        self._player = _Player(height=380)
        self._player.on_msg(lambda _, message, __: self._receive(**message))
        t.dlink((self, "speed"), (self._player, "speed"))
        sliders = [
            Stops("Speed", [0.25, 0.5, 1, 2, 3, 5, 10, 20], "Time units in a second"),
            Stops("Average", [0, 0.1, 0.2, 0.5, 1, 2, 5], "Over how long to average; 0 is raw"),
        ]
        for trait, slider in zip(["speed", "averaging"], sliders, strict=True):
            slider.follow(self, trait)
        self._save_menu.options += ("GIF movie",)
        self._arrange(self._controls, self._player, row(*sliders))
        self.observe(self._guard(self._recap), "averaging")
        self._begin("method")

    @property
    def run(self) -> Trajectory | None:
        """The last 1,000 raw samples, up to the moment on the screen."""
        if (history := self._history) is None:
            return None
        end = max(_count_until(history, self._seen), 1)
        return history._part(slice(max(end - _REMEMBERED, 0), end))

    @property
    def selected(self) -> list[Hashable]:
        """The nodes, up to four, whose traces are shown. It can be set."""
        return [self._nodes[i] for i in self._player.chosen if i < len(self._nodes)]

    @selected.setter
    def selected(self, nodes: list[Hashable]) -> None:
        if unknown := [node for node in nodes if node not in self._nodes]:
            raise ValueError(f"There is no node {unknown[0]!r}.")
        self._player.chosen = [self._nodes.index(node) for node in nodes][-len(ACCENTS) :]

    def play(self) -> None:
        """Start the film. It runs while the widget is in sight."""
        self._player.playing = True

    def pause(self) -> None:
        """Stop the film."""
        self._player.playing = False

    def step(self) -> None:
        """Pause, and go on by a twentieth of a second of play."""
        with LOCK:
            self.pause()
            if self._running:
                dt = self._running.dt
                self._seen += dt * max(round(self.speed / FRAMES_PER_SECOND / dt), 1)
            self._recap()

    def save_movie(self, path: str | os.PathLike[str], duration: float = 10) -> None:
        """Save a GIF of `duration` time units, going on from the moment on the screen."""
        if Path(path).suffix.lower() != ".gif":
            raise ValueError(f"The name must end in .gif, but it is {str(path)!r}.")
        if number("duration", duration, positive=True) > 30 * self.speed:
            raise ValueError(
                f"A movie plays for at most 30 s, which is {30 * self.speed:g} time units at this "
                "speed. Shorten duration, or raise speed."
            )
        self.wait()
        for _ in self._filming(Path(path), duration):
            pass

    def _writing(self, path: Path) -> Job:
        if path.suffix == ".gif":
            return self._filming(path, 5 * self.speed)
        return super()._writing(path)

    def _filming(self, path: Path, duration: float) -> Job:
        model, past, scene = self.model, self.run, self._player.scene
        if past is None or past.model.nodes != model.nodes:
            raise ValueError("There is no activity to film yet.")
        interval = self.speed / FRAMES_PER_SECOND
        stride = math.ceil(interval / past.dt - 1e-9)
        simulator = self._simulator(model, dt=interval / stride, start=past._values[-1])
        future = yield from advance(simulator, duration)
        values = np.vstack([past.averaged(self.averaging)._values[-1], future.counts / model.V])
        times = past.t[-1] + np.append(0, future.t)
        film = Trajectory(model, times, future.dt, values).averaged(self.averaging)
        yield from write_movie(path, scene, film._part(slice(0, None, stride)), self._caption())

    def _receive(self, action: str, t: float | None = None, seconds: float = 0) -> None:
        """Answer player.js, which says "hello", has "seen" t, or asks for "more" or a "step"."""
        with LOCK:
            # Until a recap has been sent, the browser's clock belongs to a film that is over.
            if t is not None and not self._recap_due:
                self._seen = t
            if action == "more":
                self._asked = seconds
                self._animation_task.start(self._serve(), interrupt=False)
            elif action != "seen":
                self._attempt(self.step if action == "step" else self._recap)

    def _recap(self) -> None:
        """Have the browser's frames replaced by the recent past."""
        self._recap_due = True
        self._refresh()

    def _refresh(self) -> None:
        self._animation_task.start(self._serve(), interrupt=False)

    def _serve(self) -> Job:
        """Catch up with the model, then send the browser what it is owed."""
        if (model := self.model) is None:
            self._running = self._history = self._network = None
            yield partial(self._stage, (), NO_SCENE)
            return
        self._tune_simulator(model)
        before, self._network = self._network, model._network
        if before is not model._network:
            graph = model.graph
            yield partial(self._stage, model.nodes, scene_of(graph, positions(graph)))
            self._recap_due = True
        if not (before and before.same_links(model._network)):
            self._clear_history()
            if not self._player.playing:
                yield from self._warm_up()
        if self._recap_due:
            yield from self._send_recap()
        elif self._asked:
            yield from self._send_more()

    def _tune_simulator(self, model: Model) -> None:
        """In play a new model acts after the queued frames; when paused, from the picture on."""
        if self._running is None:
            self._running = self._simulator(model, dt=min(model._default_dt(), 0.02))
        elif self._running.method != self.method or (
            self._running.model is not model and not self._player.playing
        ):
            self._running, self._recap_due = self._rewind(), True
        if self._running.model is not model:
            self._running.model = model

    def _outdated(self) -> bool:
        assert self._running is not None
        return self._running.model is not self.model or self._running.method != self.method

    def _clear_history(self) -> None:
        simulator = self._running
        assert simulator is not None
        model, self._seen, self._limit = simulator.model, simulator.t, math.inf
        values = simulator.counts[None] / model.V
        self._history = Trajectory(model, np.array([simulator.t]), simulator.dt, values)

    def _warm_up(self) -> Job:
        """Simulate for a while, and go back to the moment at which the pattern was strongest."""
        simulator = self._running
        assert simulator is not None
        yield partial(self._announce, simulator)
        yield from self._extend(simulator.t + min(affordable(simulator, 3), 20))
        assert self._history is not None
        self._seen = strongest_moment(self._history.averaged(self.averaging))
        self._running = self._rewind()

    def _send_recap(self) -> Job:
        """Send the moment on the screen, with enough of its past for the traces."""
        simulator = self._running
        assert simulator is not None
        if not simulator._is_compiled:
            yield partial(self._announce, simulator)
        yield from self._extend(self._seen)
        if not self._outdated():
            yield self._batch(self._seen - _TRACE_SPAN, self._seen, recap=True)

    def _send_more(self) -> Job:
        """Send the seconds of play that were asked for, or what can be simulated in as long."""
        simulator = self._running
        assert simulator is not None
        began, seconds, dt = time.monotonic(), self._asked, simulator.dt
        end = self._sent + dt * np.clip(seconds * self.speed / dt, 1, 400)
        yield from self._extend(end, deadline=began + seconds)
        if simulator.t > self._sent + dt / 2:
            took, full = time.monotonic() - began, bool(simulator.t > end - 1e-9)
            yield self._batch(self._sent, end, seconds=took, full=full, advice=self._advice())

    def _rewind(self) -> Simulator:
        """Forget what has been simulated but not yet seen, and return a simulator to go on from."""
        past = self._history = self.run
        assert past is not None
        simulator = self._simulator(past.model, dt=past.dt, start=past._values[-1])
        simulator._origin = self._seen = float(past.t[-1])
        return simulator

    def _extend(self, end: float, deadline: float = math.inf) -> Job:
        """Simulate up to the time `end`, unless the model changes or the deadline passes."""
        simulator = self._running
        assert simulator is not None and self._history is not None
        kept = max(_count_until(self._history, self._seen) - _REMEMBERED, 0)
        times, values = [self._history.t[kept:]], [self._history._values[kept:]]
        while simulator.t < end - 1e-9 and (len(times) == 1 or time.monotonic() < deadline):
            piece = min(end - simulator.t, affordable(simulator, 0.04))
            run = yield from advance(simulator, piece, abandon=self._outdated)
            times.append(run.t)
            values.append(run.counts / run.model.V)
            if self._outdated():
                break
        self._history = Trajectory(
            simulator.model, np.hstack(times), simulator.dt, np.vstack(values)
        )

    def _batch(
        self, begin: float, end: float, *, recap: bool = False, **report: Any
    ) -> Callable[[], None]:
        """Make the frames after `begin` up to `end`, and return the function that sends them."""
        assert self._history is not None
        history, averaging, seen = self._history, self.averaging, self._seen
        shown = history._part(slice(max(_count_until(history, end), 1))).averaged(averaging)
        recent = shown._part(slice(-min(len(shown.t), _REMEMBERED // 2), None, 5))
        limit = colour_limit(recent)
        if recap or not 0.55 < limit / self._limit < 1.8:
            self._limit = limit

        last = len(shown.t) - 1
        count = max(last + 1 - _count_until(shown, begin), 1)
        stride = max(int(self.speed / 60 / history.dt), 1)
        if recap:
            stride = math.ceil(count * len(history.model.nodes) / 5e4)
        frames = shown._part(last - np.arange(0, count, stride)[::-1])
        message, data = pack(frames, recent, self._limit)

        def send() -> None:
            serial = self._player.scene["serial"]
            self._player.send(message | report | {"recap": recap, "scene": serial}, [data])
            self._sent, self._asked = float(frames.t[-1]), 0
            if recap:
                self._recap_due = (averaging, seen) != (self.averaging, self._seen)
                self._say(progress="")

        return send

    def _stage(self, nodes: tuple[Hashable, ...], scene: Scene) -> None:
        kept = [node for node in self.selected if node in nodes]
        if self.model and not kept and (self.selected or not self._nodes):
            kept = list(dict.fromkeys(species.node for species in telling_pair(self.model)))
        self._nodes = nodes
        with self._player.hold_sync():
            self._player.scene = scene | {"serial": self._player.scene.get("serial", 0) + 1}
            self.selected = [node for node in kept if node in nodes]

    def _draw(self, figure: Any) -> None:
        still, run = Still(figure, self._player.scene), self.run
        if run and run.model.nodes == self._nodes and self._limit < math.inf:
            still.show(run.averaged(self.averaging), -1, self._limit)


def _count_until(history: Trajectory, time: float) -> int:
    return int(np.searchsorted(history.t, time + history.dt / 2))
