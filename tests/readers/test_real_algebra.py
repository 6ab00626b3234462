"""Hypotheses, more variables, roots and ranges against z3 and against samples at 60 digits, on seeded statements."""

import json
import os
import random
import re
import subprocess
from fractions import Fraction

import mpmath
import pytest
import z3
from common import BINARY

# SEEDS=500 tries more.
SEEDS = range(int(os.environ.get("SEEDS", "12")))
RANGES = [(None, None), (0, None), (None, 1), (-1, 1), (0, 2), (Fraction(1, 3), 3)]
TINY = f"1/{10**12}"


def polynomial(rng, names, degree, terms=3, is_form=False):
    def monomial():
        return "*".join(
            [f"({rng.randint(-4, 4) or 1})", *rng.choices(names, k=degree if is_form else rng.randint(0, degree))]
        )

    return f"({' + '.join(monomial() for _ in range(terms))})"


def shifted(rng, text):
    """A formula with a zero as an inequality that is tight, strict, barely false or has a margin."""
    return f"{text} {rng.choice(['>= 0', '>= 0', '> 0', f'>= {TINY}', f'> -{TINY}'])}"


def squares(rng, names):
    return [], shifted(rng, " + ".join(f"{polynomial(rng, names, 2)}^2" for _ in range(2)) + " + 0*a")


def expanded_product(rng, names):
    first, second = (polynomial(rng, names, rng.randint(1, 2)) for _ in range(2))
    return [], shifted(rng, f"{first}^2 + {second}^2 + {rng.choice([1, -1, 2, -2, 3])}*{first}*{second}")


def form(rng, names):
    degree = rng.choice([2, 3, 4])
    return [], shifted(
        rng,
        " + ".join([*(f"{rng.randint(1, 4)}*{x}^{degree}" for x in names), polynomial(rng, names, degree, 2, True)]),
    )


def symmetric(rng, names):
    sums = [f"({' + '.join(f'{x}^{k}' for x in names)})" for k in range(5)]
    parts = [sums[4], f"{sums[3]}*{sums[1]}", f"{sums[2]}^2", f"{sums[2]}*{sums[1]}^2", f"{sums[1]}^4"]
    values = [len(names) ** k for k in (1, 2, 2, 3, 4)]
    factors = [rng.randint(-2, 5) for _ in parts]
    # It is zero where the variables are equal.
    rest = Fraction(sum(c * x for c, x in zip(factors, values, strict=True)), values[-1])
    text = " + ".join(f"({c})*{part}" for c, part in zip(factors, parts, strict=True)) + f" - ({rest})*{parts[-1]}"
    return rng.choice([[], [], [f"{sums[1]} == 2"], [f"{sums[2]} == 1"]]), shifted(rng, text)


def assumed(rng, names):
    given = [
        f"{polynomial(rng, names, rng.randint(1, 2))} {rng.choice(['==', '>=', '>', '<=', '!='])} 0"
        for _ in range(rng.randint(1, 2))
    ]
    first = given[0].rsplit(" ", 2)[0]
    text = rng.choice(
        [f"{first}*{polynomial(rng, names, 1)}^2 + {polynomial(rng, names, 1)}^2", polynomial(rng, names, 2)]
    )
    return given, rng.choice([shifted(rng, text), shifted(rng, text), f"{first}*{polynomial(rng, names, 1)} == 0"])


def quotient(rng, names):
    above, below = (polynomial(rng, names, 1, 2) for _ in range(2))
    return [], shifted(rng, f"{above}^2/({below} + a*b) + {below} + a*b - {rng.choice([1, 2, 2, 3])}*{above}")


def roots(rng, names):
    p, q = (polynomial(rng, names[:2], rng.randint(1, 2), 2) + f" + {x}" for x in names[:2])
    p, q = f"({p})", f"({q})"
    inequalities = [
        f"abs({p}) + abs({q}) - sqrt({p}^2 + {q}^2)",
        f"{p} + {q} - 2*sqrt({p}*{q})",
        f"sqrt({p}) + sqrt({q}) - sqrt({p} + {q})",
        f"max({p}, {q}) - min({p}, 1) + {rng.randint(-1, 1)}",
        f"sqrt(1 + sqrt({p})) - {q}/5",
    ]
    identities = [
        f"sqrt({p}^2*{q}) == {p}*sqrt({q})",
        f"sqrt({p})*sqrt({q}) == sqrt({p}*{q})",
        f"abs({p}*{q}) == abs({p})*abs({q})",
    ]
    return rng.choice([[], [], [f"{p} >= 0"]]), rng.choice([*(shifted(rng, own) for own in inequalities), *identities])


def evaluated(text, number, **names):
    exact = re.sub(r"(?<![\^\d])\d+", lambda match: f"number({match[0]})", text)
    return eval(exact.replace("^", "**"), {"number": number, **names})


def for_z3(texts, ranges):
    """The comparisons, and the conditions for them to have values within the ranges."""
    names, conditions = {name: z3.Real(name) for name in ranges}, []
    for name, (low, high) in ranges.items():
        conditions += [names[name] >= low] if low is not None else []
        conditions += [names[name] <= high] if high is not None else []

    def sqrt(operand):
        root = z3.FreshReal()
        conditions.extend([root >= 0, root * root == operand])
        return root

    functions = {"sqrt": sqrt, "abs": lambda x: z3.If(x > 0, x, -x)}
    functions |= {"max": lambda x, y: z3.If(x > y, x, y), "min": lambda x, y: z3.If(x < y, x, y)}
    for divisor in (match for text in texts for match in re.findall(r"/(\(\(.*?\) \+ a\*b\))", text)):
        conditions.append(evaluated(divisor, z3.RealVal, **names) != 0)
    return [evaluated(text, z3.RealVal, **names, **functions) for text in texts], conditions


def is_satisfiable(*conditions):
    """None if z3 runs out of time, which counts for nothing."""
    solver = z3.SolverFor("QF_NRA")
    solver.set("timeout", 1000)
    solver.add(*conditions)
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def holds_at(text, at, slack):
    """At 60 digits, with the slack in its favour; None where it has no value."""
    left, relation, right = re.split("([<>=!]=|[<>])", text)

    def sqrt(operand):
        if operand < -(10**-50):
            raise ZeroDivisionError
        return mpmath.sqrt(abs(operand))

    with mpmath.workdps(60):
        try:
            values = {name: mpmath.mpf(x.numerator) / x.denominator for name, x in at.items()}
            value = evaluated(f"({left}) - ({right})", mpmath.mpf, sqrt=sqrt, **values)
        except ZeroDivisionError:
            return None
        signs = {"==": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1], "<=": [-1, 0], "<": [-1]}[relation]
        return slack if abs(value) < 10**-25 else mpmath.sign(value) in signs


def answer(command, ranges, text, *options):
    parameters = [
        f"--param={x}" + f"={'' if a is None else a}..{'' if b is None else b}" * ((a, b) != (None, None))
        for x, (a, b) in ranges.items()
    ]
    done = subprocess.run(
        [BINARY, command, "--json", "--timeout=10", *parameters, *options, "--", text],
        capture_output=True,
        text=True,
        check=False,
    )
    return done.returncode, json.loads(done.stdout).get("results", [{}])[0] if done.stdout else {}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", [squares, expanded_product, form, symmetric, assumed, quotient, roots])
def test_the_verdict_is_that_of_z3_and_of_samples(shape, seed):
    rng = random.Random(f"{shape.__name__} {seed}")
    names, common = "abcd"[: rng.choice([3, 3, 4] if shape in (form, symmetric) else [2, 3, 3])], rng.choice(RANGES)
    ranges = {name: common if shape is symmetric or rng.random() < 0.6 else rng.choice(RANGES) for name in names}
    given, text = shape(rng, names)
    whole = "".join(f"assume {own}; " for own in given) + text
    status, found = answer("prove", ranges, whole)
    (*hypotheses, goal), conditions = for_z3([*given, text], ranges)
    fails = is_satisfiable(*conditions, *hypotheses, z3.Not(goal))
    is_meant = is_satisfiable(*conditions, *hypotheses)
    if status == 2 or "says nothing" in found["reason"]:
        assert not is_meant, (whole, ranges)
    elif status == 3:
        assert len(names) > 3 or shape is roots, (whole, ranges, found)
    else:
        assert fails in (None, status == 1) and is_meant is not False, (whole, ranges)
    if "witness" in found:
        at = {name: Fraction(x) for name, x in found["witness"]["parameters"].items()}
        assert all(holds_at(own, at, True) for own in given) and holds_at(text, at, False) is False, (whole, at)
        assert all(
            (low is None or low <= at[x]) and (high is None or at[x] <= high) for x, (low, high) in ranges.items()
        )
    for _ in range(30 * (status == 0)):
        ends = {x: (-5 if low is None else low, 5 if high is None else high) for x, (low, high) in ranges.items()}
        at = {x: low + (high - low) * Fraction(rng.randint(0, 999), 999) for x, (low, high) in ends.items()}
        assert not all(holds_at(own, at, False) for own in given) or holds_at(text, at, True) is not False, (whole, at)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_range_is_where_z3_finds_no_counterexample(seed):
    rng = random.Random(seed)
    names = rng.choice(["a", "ab"])
    ranges = {name: rng.choice(RANGES[3:] + RANGES[:2]) for name in names}
    left = f"{polynomial(rng, names, 2)}^2 + {polynomial(rng, 'e', 2, 2)}*{polynomial(rng, names, 2, 2)} + e*a + 2"
    text = f"{left} {rng.choice(['>=', '>=', '>'])} {rng.choice(['0', 'e^2', '-e^2'])}"
    status, found = answer("solve", ranges, text, "--for=e")
    assert status == (not found["intervals"]), (text, ranges)
    (goal,), conditions = for_z3([text], ranges | {"e": (None, None)})
    runs = [[Fraction(x) if x is not None else None for x in own] for own in found["intervals"]]
    near = [x + Fraction(step, 10**9) for own in runs for x in own if x is not None for step in (-1, 1)]
    for e in [*near, *(Fraction(rng.randint(-4000, 4000), 997) for _ in range(8))]:
        is_inside = any((low is None or low < e) and (high is None or e < high) for low, high in runs)
        assert is_satisfiable(*conditions, z3.Real("e") == e, z3.Not(goal)) in (None, not is_inside), (text, ranges, e)
    for end in (end for own in found["ends"] for end in own if end and re.fullmatch(r"[-\d/]+", str(end["value"]))):
        at_end = z3.Real("e") == Fraction(end["value"])
        assert is_satisfiable(*conditions, at_end, z3.Not(goal)) in (None, not end["included"]), (text, ranges)
