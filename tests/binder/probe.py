"""Run inside the image, by replay.py: simulate with each method, and print the outcome as JSON.

With --compile, kernels may be compiled. Otherwise the first miss in numba's cache ends the run.
With --time, each method is also timed.
"""

import hashlib
import json
import sys
import time

from llvmlite.binding import get_host_cpu_name
from numba.core import event

import eiwidgets as ei

outcome = {"processor": get_host_cpu_name(), "missed": False, "digests": {}, "seconds": {}}
CASES = {
    "thinning, pair": (ei.pair(), "thinning", 1000),
    "thinning, tree of 85": (ei.tree(4, 3), "thinning", 24),
    "direct, pair": (ei.pair(), "direct", 100),
    "langevin, tree of 85": (ei.tree(4, 3), "langevin", 300),
}


class Refusal(event.Listener):
    def on_start(self, _):
        print(json.dumps(outcome | {"missed": True}))
        sys.exit()

    def on_end(self, _):
        pass


if "--compile" not in sys.argv:
    event.register("numba:compile", Refusal())

for name, (graph, method, duration) in CASES.items():
    model = ei.Model(graph, D=2)
    counts = ei.Simulator(model, method=method, rng=1).advance(duration / 400).counts
    outcome["digests"][name] = hashlib.sha256(counts.tobytes()).hexdigest()
    if "--time" in sys.argv:
        began = time.process_time()
        ei.Simulator(model, method=method, rng=1).advance(duration)
        outcome["seconds"][name] = time.process_time() - began
print(json.dumps(outcome))
