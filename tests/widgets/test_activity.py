import numpy as np
import pytest
from PIL import Image

import eiwidgets as ei

RING = ei.Model(ei.ring(5), D=6.8, V=500)


@pytest.fixture
def film(settled):
    """A view, and the messages that it sends to the browser."""
    view, sent = ei.ActivityView(RING, rng=1), []
    view._player.send = lambda message, buffers: sent.append((message, buffers[0]))
    return settled(view), sent


def ask_for_more(view, sent):
    view._receive("more", t=sent[-1][0]["times"][-1], seconds=1)
    view.wait()
    return sent[-1][0]["times"]


def test_frames_are_the_averaged_run(film):
    view, sent = film
    view.play()
    before = sent[-1][0]["times"][-1]
    times = ask_for_more(view, sent)
    assert times[0] == pytest.approx(before + 0.02)
    view._receive("seen", t=times[-1])

    message, data = sent[-1]
    expected = view.run.averaged(view.averaging)
    shown = 0.5 + np.frombuffer(data, "<i2").reshape(-1, 5, 2) / 1024 * message["limit"]
    step = 1.1 * message["limit"] / 1024
    np.testing.assert_allclose(shown[..., 0], expected.x[-len(times) :], atol=step)
    np.testing.assert_allclose(shown[..., 1], expected.y[-len(times) :], atol=step)
    np.testing.assert_allclose(message["shares"], expected.antiphase_share()[-len(times) :])


def test_a_slider_acts_on_the_running_simulation_and_memory_is_bounded(film):
    view, sent = film
    view.play()
    view._controls.ratio.value = 1.5
    ends = [ask_for_more(view, sent)[-1] for _ in range(30)]
    assert (np.diff(ends) > 0).all() and len(view._history.t) < 1500
    assert view.run.model.D == view.model.D and np.abs(view.run.y[-1] - 0.5).max() > 0.3


def test_a_change_while_paused_goes_on_from_the_picture(film):
    view, sent = film
    view.play()
    ask_for_more(view, sent)
    view.pause()
    before = view.run
    view.method, view.model = "langevin", RING.replace(V=1e6)
    view.step()
    view.wait()
    assert view.run.t[-1] == pytest.approx(before.t[-1] + 0.1)
    np.testing.assert_array_equal(view.run.x[-6], before.x[-1])
    assert view._running.method == "langevin"


def test_a_movie_has_a_frame_for_every_twentieth_of_a_second(film, tmp_path):
    view, _ = film
    view.save_movie(tmp_path / "ring.gif", duration=0.5)
    with Image.open(tmp_path / "ring.gif") as movie:
        assert (movie.n_frames, movie.info["duration"]) == (6, 50)
    with pytest.raises(ValueError, match="at most 30 s"):
        view.save_movie(tmp_path / "long.gif", duration=1e4)
