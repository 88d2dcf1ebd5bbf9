"""How long reading a large edge list takes: ``python tests/benchmarks/reading.py [links]``.

The peer is `pandas.read_csv` and then `networkx.from_pandas_edgelist`. The two take turns, each
run in a fresh process. Times are CPU seconds, the best of three, and memory is the process's peak.
"""

import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from eiwidgets.files import read_network

TURNS = 3


def with_pandas(path):
    return nx.from_pandas_edgelist(pd.read_csv(path), edge_attr="weight")


def write_links(path, count, named):
    """Write `count` different links among a tenth as many nodes."""
    rng = np.random.default_rng(1)
    ends = np.sort(rng.integers(count // 10, size=(2 * count, 2)))
    links = pd.DataFrame(ends, columns=["source", "target"])
    links = links[links.source != links.target].drop_duplicates().head(count)
    if named:
        links = "n" + links.astype(str)
        links["weight"] = rng.uniform(0.1, 9, len(links)).round(6)
    else:
        links["weight"] = rng.integers(1, 50, len(links))
    links.to_csv(path, index=False)


def measure(read, path):
    start = time.process_time()
    graph = read(path)
    seconds = time.process_time() - start
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    return seconds, peak, (len(graph), graph.size(), round(graph.size("weight")))


def in_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(count):
    print(f"{count:,} links among {count // 10:,} nodes\n")
    print("| file | read_network | pandas and networkx | ratio of times |")
    print("| --- | --- | --- | --- |")
    for title, named in [("numbers and counts", False), ("names and fractions", True)]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "links.csv")
            in_fresh_process(write_links, path, count, named)
            runs = {read_network: [], with_pandas: []}
            for _ in range(TURNS):
                for read, results in runs.items():
                    results.append(in_fresh_process(measure, read, path))
        ours, peer = (min(results) for results in runs.values())
        assert ours[2] == peer[2], "the two read different graphs"
        cells = [f"{seconds:.1f} s, {peak / 1e9:.2f} GB" for seconds, peak, _ in (ours, peer)]
        print(f"| {title} | {cells[0]} | {cells[1]} | {ours[0] / peer[0]:.2f} |")
    print(f"\nload average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 999_999)  # the header is a row too
