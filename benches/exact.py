"""Times the exact back end: against FLINT and SymPy, against its targets, and
as the problem grows. Given a second binary, it compares the two instead.

    python benches/exact.py target/release/polypatch [OTHER_BINARY]
"""

import json
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from algebra import Ring, flint_conversion, power_form
from flint import fmpq, fmpq_poly
from nets import Net, write_net
from processes import measured

Command = Sequence[str | Path]
PEER_CASES = [
    ("gregory", 5, 5),
    ("gregory", 6, 5),
    ("spatch", 5, 8),
    ("spatch", 6, 8),
    ("gregory", 7, 5),
    ("gb", 5, 5),
    ("examples/gregory.scheme", 5, 5),
]


def seconds(command: Command) -> float:
    """The best of thirty runs, or of as many as start within fifteen seconds."""
    times: list[float] = []
    while len(times) < 30 and sum(times) < 15:
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def conversion(binary: str, net: Net, threads: int = 1) -> Command:
    return [
        binary,
        "convert",
        net.path,
        "--as",
        net.scheme,
        f"--threads={threads}",
        "-o",
        net.path.with_suffix(".json"),
    ]


def assert_same_net(net: Net) -> None:
    """Every control value that polypatch wrote is FLINT's, up to one common factor."""
    minimal, theirs = flint_conversion(net)
    ours = json.loads(net.path.with_suffix(".json").read_text())["patches"][0]["points"]

    def pair(i: int, j: int, axis: int) -> tuple[fmpq_poly, fmpq_poly]:
        value = ours[i][j][axis]
        parts = map(Fraction, [value] if isinstance(value, str) else value)
        own = fmpq_poly([fmpq(part.numerator, part.denominator) for part in parts])
        return own, fmpq_poly([part[i, j] for part in theirs[axis]])

    a, b = pair(len(ours) // 2, len(ours[0]) // 2, 3)
    pairs = (pair(i, j, axis) for i, row in enumerate(ours) for j in range(len(row)) for axis in range(4))
    assert a != 0 and all((x * b - y * a) % minimal == 0 for x, y in pairs), f"{net} differs from FLINT's"


def in_process(net: Net) -> float:
    """The arithmetic alone, as FLINT's is timed."""
    command: Command = ["cargo", "-q", "bench", "--bench", "conversion", "--", net.path, net.scheme]
    return float(subprocess.run(command, check=True, capture_output=True).stdout)


def against_peers(binary: str, folder: Path) -> None:
    ratios = []
    for case in PEER_CASES:
        net = write_net(folder, *case)
        alone, whole = in_process(net), seconds(conversion(binary, net))
        theirs = min(timeit.repeat(partial(flint_conversion, net), number=1, repeat=10))
        assert_same_net(net)
        ratios.append((theirs / alone, theirs / whole))
        print(
            f"{net}: FLINT {theirs * 1e3:.0f} ms; in process {alone * 1e3:.1f} ms, ratio {theirs / alone:.0f}", end=""
        )
        print(f"; whole process {whole * 1e3:.1f} ms, ratio {theirs / whole:.1f}")
    alone, whole = map(geometric_mean, zip(*ratios, strict=True))
    print(f"geometric means {alone:.0f} in process (target 100), and {whole:.1f} as whole processes")
    net = write_net(folder, *PEER_CASES[0])
    print(f"{net}: SymPy's power form alone {timeit.timeit(lambda: power_form(net, Ring('sympy', 5)), number=1):.1f} s")


def targets(binary: str, folder: Path) -> None:
    table: Command = [binary, "coefficients", "gregory", "-o", folder / "table.json"]
    jobs: list[tuple[str, Command]] = [
        ("six-sided quintic table (target 1 s, 200 MB)", [*table, "--sides=6", "--degree=5"]),
        ("eight-sided table of degree 8", [*table, "--sides=8", "--degree=8"]),
        ("the whole catalogue (target 20 s)", [binary, "verify"]),
    ]
    for name, command in jobs:
        one, two = (seconds([*command, f"--threads={threads}"]) for threads in (1, 2))
        print(f"{name}: {two:.3f} s, {measured(*command)[1]:.0f} MB; two threads {one / two:.2f} times one")
    twelve = conversion(binary, write_net(folder, "gregory", 12, 5), threads=2)
    print(f"twelve-sided quintic conversion (target 2 s): {seconds(twelve):.3f} s")


def growth(binary: str, folder: Path) -> None:
    by_sides = [(sides, 5, 6) for sides in (5, 6, 7, 8, 10, 12, 16)]
    for sides, degree, digits in [*by_sides, (5, 3, 6), (5, 10, 6), (5, 20, 6), (5, 5, 60), (5, 5, 600)]:
        net = write_net(folder, "gregory", sides, degree, digits)
        command = conversion(binary, net)
        taken, size = seconds(command), net.path.with_suffix(".json").stat().st_size / 1e6
        print(f"{net}, {digits} digits: {taken:.3f} s, {measured(*command)[1]:.0f} MB, JSON {size:.1f} MB")


def compare(binaries: Sequence[str], folder: Path) -> None:
    jobs: dict[str, Command] = {"verify": ["verify"]}
    for digits in (6, 600):
        net = write_net(folder, "gregory", 5, 5, digits)
        jobs[f"convert, {digits} digits"] = conversion("", net)[1:]
        jobs[f"convert to CSV, {digits} digits"] = [*conversion("", net)[1:-1], folder / "out.csv"]
    place = f"--at=0.{'41' * 150},0.{'53' * 150}"
    jobs["eval to 1000 bits at a point of 300 digits"] = ["eval", net.path, "--as=gregory", place, "--precision=1000"]
    for name, job in jobs.items():
        first, second = (seconds([binary, *job]) for binary in binaries)
        print(f"{name}: {first:.3f} s against {second:.3f} s, ratio {first / second:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) == 3:
            compare(sys.argv[1:], Path(scratch))
        else:
            for benchmark in (against_peers, targets, growth):
                benchmark(sys.argv[1], Path(scratch))
