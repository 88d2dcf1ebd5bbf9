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
    "thinning, pair": (ei.pair(), "thinning", 250),
    "thinning, tree of 85": (ei.tree(4, 3), "thinning", 6),
    "direct, pair": (ei.pair(), "direct", 25),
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
    counts = ei.Simulator(model, method=method, rng=1).advance(duration / 100).counts
    outcome["digests"][name] = hashlib.sha256(counts.tobytes()).hexdigest()
    if "--time" in sys.argv:
        simulator, times = ei.Simulator(model, method=method, rng=1), []
        for _ in range(3):
            began = time.process_time()
            simulator.advance(duration)
            times.append(time.process_time() - began)
        outcome["seconds"][name] = min(times)
print(json.dumps(outcome))
