"""Keeps a `Player` supplied with frames of a running simulation."""

import math
import time
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from .._laplacian import Network
from ..model import Model, network_of
from ..trajectory import part_of
from ._jobs import ANIMATION, Job, Work
from ._methods import Methods, starting
from ._movie import FRAMES_PER_SECOND
from ._parts import Message
from ._player import Player, colour_limit, pack
from ._recording import REMEMBERED, Recording, count_until
from ._scene import NO_SCENE, Scene, positions, scene_of
from ._species import telling_pair
from ._status import Status

_TRACE_SPAN = 8  # time units, as in reel.js
_SCREEN_RATE = 60  # frames a second
_MOST_SAMPLES = 400  # in one batch
_MOST_LEVELS_IN_RECAP = 50_000


class Film:
    """Answers a player's requests.

    A *recap* replaces the browser's frames by the recent past, and starts a new numbered *reel*.
    In play the browser then asks for *more*, which it adds to the end of that reel.
    """

    def __init__(self, player: Player, methods: Methods, status: Status, work: Work) -> None:
        self.recording: Recording | None = None
        self.limit = math.inf  # the distance from ½ at which the colours saturate
        self._player = player
        self._methods = methods
        self._status = status
        self._work = work
        self._task = work.task(ANIMATION, draws=False)
        self._model: Model | None = None
        self._averaging = 0.0
        self._staged: Network | None = None
        self._suggested: list[Hashable] = []
        self._reel = 0
        self._recap_due = True
        self._asked: Message | None = None  # the request for more that is still to be answered
        player.on_request = self._receive

    def show(self, model: Model | None, averaging: float) -> None:
        """Go on with this model, this average, and the method that is now chosen."""
        if averaging != self._averaging:
            self._recap_due = True
        self._model, self._averaging = model, averaging
        self._serve_soon()

    def step(self) -> None:
        """Pause, and go on by one frame of a movie."""
        self._player.playing = False
        if self.recording is not None:
            dt = self.recording.simulator.dt
            self.recording.seen += dt * max(round(self._player.speed / FRAMES_PER_SECOND / dt), 1)
        self._recap_due = True
        self._serve_soon()

    def _receive(self, message: Message) -> None:
        """The browser has "seen" a time, or wants a "step", a "recap" or "more"."""
        action = message["action"]
        is_current = message.get("reel") == self._reel and not self._recap_due
        if is_current and self.recording is not None:
            self.recording.seen = message["t"]

        if action == "seen":
            self._work.note_change()
        elif action == "step":
            self.step()
        elif action == "more" and is_current:
            self._asked = message
            self._serve_soon()
        elif action == "recap" or message.get("again"):
            # A first request from an old reel has only crossed the new one on its way.
            self._recap_due = True
            self._serve_soon()

    def _serve_soon(self) -> None:
        if not self._task.has_another_job:
            self._task.start(self._serve(), interrupt=False)

    def _serve(self) -> Job:
        """Catch up with the model, then send the browser what it is owed."""
        model = self._model
        if model is None:
            self.recording = self._staged = None
            yield partial(self._player.stage, (), NO_SCENE, [])
            return
        recording = self._recording_of(model)
        if network_of(model) is not self._staged:
            yield from self._change_network(recording, model)
        if self._recap_due:
            yield from self._send_recap(recording)
        elif self._asked is not None:
            yield from self._send_more(recording, self._asked)

    def _recording_of(self, model: Model) -> Recording:
        """In play a new model acts after the queued frames; when paused, from the picture on."""
        if self.recording is None:
            self.recording = Recording(model, self._methods)
        recording = self.recording
        is_new_method = recording.simulator.method != self._methods.chosen
        is_new_model = recording.simulator.model is not model
        if is_new_method or (is_new_model and not self._player.playing):
            recording.rewind()
            self._recap_due = True
        if recording.simulator.model is not model:
            recording.simulator.model = model
        return recording

    def _is_outdated(self) -> bool:
        assert self.recording is not None
        simulator = self.recording.simulator
        return simulator.model is not self._model or simulator.method != self._methods.chosen

    def _change_network(self, recording: Recording, model: Model) -> Job:
        before, self._staged = self._staged, network_of(model)
        only_moved = before is not None and before.same_links(self._staged)
        self._recap_due = True
        graph = model.graph
        pair = list(dict.fromkeys(species.node for species in telling_pair(model)))
        yield partial(self._stage, model, scene_of(graph, positions(graph)), pair)
        if not only_moved:
            recording.forget()
            self.limit = math.inf
            if not self._player.playing:
                yield partial(self._status.say, progress=starting(recording.simulator))
                yield from recording.warm_up(self._averaging, self._is_outdated)

    def _stage(self, model: Model, scene: Scene, pair: list[Hashable]) -> None:
        """The user's traces last as long as their nodes do. Ours are chosen again."""
        before = self._player.selected
        selected = [node for node in before if node in model.nodes]
        all_gone = bool(before) and not selected
        if before == self._suggested or all_gone or not self._player.nodes:
            selected = self._suggested = pair
        self._player.stage(model.nodes, scene, selected)

    def _send_recap(self, recording: Recording) -> Job:
        """Send the moment on the screen, with enough of its past for the traces."""
        if not recording.simulator.is_compiled:
            yield partial(self._status.say, progress=starting(recording.simulator))
        averaging, seen = self._averaging, recording.seen
        yield from recording.extend(seen, self._is_outdated)
        if self._is_outdated():
            return
        batch = self._batch(recording, seen - _TRACE_SPAN, seen, recap=True)

        def send() -> None:
            self._reel += 1
            self._send(batch)
            self._recap_due = (averaging, seen) != (self._averaging, recording.seen)
            self._status.say(progress="")
            self._work.note_change()

        yield send

    def _send_more(self, recording: Recording, asked: Message) -> Job:
        """Send the seconds of play that were asked for, or what can be simulated in as long."""
        began, dt = time.monotonic(), recording.simulator.dt
        after, seconds = asked["after"], asked["seconds"]
        end = after + dt * np.clip(seconds * self._player.speed / dt, 1, _MOST_SAMPLES)
        yield from recording.extend(end, self._is_outdated, deadline=began + seconds)
        reached = recording.simulator.t
        if reached > after + dt / 2:
            report = {
                "seconds": time.monotonic() - began,
                "full": bool(reached > end - 1e-9),
                "advice": self._methods.advice,
            }
            yield partial(self._send, self._batch(recording, after, end, recap=False) | report)

    def _batch(self, recording: Recording, begin: float, end: float, recap: bool) -> dict[str, Any]:
        """Pack the samples after the time `begin`, up to `end`."""
        history = recording.history
        size = max(count_until(history, end), 1)
        shown = part_of(history, slice(size)).averaged(self._averaging)
        recent = part_of(shown, slice(-min(size, REMEMBERED // 2), None, 5))
        limit = colour_limit(recent)
        # In play the colours keep their scale, unless it is off by nearly a factor of two.
        if recap or not 0.55 < limit / self.limit < 1.8:
            self.limit = limit

        count = max(size - count_until(shown, begin), 1)
        if recap:
            stride = math.ceil(count * len(history.model.nodes) / _MOST_LEVELS_IN_RECAP)
        else:
            stride = max(int(self._player.speed / _SCREEN_RATE / history.dt), 1)
        newest_first = np.arange(size - 1, size - 1 - count, -stride)
        return pack(part_of(shown, newest_first[::-1]), recent, self.limit) | {"recap": recap}

    def _send(self, batch: dict[str, Any]) -> None:
        self._player.batch = batch | {"reel": self._reel, "scene": self._player.scene["serial"]}
        self._asked = None
