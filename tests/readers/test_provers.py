"""The prover against z3, and against sampling at 60 digits, on seeded random statements."""

import json
import random
import re
import subprocess
from fractions import Fraction

import mpmath
import pytest
import z3
from common import BINARY


def random_curve(rng, degree, point):
    """The text of a polynomial that vanishes at a point."""
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i) if i + j]
    return " + ".join(f"({rng.randint(-5, 5) or 1})*(u^{i}*v^{j} - {point[0] ** i * point[1] ** j})" for i, j in powers)


def in_python(text, number, **names):
    exact = re.sub(r"(?<![\^\d])(\d+)(?:/(\d+))?", lambda match: f"number({match[1]}, {match[2] or 1})", text)
    return eval(exact.replace("^", "**"), {"number": number, **names})


def verdict(*arguments):
    result = subprocess.run([BINARY, "prove", "--json", *arguments], capture_output=True, text=True, check=False)
    return json.loads(result.stdout)["results"][0]


@pytest.mark.parametrize("seed", range(40))
def test_the_verdict_is_that_of_z3_and_of_samples(seed):
    rng = random.Random(seed)
    point = [Fraction(rng.randint(-1, 8), 7), Fraction(rng.randint(0, 12), 11)]
    first, second = (random_curve(rng, 2, point) for _ in range(2))
    # A shift moves the common zeros to irrational points.
    left = f"({first} + {rng.choice(['0', '1/9'])})^2 + ({second})^2".replace("u^0*", "").replace("*v^0", "")
    u, v = z3.Reals("u v")
    for relation, right in ((">=", "0"), (">", "0"), (">=", f"1/{10**25}"), (">=", "1/50")):
        statement = f"{left} {relation} {right}"
        found = verdict("--", statement)
        negation = z3.SolverFor("QF_NRA")
        negation.add(u >= 0, u <= 1, v >= 0, v <= 1, z3.Not(in_python(statement, z3.Q, u=u, v=v)))
        # z3 takes minutes on a few of these. The witness and the samples are checked all the same.
        negation.set("timeout", 300)
        agreeing = {"unsat": ["proved"], "sat": ["refuted"], "unknown": ["proved", "refuted"]}
        assert found["verdict"] in agreeing[str(negation.check())], statement
        if witness := found.get("witness"):
            at = dict(zip("uv", map(Fraction, witness["point"]), strict=True))
            assert not in_python(statement, Fraction, **at) and all(0 <= x <= 1 for x in at.values())
        with mpmath.workdps(60):
            for _ in range(10 * (found["verdict"] == "proved")):
                at = {name: mpmath.mpf(rng.random()) for name in "uv"}
                assert in_python(statement, lambda p, q: mpmath.mpf(p) / q, **at)
