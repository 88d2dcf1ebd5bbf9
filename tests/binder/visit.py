"""Launch the image as BinderHub does, and visit it in Chromium."""

import os
import secrets
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np
import psutil
from lab import Lab, find_chromium, running
from playwright.sync_api import sync_playwright

PREFIX = "/user/owner-repository-0a1b2c3d/"

# Python's own audit events tell of each host that the server or a kernel looks up or calls.
_WATCH_SOCKETS = """
import os, sys

def note(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    with open(os.path.join(os.path.dirname(__file__), "hosts"), "a") as file:
        print(host, file=file)

sys.addaudithook(note)
"""

# The player clears its canvas for each new frame. Its clock is written less often.
_WATCH_CLOCK = """(clock, seconds) => new Promise((resolve) => {
    const [ticks, began] = [[], performance.now()];
    const pen = clock.closest(".ei-player").querySelector("canvas").getContext("2d");
    let frames = 0;
    pen.clearRect = (...area) => {
        frames++;
        CanvasRenderingContext2D.prototype.clearRect.apply(pen, area);
    };
    (function tick() {
        const now = (performance.now() - began) / 1000;
        ticks.push([now, frames, parseFloat(clock.textContent.slice(4))]);
        now < seconds ? requestAnimationFrame(tick) : resolve(ticks);
    })();
})"""


class Play(NamedTuple):
    round_trip: float  # to the server, in seconds
    frames_per_second: float
    refreshes_per_second: float  # of the page, which limit the frames
    stalls: int  # times that the picture stood still for over 0.1 s
    starved: int  # stalls in which the page refreshed, but had no new frame to draw
    longest: float  # seconds for which it stood still
    speed: float  # time units in a second
    cost: float  # seconds of Chromium's CPU for a frame, which depend little on the machine's load


@contextmanager
def launched(image, core):
    """Yield the image's server, on one core, and a file of the hosts that it turns to."""
    watch = image.folder / "watch"
    watch.mkdir()
    (watch / "sitecustomize.py").write_text(_WATCH_SOCKETS)
    (watch / "hosts").touch()
    image.give(watch)
    environment = image.environment | {
        "R2D_ENTRYPOINT": str(image.home / "binder/start"),
        "JUPYTER_RUNTIME_DIR": str(watch / "runtime"),
        "PYTHONPATH": str(watch),
    }
    settings = [f"base_url={PREFIX}", f"token={secrets.token_hex(16)}", "trust_xheaders=True"]
    command = [
        *image.as_user,
        *["taskset", "-c", str(core), "python3", "-u", image.context / "repo2docker-entrypoint"],
        *["jupyter-lab", "--ip=127.0.0.1", "--port=0", "--no-browser"],
        *[f"--{app}.{setting}" for app in ("NotebookApp", "ServerApp") for setting in settings],
        "--LabApp.expose_app_in_browser=True",
    ]
    with running(command, environment, image.folder / "server.log", cwd=image.home) as server:
        yield server, watch / "hosts"


def server_processes():
    """The server that we launched, with its entry point and its kernels."""
    return next(
        [child, *child.children(recursive=True)]
        for child in psutil.Process().children()
        if any(word.endswith("repo2docker-entrypoint") for word in child.cmdline())
    )


def _chromium_seconds():
    family = psutil.Process().children(recursive=True)
    return sum(sum(child.cpu_times()[:4]) for child in family if "chrom" in child.name())


class Visit(Lab):
    """A first visit to the bare address, which is where BinderHub sends a browser."""

    def __init__(self, page, port, token):
        self.page, self.errors, self.requests = page, [], []
        self.base = f"127.0.0.1:{port}{PREFIX}"
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self.errors.append(error.stack or error.message))
        page.on("websocket", lambda socket: self.requests.append(socket.url))
        page.context.on("request", lambda request: self.requests.append(request.url))
        page.goto(f"http://{self.base}?token={token}", timeout=120_000)
        self._wait_for_app()

    def strays(self):
        """The requests for anything that is not under the server's prefix."""
        return [
            url
            for url in self.requests
            if urlsplit(url).scheme not in ("data", "blob")
            and not url.partition("://")[2].startswith(self.base)
        ]

    def trusted(self, path):
        """Whether the server vouches for all the code cells of a notebook."""
        script = "path => jupyterapp.serviceManager.contents.get(path)"
        cells = self.page.evaluate(script, path)["content"]["cells"]
        return all(cell["metadata"]["trusted"] for cell in cells if cell["cell_type"] == "code")

    def round_trip(self):
        script = """async (url) => {
            const began = performance.now();
            await (await fetch(url, {cache: "no-store"})).text();
            return (performance.now() - began) / 1000;
        }"""
        return min(self.page.evaluate(script, f"http://{self.base}api") for _ in range(5))

    def play(self, output, seconds=15):
        """Press Play on the ActivityView in `output`, and watch it."""
        clock = output.locator(".ei-clock", has_text="t =")
        clock.wait_for(timeout=120_000)
        round_trip = self.round_trip()
        output.get_by_role("button", name="Play").click()
        before = _chromium_seconds()
        now, frames, shown = np.array(clock.evaluate(_WATCH_CLOCK, seconds)).T
        spent = _chromium_seconds() - before
        output.get_by_role("button", name="Pause").click()
        self.page.wait_for_timeout(1000)
        drawn = 1 + np.flatnonzero(np.diff(frames))
        if len(drawn) < 2:
            raise RuntimeError(f"The animation did not move in {seconds} s.")
        marks = np.append(drawn, len(now) - 1)
        gaps, span = np.diff(now[marks]), now[-1] - now[drawn[0]]
        return Play(
            round_trip,
            frames_per_second=(len(drawn) - 1) / span,
            refreshes_per_second=(marks[-1] - marks[0]) / span,
            stalls=sum(gaps > 0.1),
            starved=sum((gaps > 0.1) & (np.diff(marks) > 1)),
            longest=max(gaps),
            speed=(shown[-1] - shown[drawn[0]]) / span,
            cost=spent / len(drawn),
        )

    def close(self, notebook):
        """Close a notebook. ipywidgets then complains that it cannot tell the dead kernel so."""
        before = len(self.errors)
        notebook.close()
        self.page.wait_for_timeout(500)
        self.errors[before:] = [text for text in self.errors[before:] if "Cannot send" not in text]


@contextmanager
def visit(port, token, cores):
    """Yield a `Visit`, in a Chromium that runs on `cores` and can reach only loopback."""
    ours = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    options = [
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=options)
        try:
            yield Visit(browser.new_page(viewport={"width": 1366, "height": 768}), port, token)
        finally:
            browser.close()
            os.sched_setaffinity(0, ours)
