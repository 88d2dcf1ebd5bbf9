"""Do the work that only the first run after installing has, and that is then kept on disk.

`eiwidgets lab` runs this module in another process, while JupyterLab starts.
"""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def warm_up() -> None:
    """Fill numba's cache of kernels and matplotlib's of fonts, in the order that lessons need."""
    from .. import Model, pair, simulate

    model = Model(pair(), D=1, V=10)
    simulate(model, 0.1, method="thinning", progress=False)
    import matplotlib.font_manager  # noqa: F401

    simulate(model, 0.1, method="langevin", progress=False)
    simulate(model, 0.1, method="direct", progress=False)


@contextmanager
def warming_up() -> Iterator[None]:
    """Run `warm_up` in a silent process, which lasts no longer than the `with` block.

    If it fails, nothing is lost: the first simulation compiles for itself, or says why not.
    """
    # Without -P, a clone in the current folder would be compiled in place of the installed package.
    command = [sys.executable, "-P", "-m", __name__]
    silence = subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=silence, stdout=silence, stderr=silence)
    # A process that has ended stays in the system's list until somebody waits for it.
    threading.Thread(target=process.wait, daemon=True).start()
    try:
        yield
    finally:
        process.terminate()
        process.wait()


if __name__ == "__main__":
    warm_up()
