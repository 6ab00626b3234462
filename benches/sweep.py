"""Runs each command on each scheme for 3 to 8 sides, on one thread, and lists the ten slowest jobs.

python benches/sweep.py target/release/polypatch [PROCESSOR_SECONDS_FOR_A_JOB]
"""

import resource
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

DEGREES = {"gb-g2": 5, "gregory-g2": 5, "toric": 6, "warren": 3, "shk": 2, "sabin": 2, "tpatch": 2, "mean-value": 2}
SCHEMES = ["spatch", "tensor", "gregory", "gregory-h", "gb", "kato", "midpoint", "coons", "c0-coons", *DEGREES]
ON_A_NET = [
    "convert net.json -o out.json",
    "convert net.json --to quads -o out.json",
    "convert net.json -o out.step",
    "eval net.json --at vertex:0 --derivatives 1",
    "info net.json --boundary",
    "elevate net.json -o out.json",
    "mesh net.json -o out.obj",
    "plot surface net.json -o out.png",
    "view net.json -o out.html",
    "verify --of net.json",
]


def jobs(scheme: str, sides: int) -> Iterator[str]:
    """The first makes the net for the others."""
    case = f"{scheme} --sides {sides} --degree {DEGREES.get(scheme, 3)}"
    yield f"net dome {case} -o net.json"
    yield from (f"coefficients {case} -o out.json", f"code {case} --derivatives 2", f"verify --scheme {case}")
    yield from ON_A_NET


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def sweep(binary: Path, limit: int, folder: str) -> None:
    times, ends = [], Counter[str]()
    for scheme, sides in ((scheme, sides) for scheme in SCHEMES for sides in range(3, 9)):
        for job in jobs(scheme, sides):
            start = processor_seconds()
            command = ["prlimit", f"--cpu={limit}", str(binary), "--threads=1", *job.split()]
            status = subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode
            if status and job.startswith("net"):
                break
            end = {0: "done", 1: "done", 2: "refused", 3: "undecided", -9: "stopped"}.get(status, "crashed")
            ends[end] += 1
            times.append((processor_seconds() - start, end, f"{scheme}, n = {sides}: {job}"))
    print(f"{len(times)} jobs, {sum(own[0] < 1 for own in times)} of them under a second: {dict(ends)}")
    # Those that were stopped all took the same time, so they are listed in full before the ten slowest others.
    stopped = [own for own in times if own[1] == "stopped"]
    for seconds, end, job in stopped + sorted(set(times) - set(stopped), reverse=True)[:10]:
        print(f"{seconds:5.1f} s, {end}: {job}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sweep(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 10, scratch)
