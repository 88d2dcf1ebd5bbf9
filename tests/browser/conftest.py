import os
from contextlib import ExitStack

import pytest
from lab import NO_CHROMIUM, attach, find_chromium, serve


@pytest.fixture(scope="session")
def chromium():
    """Skip without a Chromium, or fail where one is required."""
    if find_chromium() is None:
        (pytest.fail if os.environ.get("EIWIDGETS_REQUIRE_BROWSER") else pytest.skip)(NO_CHROMIUM)


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """A JupyterLab server. Put the files that a test needs in `server.folder`."""
    with serve(tmp_path_factory.mktemp("lab")) as server:
        yield server


# Not for the whole session: Playwright's event loop would break `asyncio.run` in other modules.
@pytest.fixture(scope="module")
def lab(server):
    with attach(server.url, server.token) as lab:
        yield lab


@pytest.fixture
def notebook(lab):
    """Open a notebook: `notebook(["code", "code"])`, or `notebook("name.ipynb")` on the server.

    It is closed after the test, which fails if the browser has logged an error.
    """
    lab.errors.clear()
    with ExitStack() as stack:
        stack.callback(lab.set_theme, "light")
        yield lambda source: stack.enter_context(
            lab.new(source) if isinstance(source, list) else lab.open(source)
        )
        errors = list(lab.errors)
    assert errors == [], "the browser logged errors"
