"""Times the installed Python package's evaluation of arrays against the Rust library's, on one thread.

python benches/binding.py
"""

import os
import subprocess
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy
from nets import write_net

import polypatch

POINTS = numpy.random.default_rng(1).uniform(0.35, 0.65, (4096, 2))

if __name__ == "__main__":
    os.environ["RAYON_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        for case in [("gregory", 5, 5), ("spatch", 5, 8), ("spatch", 3, 3)]:
            path = write_net(Path(scratch), *case).path
            patch, rust = polypatch.read(path), ["cargo", "-q", "bench", "--bench", "floats", "--", str(path)]
            theirs = float(subprocess.run(rust, check=True, capture_output=True).stdout)
            ours = min(timeit.repeat(partial(patch.evaluate, POINTS), number=1, repeat=10_000)) * 1e9 / len(POINTS)
            print(f"{patch.scheme}: {ours:.1f} ns, Rust {theirs:.1f} ns, ratio {ours / theirs:.2f} (target 1.2)")
        patch = polypatch.dome("gregory", sides=5, degree=3)
        jobs = partial(polypatch.basis, "gregory", POINTS, sides=5, degree=3), partial(patch.evaluate, POINTS)
        basis, surface = (min(timeit.repeat(job, number=1, repeat=500)) * 1e9 / len(POINTS) for job in jobs)
        print(f"the cubic basis, prepared anew in each call: {basis:.0f} ns; the patch's position: {surface:.0f} ns")
