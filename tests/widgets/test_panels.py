"""What holds for every widget."""

import base64
import inspect
import re
from pathlib import Path

import networkx as nx
import pytest
from ipywidgets import VBox
from ipywidgets.widgets.widget import _instances

import eiwidgets as ei
from eiwidgets.widgets import spectra

pytestmark = pytest.mark.usefixtures("short_spectra")
PUBLIC = [getattr(ei, name) for name in ei.__all__]
every_widget = pytest.mark.parametrize("kind", [k for k in PUBLIC if ".widgets." in k.__module__])
MARKUP = ["<b>x</b>", r"$\nonsense$", "神経"]
ODD_MODELS = [
    ei.Model(V=10),
    ei.Model(nx.empty_graph(2), D=3, V=10),
    ei.Model(ei.pair(), r=0, D=3, V=0.5),
    ei.Model(ei.pair(), D=12.58, V=10),
    ei.Model(ei.chain(3, directed=True), D=30, V=10),
    ei.Model(nx.path_graph([(0, 0), 1, "1"]), D=1, V=10),
]


@every_widget
def test_the_docs_list_exactly_what_is_public(kind):
    page = (Path(__file__).parents[2] / "docs" / "widgets.md").read_text("utf-8")
    rows = re.findall(rf"^\| `{kind.__name__}` \|(.*)\|$", page, re.MULTILINE)
    arguments, *columns = (re.findall(r"`(\w+)", cell) for cell in rows[-1].split("|"))
    assert arguments == list(inspect.signature(kind).parameters)
    view, box = kind(), VBox()
    own = {name for name in set(dir(view)) - set(dir(box)) if not name.startswith("_")}
    assert own == {"wait", "figure", "save"}.union(*columns)
    view.close()


@every_widget
def test_odd_models_are_ordinary_states(kind, settled):
    view = kind(ODD_MODELS[-1])
    for model in ODD_MODELS:
        setattr(view, "graph" if kind is ei.NetworkEditor else "model", model)
        assert settled(view).figure().axes
        assert "ei-error" not in view._status.value


@every_widget
def test_there_is_a_picture_and_names_stay_text(kind, settled, tmp_path):
    view = settled(kind(ei.Model(nx.path_graph(MARKUP), D=2, V=10)))
    bundle = view._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert re.fullmatch(rf"{kind.__name__}\(.{{5,60}}\)", bundle["text/plain"])
    pages = [part.value for part in _instances.values() if type(part).__name__ == "HTML"]
    assert not any(MARKUP[0] in page for page in pages)
    view.save(tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


@every_widget
def test_closing_leaves_nothing_behind(kind):
    kind().close()  # libraries make a few shared widgets on first use
    before = set(_instances)
    view = kind(ei.Model(ei.pair(), D=5, V=1e8))
    view.wait(0.1)
    view.close()
    assert view.wait(0) and set(_instances) <= before


def test_work_goes_on_only_while_the_widget_is_shown():
    view = ei.SpectrumExplorer(ei.Model(V=10))
    assert view._theory_task.busy and not view._theory_task._stepping
    view._view_count = 1
    assert view._theory_task._stepping or len(view._lines[0].x)
    view.close()


@pytest.mark.parametrize(
    "kind", [ei.TrajectoryExplorer, ei.SpectrumExplorer, ei.CoherenceMap, ei.ActivityView]
)
def test_the_status_line_says_so_before_the_first_compilation(kind, settled, monkeypatch):
    view, said, fill = kind(ei.Model(V=10)), [], ei.Simulator._fill

    def compile_and_fill(simulator, *arguments):
        said.append(view._status.value)
        return fill(simulator, *arguments)

    monkeypatch.setattr(ei.Simulator, "_fill", compile_and_fill)
    monkeypatch.setattr(ei.Simulator, "_is_compiled", property(lambda _: bool(said)))
    assert "compiling" not in settled(view)._status.value
    assert "compiling" in said[0]


def test_an_error_in_the_background_shows_and_then_clears(settled, monkeypatch):
    view = settled(ei.SpectrumExplorer(ei.Model(V=10)))
    with monkeypatch.context() as patch:
        patch.setattr(spectra, "lna_spectrum", lambda *_, **__: 1 / 0)
        view._controls.r.value = 10
        with pytest.raises(ZeroDivisionError):
            view.wait()
    assert '<span class="ei-error">division by zero' in view._status.value
    view._controls.r.value = 20
    assert "ei-error" not in settled(view)._status.value


def test_the_menu_never_overwrites_a_picture(settled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "network-1.svg").write_text("my work")
    view = ei.NetworkEditor()
    view._save_menu.value = "SVG"
    assert "network-2.svg" in settled(view)._status.value
    assert (tmp_path / "network-1.svg").read_text() == "my work"
    assert "<svg" in (tmp_path / "network-2.svg").read_text()


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: ei.ActivityView(ei.ring(4)), TypeError, "ei.Model"),
        (lambda: ei.ActivityView(speed=0), ValueError, "speed"),
        (lambda: ei.SpectrumExplorer(a=ei.X(7)), ValueError, "no node 7"),
        (lambda: ei.CoherenceMap(show="angle"), ValueError, "magnitude"),
        (lambda: ei.Workbench(method="tau"), ValueError, "thinning"),
        (lambda: ei.NetworkEditor([[0, -1], [1, 0]]), ValueError, "weight"),
        (lambda: ei.StabilityExplorer(ei.Model(ei.ring(5001))), ValueError, "5,000"),
        (lambda: ei.NetworkEditor().save("picture.doc"), ValueError, ".png"),
    ],
)
def test_bad_input_names_its_cause(make, error, cause):
    with pytest.raises(error, match=cause):
        make()
