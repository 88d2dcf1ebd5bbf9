"""The other browser tests can only fail if the driver notices what goes wrong."""

import pytest
from playwright.sync_api import expect


def test_failures_in_the_kernel_and_the_page_are_reported(notebook, lab):
    opened = notebook(["import time; time.sleep(0.5); x = 1", *["x"] * 5, "x / 0"])
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        opened.run_all()
    expect(opened.output(3)).to_contain_text("1")
    for code in ["missing", "y = missing"]:
        with pytest.raises(RuntimeError, match="NameError"):
            opened.value(code)
    with pytest.raises(TimeoutError):
        opened.wait_until("x == 2", timeout=0.1)

    with opened.page.expect_event("pageerror"):
        opened.page.evaluate("console.error('logged'); setTimeout(() => { throw Error('thrown') })")
    logged, thrown = lab.errors
    assert "logged" in logged and "thrown" in thrown
    lab.errors.clear()
