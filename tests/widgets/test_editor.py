import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eiwidgets as ei


def do(editor, action, *values):
    editor._paper._handle_custom_msg({"action": action, "values": list(values)}, [])
    editor.wait()


def upload(editor, name, content):
    editor._upload._handle_custom_msg({"name": name, "size": len(content)}, [memoryview(content)])
    editor._settle(None)


def test_a_link_goes_round_its_directions_and_keeps_its_weight(settled):
    editor, seen = settled(ei.NetworkEditor(ei.pair())), []
    editor.observe(lambda change: seen.append(sorted(change.new.edges(data="weight"))), "graph")
    editor._paper.selected = 2
    editor._weight.value = 2.5
    for _ in range(3):
        editor._turn.click()
    assert seen == [[(1, 2, 2.5)], [(1, 2, 2.5)], [(2, 1, 2.5)], [(1, 2, 2.5)]]
    assert not editor.graph.is_directed() and "5.032" in settled(editor)._threshold.value

    editor._weight.value = -1
    assert "above zero" in editor._status.value and editor.graph[1][2]["weight"] == 2.5
    editor._undo.click()
    assert editor.graph.is_directed()


item = st.integers(-1, 8)
edits = st.one_of(
    st.tuples(st.just("add"), st.floats(-1, 1), st.floats(-1, 1)),
    st.tuples(st.just("link"), item, item).filter(lambda edit: edit[1] != edit[2]),
    st.tuples(st.sampled_from(["delete", "turn"]), item),
    st.tuples(st.just("move"), item, st.floats(-1, 1), st.floats(-1, 1)),
)


@given(st.lists(edits, max_size=12))
def test_undo_and_redo_retrace_any_edits(edits):
    editor = ei.NetworkEditor(ei.ring(3))
    graphs = [editor.graph]
    editor.observe(lambda change: graphs.append(change.new), "graph")
    for edit in edits:
        do(editor, *edit)
    states = list(graphs)
    for move, expected in [(editor.undo, states[-2::-1]), (editor.redo, states[1:])]:
        for graph in expected:
            move()
            assert type(editor.graph) is type(graph) and nx.utils.graphs_equal(editor.graph, graph)
    editor.close()


def test_a_bad_upload_leaves_the_drawing_alone(settled):
    editor = settled(ei.NetworkEditor())
    before = editor.graph
    upload(editor, "<lab>.csv", b"source,target,weight\na,b,-1\n")
    assert editor.graph is before and "&lt;lab&gt;.csv, line 2" in editor._status.value
    assert "image/png" in editor._repr_mimebundle_()
    upload(editor, "huge.csv", bytes(10**7))
    assert editor.graph is before and "limited to 9 MB" in editor._status.value
    upload(editor, "lab.csv", b"source,target\na,b\na,a\nb,c\n")
    assert list(editor.graph) == ["a", "b", "c"] and "self-loop" in editor._status.value
    editor.undo()
    assert nx.utils.graphs_equal(editor.graph, before)


def test_save_asks_before_replacing_and_the_drawing_comes_back(settled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path, editor = (
        tmp_path / "network.graphml",
        settled(ei.NetworkEditor(ei.ring(3, directed=True))),
    )
    path.write_text("my work")
    editor._save()
    assert "Replace it?" in editor._status.value and path.read_text() == "my work"
    editor._answers[0].click()

    after_restart = settled(ei.NetworkEditor())
    after_restart._presets.value = "network.graphml"
    after_restart.wait()
    assert dict(after_restart.graph.nodes(data="pos")) == dict(editor.graph.nodes(data="pos"))
    assert list(after_restart.graph.edges) == [(1, 2), (2, 3), (3, 1)]


def test_a_fifth_node_frustrates_the_workbenchs_ring(settled, short_spectra):
    bench = ei.Workbench(ei.Model(ei.ring(4), D=0.95 * 6.29, V=100), rng=1)
    for edit in [("add", -1, 1), ("delete", 6), ("link", 0, 4), ("link", 4, 3)]:
        bench.editor._receive(edit[0], list(edit[1:]))
    settled(bench)
    assert pytest.approx(0.95 * 6.954053) == bench.model.D
    assert bench.activity.model is bench.spectrum.model is bench.model
    assert bench.spectrum._lines[2].y[0] == pytest.approx(0.793, abs=1e-3)
    assert bench.activity.run.antiphase_share().max() == 0.8

    run, measured = bench.activity.run, bench.spectrum.measured
    bench.editor._receive("move", [4, -2, 2])
    assert settled(bench).activity._player.scene["xy"][4] == [-2, 2]
    assert bench.activity.run.t[-1] == run.t[-1] and bench.spectrum.measured is measured

    bench.model = ei.Model(ei.star(3), r=10, D=1, V=100)
    assert len(settled(bench).editor.graph) == 3 and bench.model.D == 1


def test_the_workbench_goes_down_to_no_nodes_and_back(settled, short_spectra):
    bench = settled(ei.Workbench(ei.Model(ei.pair(), D=6.29, V=10), rng=1))
    for edit in [("delete", [2]), ("delete", [0]), ("delete", [0])]:
        bench.editor._receive(*edit)
        settled(bench).figure()
    assert bench.model is None and bench.activity.run is None and bench.spectrum.measured is None
    for edit in [("add", [0, 0]), ("add", [1, 0]), ("link", [0, 1])]:
        bench.editor._receive(*edit)
        settled(bench)
    assert pytest.approx((6.29, 10)) == (bench.model.D, bench.model.V)
    assert (bench.spectrum.a, bench.spectrum.b) == (ei.X(1), ei.X(2))
