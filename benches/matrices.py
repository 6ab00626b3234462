"""Matrices between bases, beside FLINT and SymPy on the same systems.

python benches/matrices.py BINARY
"""

import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from math import comb
from typing import Any

import sympy
from flint import fmpq_mat
from processes import measured

PATIENCE = 60
Rows = list[list[int]]


def bernstein(degree: int) -> Rows:
    """Column j has the coefficients of the j-th polynomial in powers of t."""
    return [[(-1) ** (i + j) * comb(degree, i) * comb(i, j) for j in range(degree + 1)] for i in range(degree + 1)]


def legendre(degree: int) -> Rows:
    return [[(-1) ** (i + j) * comb(j, i) * comb(i + j, i) for j in range(degree + 1)] for i in range(degree + 1)]


def by_flint() -> Any:
    return fmpq_mat(legendre(200)).solve(fmpq_mat(bernstein(200)))


def by_sympy() -> Any:
    return sympy.Matrix(legendre(200)).LUsolve(sympy.Matrix(bernstein(200)))


def subdivision_by_sympy(degree: int = 20) -> Any:
    a, b, t = sympy.symbols("a b t")
    x = sympy.Poly(a + (b - a) * t, t)
    columns = [(comb(degree, j) * x**j * (1 - x) ** (degree - j)).all_coeffs()[::-1] for j in range(degree + 1)]
    return (sympy.Matrix(bernstein(degree)).inv() * sympy.Matrix(columns).T).applyfunc(sympy.expand)


def seconds(job: Callable[[], Any] | None) -> str:
    if job is None:
        return ""
    process, start = multiprocessing.get_context("fork").Process(target=job), time.perf_counter()
    process.start()
    process.join(PATIENCE)
    elapsed, status = time.perf_counter() - start, process.exitcode
    process.kill()
    assert not status
    return f"over {PATIENCE} s" if status is None else f"{elapsed:.2f} s"


def main(binary: str) -> None:
    subdivision = ["bernstein(20)", "bernstein(20)", "--map=a + (b - a)*t", "--param=a", "--param=b"]
    print("| Matrix | polypatch | FLINT | SymPy |\n|---|---|---|---|")
    for name, words, flint, symbolic in [
        ("`bernstein(200)` in `legendre(200)`", ["bernstein(200)", "legendre(200)"], by_flint, by_sympy),
        ("subdivision of degree 20 to [a, b]", subdivision, None, subdivision_by_sympy),
    ]:
        processor, megabytes = measured(binary, "matrix", *words, "--threads=1", "--json")
        print(f"| {name} | {processor:.2f} s, {megabytes:.0f} MB | {seconds(flint)} | {seconds(symbolic)} |")
    start = time.perf_counter()
    gap = subprocess.run(
        [binary, "matrix", "gb(5)", "gb(6)", "--sides=7", "--threads=1"], capture_output=True, check=False
    )
    assert gap.returncode == 1
    print(f"| `gb(5)` in `gb(6)` on the heptagon, where there is none | {time.perf_counter() - start:.2f} s | | |")


if __name__ == "__main__":
    main(sys.argv[1])
