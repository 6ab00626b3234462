"""Solving and integrating, beside SymPy and mpmath on the same problems.

python benches/solving.py BINARY
"""

import sys
from typing import Any

import mpmath
import sympy
from matrices import seconds
from processes import measured

COUNT = 2000
CHAIN = f"c[0] == 1 and c[{COUNT - 1}] == 0 and all(k, 1, {COUNT - 2}, c[k-1] - 2*c[k] + c[k+1] == mod(k*k, 7)/1000)"
ENNEPER = (
    "let p = u - u^3/3 + u*v^2; let q = v - v^3/3 + v*u^2; let r = u^2 - v^2; "
    "sum(i, 0, 9, sum(j, 0, 9 - i, sum(k, 0, 9 - i - j, c[i,j,k]*p^i*q^j*r^k))) == 0"
)
GAUSS = "all(k, 0, 5, w[0]*p[0]^k + w[1]*p[1]^k + w[2]*p[2]^k == 1/(k + 1))"


def chain() -> Any:
    c = sympy.symbols(f"c0:{COUNT}")
    inner = [c[k - 1] - 2 * c[k] + c[k + 1] - sympy.Rational(k * k % 7, 1000) for k in range(1, COUNT - 1)]
    return sympy.linsolve([c[0] - 1, c[-1], *inner], c)


def enneper() -> Any:
    u, v = sympy.symbols("u v")
    p, q, r = (sympy.Poly(own, u, v) for own in (u - u**3 / 3 + u * v**2, v - v**3 / 3 + v * u**2, u**2 - v**2))
    powers = [p**i * q**j * r**k for i in range(10) for j in range(10 - i) for k in range(10 - i - j)]
    unknowns = sympy.symbols(f"c0:{len(powers)}")
    rows: dict[tuple[int, ...], list[Any]] = {}
    for unknown, power in zip(unknowns, powers, strict=True):
        for monomial, coefficient in power.terms():
            rows.setdefault(monomial, []).append(coefficient * unknown)
    return sympy.linsolve([sympy.Add(*row) for row in rows.values()], unknowns)


def gauss() -> Any:
    w, p = sympy.symbols("w0:3"), sympy.symbols("p0:3")
    return sympy.solve([sum(w[j] * p[j] ** k for j in range(3)) - sympy.Rational(1, k + 1) for k in range(6)], w + p)


def integral() -> Any:
    u, v = sympy.symbols("u v")
    return sympy.integrate(1 / (1 + u * v), (u, 0, 1), (v, 0, 1))


def quadrature() -> Any:
    with mpmath.workdps(30):
        return mpmath.quad(lambda u, v: 1 / (1 + u * v), [0, 1], [0, 1], method="gauss-legendre")


def main(binary: str) -> None:
    dilogarithm = ["prove", "--digits=30", "integral(1/(1 + u*v))"]
    print("| Problem | polypatch | SymPy or mpmath |\n|---|---|---|")
    for name, words, peer in [
        (f"{COUNT} unknowns, three in each equation (`linsolve`)", ["solve", "--for=c", CHAIN], chain),
        ("the implicit equation of Enneper's surface (`linsolve`)", ["solve", "--for=c", ENNEPER], enneper),
        ("Gauss's rule of three points (`solve`)", ["solve", "--for=w,p", GAUSS], gauss),
        ("1/(1 + uv) over the square, to 30 digits (`integrate`)", dilogarithm, integral),
        ("the same (mpmath's `quad`, with no proved bound)", dilogarithm, quadrature),
        ("the pentagon's Wachspress mass matrix, to 12 digits", ["matrix", "spatch(1)", "--sides=5", "--gram=0"], None),
    ]:
        processor, megabytes = measured(binary, *words, "--threads=1", "--json")
        print(f"| {name} | {processor:.2f} s, {megabytes:.0f} MB | {seconds(peer)} |")


if __name__ == "__main__":
    main(sys.argv[1])
