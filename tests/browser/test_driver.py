"""The other browser tests can only fail if the driver notices what goes wrong."""

import pytest
from playwright.sync_api import expect


def test_a_key_press_reaches_the_kernel_and_a_change_comes_back(notebook):
    opened = notebook(["import ipywidgets as w", "slider = w.IntSlider(3); slider"])
    opened.run_all()
    opened.output(1).get_by_role("slider").press("ArrowRight")
    opened.wait_until("slider.value == 4")
    assert opened.value("slider.value = 17\nslider.min, slider.max") == [0, 100]
    expect(opened.output(1)).to_contain_text("17")

    opened.run(1)
    assert opened.value("slider.value") == 3

    light = opened.page.screenshot()
    opened.lab.set_theme("dark")
    assert opened.page.screenshot() != light


def test_failures_in_the_kernel_and_the_page_are_reported(notebook, lab):
    opened = notebook(["import time; time.sleep(0.5); x = 1", *["x"] * 60, "x / 0"])
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        opened.run_all()
    expect(opened.output(30)).to_contain_text("1")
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


def test_closing_a_notebook_ends_its_kernel(lab, server):
    def kernels():
        return lab.page.request.get(f"{server.url}api/kernels?token={server.token}").json()

    with lab.new(["1"]):
        assert len(kernels()) == 1
    assert kernels() == []
