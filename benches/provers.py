"""polypatch beside z3 on twenty statements, with one limit of time: python benches/provers.py BINARY.

z3 is given each statement with its denominators cleared, which is the form that suits it.
"""

import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import z3

SECONDS = 10
u, v, a, b, c, e = z3.Reals("u v a b c e")
SQUARE = [u >= 0, u <= 1, v >= 0, v <= 1]
HEXAGON = [(2, 0), (4, 1), (4, 3), (2, 4), (0, 3), (0, 1)]
ON_HEXAGON = ["--polygon", " ".join(f"{x},{y}" for x, y in HEXAGON)]
Case = tuple[str, list[str], str, list[Any], Any]


def area(p: Any, q: Any, r: Any) -> Any:
    return (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])


def wachspress(p: list[Any]) -> tuple[list[Any], list[Any]]:
    """The weights, and the conditions for (u, v) to lie in the polygon."""
    n = len(p)
    sides = [area((u, v), p[i - 1], p[i]) for i in range(n)]
    corners = [area(p[i - 1], p[i], p[(i + 1) % n]) for i in range(n)]
    return [corners[i] * math.prod(sides[(i + k) % n] for k in range(2, n)) for i in range(n)], [s >= 0 for s in sides]


def plain(name: str, text: str, *parameters: str) -> Case:
    ranges = [e >= 0, e <= 1] if "e=0..1" in parameters else []
    names = {"u": u, "v": v, "a": a, "b": b, "c": c, "e": e, "third": z3.Q(1, 3), "tiny": z3.Q(1, 10**30)}
    typed = f"let third = 1/3; let tiny = 1e-30; {text}"
    return name, [f"--param={own}" for own in parameters], typed, SQUARE + ranges, eval(text.replace("^", "**"), names)


def cases() -> Iterator[Case]:
    yield plain("a zero inside", "(u - third)^2 + (v - third)^2 >= 0")
    yield plain("an irrational zero", "(2*u^2 - 1)^2 + (3*v^2 - 1)^2 > 0")
    yield plain("barely false", "(2*u^2 - 1)^2 + (3*v^2 - 1)^2 >= tiny")
    yield plain("Motzkin's polynomial", "729*u^4*v^2 + 729*u^2*v^4 - 243*u^2*v^2 + 1 >= 0")
    for degree in (4, 6, 8):
        first = f"u^{degree} + 3*u^{degree // 2 - 1}*v^{degree // 2} - v^{degree - 1} + u*v - third"
        second = f"v^{degree} - 2*u^{degree - 3}*v^2 + u^{degree - 2} + u - v/2 - third/2"
        yield plain(f"two squares, degree {2 * degree}", f"({first})^2 + ({second})^2 >= 0")
    yield plain("two free parameters", "a^2 + b^2 >= 2*a*b", "a", "b")
    yield plain("three free parameters", "a^2 + b^2 + c^2 >= a*b + b*c + c*a", "a", "b", "c")
    yield plain("Cauchy and Schwarz", "(a*u + b*v)^2 <= (a^2 + b^2)*(u^2 + v^2)", "a", "b")
    yield plain("a zero that moves", "(u - e)^2 + (v - e^2)^2 >= 0", "e=0..1")
    yield plain("a parameter in an interval", "3*e*u*(1 - u)^2 < 1/2", "e=0..1")
    w, inside = wachspress(HEXAGON)
    powers: Callable[[int], Any] = lambda k: 6 ** (k - 1) * sum(x**k for x in w) >= sum(w) ** k
    for k in (2, 3, 4):
        yield f"hexagon: power {k} of λ", ON_HEXAGON, f"sum(i, lambda[i]^{k}) >= 1/6^{k - 1}", inside, powers(k)
    yield (
        "hexagon: product of all λ",
        ON_HEXAGON,
        "prod(i, lambda[i]) <= 1/6^6",
        inside,
        6**6 * math.prod(w) <= sum(w) ** 6,
    )
    for n in (4, 7, 10):
        p = [z3.Reals(f"x{i} y{i}") for i in range(n)]
        goal = sum(own * (x - u) for own, (x, _) in zip(wachspress(p)[0], p, strict=True)) == 0
        yield (
            f"linear precision, any {n}-gon",
            ["--polygon=any", f"--sides={n}"],
            "sum(i, lambda[i]*x[i]) == u",
            [],
            goal,
        )
    p = [z3.Reals(f"x{i} y{i}") for i in range(4)]
    w, inside = wachspress(p)
    convex = [area(p[i - 2], p[i - 1], p[i]) > 0 for i in range(4)]
    yield "λ ≥ 0, any 4-gon", ["--polygon=any", "--sides=4"], "lambda[0] >= 0", inside + convex, w[0] >= 0


def timed(command: list[str], text: str | None, verdicts: Callable[[Any], str], seconds: int) -> str:
    start = time.perf_counter()
    try:
        result = subprocess.run(command, input=text, capture_output=True, text=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        return "out of time"
    return f"{verdicts(result)}, {time.perf_counter() - start:.2f} s"


def race(arguments: list[str], conditions: list[Any], goal: Any, seconds: int) -> list[str]:
    """The verdict and the time of the binary on the command line, and of z3."""
    negation, answers = z3.Solver(), {"unsat": "proved", "sat": "refuted"}
    negation.add(*conditions, z3.Not(goal))
    solver = [sys.executable.removesuffix("3").removesuffix("python") + "z3", "-in"]
    return [
        timed([sys.argv[1], "prove", "--threads=1", *arguments], None, lambda own: own.stdout.split(":")[0], seconds),
        timed(solver, negation.to_smt2(), lambda own: answers.get(own.stdout.strip(), "undecided"), seconds),
    ]


def main() -> None:
    print("| Statement | polypatch | z3 |\n|---|---|---|")
    for name, options, text, conditions, goal in cases():
        print(f"| {name} | {' | '.join(race([*options, '--', text], conditions, goal, SECONDS))} |", flush=True)


if __name__ == "__main__":
    main()
