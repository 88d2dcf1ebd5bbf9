"""Make nbval fail a cell that warns. It is here because it must reach notebooks/."""

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    for output in getattr(item, "test_outputs", None) or []:
        if output.get("name") == "stderr":
            pytest.fail(f"The cell wrote to stderr:\n{output.text}", pytrace=False)
    return result
