"""Solving against SymPy, and enclosures against mpmath."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import polypatch as pp

a, b = sympy.symbols("a b")


@pytest.mark.parametrize("seed", range(12))
def test_two_curves_meet_where_sympys_resultant_says(seed):
    rng = random.Random(seed)
    curves = [sum(rng.randint(-9, 9) * a**i * b**j for i in range(d + 1) for j in range(d + 1 - i)) for d in (2, 3)]
    found = pp.solve([sympy.Eq(curve, 0) for curve in curves], unknowns="a b").solutions
    roots = sympy.Poly(sympy.resultant(*curves, b), a).real_roots()
    assert [float(own["a"]) for own in found] == pytest.approx([float(root) for root in roots], rel=1e-12)
    for own in found:
        place = {a: float(own["a"]), b: float(own["b"])}
        assert all(abs(curve.subs(place)) < 1e-9 * (1 + sum(map(abs, place.values()))) ** 3 for curve in curves)
        assert not isinstance(own["a"], pp.Algebraic) or sympy.Poly(own["a"].polynomial.sympy()).is_irreducible


@pytest.mark.parametrize("seed", range(6))
def test_linear_systems_are_solved_as_sympy_does(seed):
    rng, names = random.Random(seed), sympy.symbols("c0:5")
    rows = [sum(rng.randint(-1, 1) * a ** rng.randint(0, 1) * name for name in names) - k for k in range(3)]
    names = [name for name in names if any(row.has(name) for row in rows)]  # `solve` takes any other for a typo.
    (expected,) = sympy.linsolve(rows, names)
    (found,) = pp.solve([sympy.Eq(row, 0) for row in rows], unknowns=map(str, names), parameters="a").solutions
    assert all(sympy.cancel(sympy.sympify(str(own)) - x) == 0 for own, x in zip(found.values(), expected, strict=True))


def test_an_undecided_answer_has_no_list_of_solutions():
    answer = pp.solve("a*b == 1", unknowns="a b")
    assert answer.equations == ["a*b - 1 == 0"]
    with pytest.raises(pp.Error, match="not known"):
        _ = answer.solutions
    assert pp.solve("a^2 == -1", unknowns="a").solutions == []


@pytest.mark.parametrize("seed", range(4))
def test_an_enclosure_holds_what_mpmath_finds(seed):
    p, q, r = random.Random(seed).sample(range(1, 9), 3)
    low, high = pp.enclose(f"integral(({p} + u*v)/({q} + {r}*u^2 + v))", digits=15)
    with mpmath.workdps(22):
        value = mpmath.quad(lambda u, v: (p + u * v) / (q + r * u**2 + v), [0, 1], [0, 1], method="gauss-legendre")
        assert low < Fraction(str(value)) < high < low + Fraction(1, 10**13)


def test_the_conditions_hold_of_a_net_and_its_mirror_image():
    matrix = np.asarray(pp.conditions("tensor(2)", "tensor(2)", side=2, other_side=0))
    heights = np.arange(9.0).reshape(3, 3) ** 2
    continued = np.array([heights[2], 2 * heights[2] - heights[1], [5, 6, 7]])
    assert matrix.shape == (6, 18)
    assert not (matrix @ np.concatenate([heights.flat, continued.flat])).any()
    assert (matrix @ np.concatenate([heights.flat, heights.flat])).any()
