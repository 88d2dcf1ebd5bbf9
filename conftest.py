"""Settings that must reach notebooks/ as well as tests/."""

import os

import pytest

# The tests fill the cores by themselves, and BLAS threads would only spin.
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Make nbval fail a cell that warns."""
    result = yield
    for output in getattr(item, "test_outputs", None) or []:
        if output.get("name") == "stderr":
            pytest.fail(f"The cell wrote to stderr:\n{output.text}", pytrace=False)
    return result
