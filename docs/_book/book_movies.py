"""Film the paper's two movies into docs/movies/. Delete that folder to have them made again."""

from pathlib import Path

from sphinx.application import Sphinx

import eiwidgets as ei

NETWORKS = {"ring.gif": ei.ring(4), "tree.gif": ei.tree(4, 3)}


def film(app: Sphinx) -> None:
    folder = Path(app.srcdir, "movies")
    folder.mkdir(exist_ok=True)
    for name, graph in NETWORKS.items():
        if not (folder / name).exists():
            model = ei.Model(graph)
            view = ei.ActivityView(model.replace(D=0.999 * model.critical_coupling), speed=4, rng=1)
            view.save_movie(folder / name, duration=24)
            view.close()


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", film)
