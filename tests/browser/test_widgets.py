"""The widgets in real JupyterLab, with real mouse, touch and key events."""

import re

import networkx as nx
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

CORNERS = [(300, 70), (500, 70), (500, 260), (300, 260)]
QUIET = "not any(task.stepping for view in made for task in view._work.tasks)"


@pytest.fixture(scope="module")
def kernel(lab):
    """One notebook for all these tests, since a kernel takes seconds to start."""
    with lab.new(["view = eval(source); made.append(view); view"]) as notebook:
        notebook.value("import eiwidgets as ei, networkx as nx; made = []")
        yield notebook


@pytest.fixture
def show(lab, kernel):
    lab.errors.clear()

    def show(source):
        kernel.value(f"source = {source!r}")
        kernel.run(0)
        panel = kernel.output(0).locator(".ei-panel").first
        panel.locator("canvas, path.line").first.wait_for(state="attached")
        panel.scroll_into_view_if_needed()
        return panel

    yield show
    kernel.value("for view in made: view._status.raise_error()")
    lab.command("notebook:clear-all-cell-outputs")
    kernel.wait_until(QUIET)
    kernel.value("made.clear()")
    assert lab.errors == []


def click(target, x, y):
    target.click(position={"x": x, "y": y})


def clock(panel):
    return float(panel.locator(".ei-clock").inner_text().split()[-1])


def test_the_slider_moves_the_curve_and_symbols_gather(show, kernel):
    panel = show("ei.SpectrumExplorer(ei.Model(V=2000))")
    expect(panel).to_contain_text("Settled")
    theory = panel.locator(".ei-chart").nth(1).locator("path.line[style*='stroke-width: 1.6']")
    before = theory.get_attribute("d")
    panel.get_by_role("slider").first.press("ArrowLeft")
    expect(theory).not_to_have_attribute("d", before)
    kernel.wait_until("view.model.r == 45 and view.measured is not None")


def test_a_ring_of_four_drawn_by_mouse_has_its_threshold(show, kernel):
    panel = show("ei.NetworkEditor(nx.Graph())")
    paper = panel.locator("canvas")
    for count, corner in enumerate(CORNERS, 1):
        click(paper, *corner)
        kernel.wait_until(f"len(view.graph) == {count}")
    for k in range(4):
        click(paper, *CORNERS[k])
        click(paper, *CORNERS[k - 1])
    expect(panel).to_contain_text("Dc = 6.29")

    before = kernel.value("view.graph.nodes[1]['pos']")
    paper.drag_to(paper, source_position={"x": 300, "y": 70}, target_position={"x": 200, "y": 70})
    kernel.wait_until(f"view.graph.nodes[1]['pos'][0] < {before[0]}")
    click(paper, 500, 165)
    panel.get_by_role("button", name="Direction").click()
    kernel.wait_until("view.graph.is_directed()")
    panel.get_by_role("textbox", name="Weight").fill("3")
    panel.get_by_role("textbox", name="Weight").press("Enter")
    kernel.wait_until("view.graph[2][3]['weight'] == 3")
    click(paper, 500, 260)
    kernel.page.keyboard.press("Delete")
    expect(panel).to_contain_text("Dc = 8.387")
    panel.get_by_role("button", name="Undo").click()
    kernel.wait_until("len(view.graph) == 4")


def test_a_pair_can_be_drawn_by_keyboard_and_by_touch(show, kernel):
    panel = show("ei.NetworkEditor(nx.Graph())")
    paper = panel.locator("canvas")
    for count in (1, 2):
        paper.press("n")
        kernel.wait_until(f"len(view.graph) == {count}")
    for key in ["ArrowRight", "Enter", "ArrowRight", "Enter"]:
        paper.press(key)
    expect(panel).to_contain_text("Dc = 12.58")
    for _ in range(3):
        paper.press("Control+z")
    kernel.wait_until("len(view.graph) == 0")

    finger, box = kernel.page.context.new_cdp_session(kernel.page), paper.bounding_box()
    for (x, y), state in zip(
        CORNERS[:2] * 2, ["1 in g", "2 in g", "1 in g", "g.size()"], strict=True
    ):
        points = [{"x": box["x"] + x, "y": box["y"] + y}]
        finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": points})
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        kernel.wait_until(f"g = view.graph; {state}")
    expect(panel).to_contain_text("Dc = 12.58")


def test_play_pause_and_step(show, kernel):
    panel = show("ei.ActivityView(ei.Model(ei.pair(), D=12.5))")
    expect(panel.locator(".ei-clock")).to_contain_text("t =")
    start = clock(panel)
    panel.get_by_role("button", name="Play").click()
    kernel.wait_until(f"view.run.t[-1] > {start + 2}")
    panel.get_by_role("button", name="Pause").click()
    # The next frame brings the clock up to date, and renames the button.
    expect(panel.get_by_role("button", name="Play")).to_be_visible()
    paused = clock(panel)
    kernel.wait_until(f"abs(view.run.t[-1] - {paused}) < 0.006 and {QUIET}")
    assert clock(panel) == paused
    panel.get_by_role("button", name="Step").click()
    expect(panel.locator(".ei-clock")).to_have_text(f"t = {paused + 0.1:.2f}")

    canvas = panel.locator("canvas").first
    click(canvas, 68, 190)  # node 1, at the left edge
    kernel.wait_until("view.selected == [2]")


def test_the_network_is_drawn_again_in_a_new_theme(show, lab):
    paper = show("ei.NetworkEditor()").locator("canvas").element_handle()
    ink = "canvas => canvas.width > 0 && canvas.getContext('2d').strokeStyle"
    expect(lab.page.locator(".ei-hint")).to_contain_text("Click")
    inks = [paper.evaluate(ink)]
    for theme in ("dark", "light"):
        lab.set_theme(theme)
        changed = f"([canvas, old]) => ![false, old].includes(({ink})(canvas))"
        lab.page.wait_for_function(changed, arg=[paper, inks[-1]])
        inks.append(paper.evaluate(ink))
    assert inks[0] == inks[2]


def test_playback_slows_and_says_so(show, kernel):
    panel = show("ei.ActivityView(ei.Model(ei.pair(), D=12, V=1e8))")
    panel.get_by_role("button", name="Play").click()
    expect(panel).to_contain_text("cannot keep up")
    assert kernel.value("view.method") == "thinning"


def test_a_click_on_the_map_chooses_frequency_and_coupling(show, kernel):
    panel = show("ei.CoherenceMap()")
    expect(panel).to_contain_text("correlation −")
    box = panel.locator(".ei-map image").bounding_box()
    kernel.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 4)
    expect(panel).to_contain_text("correlation +")
    assert kernel.value("[view.omega, view.model.D]") == pytest.approx([12.5, 9.43], abs=0.15)

    image, before = (
        panel.locator(".ei-map image"),
        panel.locator(".ei-map image").get_attribute("href"),
    )
    panel.get_by_role("combobox", name="Show").select_option("phase")
    expect(image).not_to_have_attribute("href", before)


def test_running_a_cell_twenty_times_leaves_one_widget_at_work(show, kernel):
    for _ in range(20):
        show("ei.ActivityView(ei.Model(V=1e10))")  # a single sample takes seconds
    kernel.wait_until("[view._work.is_wanted for view in made] == [False] * 19 + [True]")
    kernel.wait_until("not any(task.stepping for view in made[:-1] for task in view._work.tasks)")


def test_the_workbench_fits_pins_and_leaves_the_page_when_closed(show, kernel):
    panel = show("ei.Workbench()")
    panel.get_by_role("button", name="Pin", exact=True).click()
    power = panel.locator(".ei-chart").first
    expect(power.locator(".ei-key")).to_contain_text("D = 6.227")
    panel.get_by_role("checkbox", name="Log power").uncheck()
    expect(power).not_to_contain_text("10⁰")
    panel.get_by_role("checkbox", name="Log power").check()
    expect(power.locator(".tick", has_text=re.compile("10[⁻⁰¹]"))).to_have_count(5)
    panel.get_by_role("button", name="Play").click()
    assert panel.bounding_box()["height"] < 600
    kernel.value("view.close()")
    expect(panel).to_have_count(0)


def test_an_uploaded_network_animates_and_has_a_spectrum(show, kernel, tmp_path):
    path = tmp_path / "wiring.csv"
    links = nx.barabasi_albert_graph(200, 5, seed=1).edges
    path.write_text("".join(f"cell {u},cell {v},{1 + (u + v) % 7}\n" for u, v in links))
    panel = show("ei.Workbench(ei.Model(ei.ring(4), D=5, V=1000))")
    with kernel.page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Open").click()
    chooser.value.set_files(path)
    expect(panel).to_contain_text("Opened 200 nodes")
    kernel.wait_until("view.activity.run and len(view.activity.run.model.nodes) == 200", 90)
    panel.get_by_role("button", name="Play").click()
    start = kernel.value("view.activity.run.t[-1]")
    kernel.wait_until(f"view.activity.run.t[-1] > {start + 1}", 90)
    panel.get_by_role("button", name="Pause").click()
    kernel.wait_until("view.spectrum.measured is not None", 90)
    panel.get_by_role("combobox", name="Links").select_option("one-way")
    expect(panel).to_contain_text("with one-way links")


def test_a_value_between_the_stops_can_be_typed(show, kernel):
    panel = show("ei.StabilityExplorer(ei.Model(ei.pair(), D=1))")
    box = panel.get_by_role("textbox", name="D / Dc, typed")
    box.fill("1.07")
    box.press("Enter")
    kernel.wait_until("abs(view.model.D / view.model.critical_coupling - 1.07) < 1e-12")
    expect(panel.get_by_role("slider", name="D / Dc")).to_have_attribute("aria-valuetext", "1.07")


def test_a_click_on_empty_paper_adds_a_node_linked_to_the_selected_one(show, kernel):
    paper = show("ei.NetworkEditor(nx.Graph())").locator("canvas")
    click(paper, *CORNERS[0])
    kernel.wait_until("len(view.graph) == 1")
    click(paper, *CORNERS[0])
    click(paper, *CORNERS[1])
    kernel.wait_until("list(view.graph.edges) == [(1, 2)]")


def test_the_stepper_steps_plays_and_starts_again(show, kernel):
    panel = show("ei.EventStepper(rng=1)")
    panel.get_by_role("button", name="Step").click()
    expect(panel).to_contain_text("Step 2,")
    panel.get_by_role("button", name="Play").click()
    kernel.wait_until("len(view.events) > 5")
    panel.get_by_role("button", name="Reset").click()
    expect(panel).to_contain_text("Step 1,")
    panel.get_by_role("combobox", name="Method").select_option("thinning")
    expect(panel).to_contain_text("have come to nothing")
    assert panel.bounding_box()["height"] < 600


def test_a_click_on_an_eigenvalue_shows_its_mode(show, kernel):
    panel = show("ei.StabilityExplorer(ei.Model(ei.ring(4), D=6))")
    expect(panel).to_contain_text("turns unstable at D = 6.29")
    # The uniform mode has the highest eigenvalue, -1 + ir/4, in the middle of the plane.
    dots = panel.locator(".ei-chart").first.locator("path.line[style*='stroke-width: 8']").first
    box = dots.bounding_box()
    kernel.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 4)
    expect(panel).to_contain_text("never turns unstable")
    assert kernel.value("view.model.laplacian_eigenvalues()[view.mode]") == pytest.approx(0)
