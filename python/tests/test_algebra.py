"""Numbers and polynomials, held against Fraction and SymPy."""

import math
import operator
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import polypatch as pp


def test_rationals_agree_with_fraction():
    rng = random.Random(1)
    for _ in range(200):
        a, b = (Fraction(rng.randrange(-(10**30), 10**30), rng.randrange(1, 10**20)) for _ in range(2))
        for combine in (operator.add, operator.sub, operator.mul, operator.truediv):
            assert combine(pp.Number(a), b).as_fraction() == combine(a, pp.Number(b)) == combine(a, b)
        assert (pp.Number(a) < b, float(pp.Number(a)), hash(pp.Number(a))) == (a < b, float(a), hash(a))
    assert pp.Number(10**20000 + 1).as_fraction() == 10**20000 + 1


@pytest.mark.parametrize("value", [0.1, np.float64(0.1), Decimal("0.1"), "1/10", "1e-1", sympy.Rational(1, 10)])
def test_a_float_is_its_decimal(value):
    assert pp.Number(value).as_fraction() == Fraction(1, 10)


@pytest.mark.parametrize("text", ["cos(pi/5)", "-3*sqrt(2)/7", "1 - sqrt(3)", "sin(2*pi/7)", "sqrt(2) + sqrt(3)"])
def test_irrationals_go_to_sympy_and_back(text):
    number, theirs = pp.Number(text), sympy.sympify(text)
    assert abs(sympy.N(sympy.sympify(number) - theirs, 50)) < 1e-45
    assert pp.Number(number.sympy()) == pp.Number(theirs) == number
    assert hash(number + pp.Number("cos(pi/9)") - pp.Number("cos(pi/9)")) == hash(number)
    with pytest.raises(pp.Error, match="not rational"):
        number.as_fraction()


def test_polynomials_agree_with_sympy():
    u, v, w = sympy.symbols("u v w")
    a, b = u**2 * v - sympy.Rational(1, 3), sympy.sqrt(5) * w - u + 2
    ours = (pp.Polynomial(a) * pp.Polynomial(b) - 1) ** 2
    assert ours.diff("u").sympy().expand() == ((a * b - 1) ** 2).diff(u).expand()
    assert ours.bezier().polynomial(ours.variables) == ours == ours.bezier(tensor=True).polynomial(ours.variables)


def test_composition_is_blossoming():
    triangle, ends = pp.Polynomial("u^2*v - 1/3").bezier(), [("1/2", 0), ("1/4", "3/4")]
    curve = triangle.compose(pp.Bezier.curve(ends))
    assert curve.points.tolist() == [triangle.blossom(*[ends[i < k] for i in range(3)]) for k in range(4)]
    assert curve.elevate(2).reduce(2) == curve
    assert curve.subdivide("1/2")[0]("1/2") == curve("1/4")


@pytest.mark.parametrize("text", ["0", "5/2", "-7/2", "3 - 1/10^40", "sqrt(2)/10^9 - 3", "10^30*sqrt(3)", "-sqrt(5)"])
def test_rounding_to_integers_is_exact(text):
    number, theirs = pp.Number(text), sympy.sympify(text)
    near = Fraction(str(theirs if theirs.is_Rational else sympy.N(theirs, 80)))
    for rounded in (math.floor, math.ceil, int, round, lambda x: round(x, 3)):
        assert rounded(number) == rounded(near)


def test_sympy_vectors_polynomials_and_relations_come_in():
    u = sympy.Symbol("u")
    assert pp.Polynomial(sympy.Matrix([1, u])) == pp.Polynomial("(1, u)")
    assert pp.Polynomial(sympy.Poly(u**2 + 1)) == pp.Polynomial("u^2 + 1")
    assert pp.prove(u**2 <= u) and not pp.prove(sympy.Eq(u**2, u))


def test_nothing_that_only_prints_like_a_name_becomes_a_variable():
    x = sympy.Symbol("x")
    twin = sympy.Symbol("x", positive=True)
    for source in [sympy.Symbol("x²"), sympy.Symbol("pi") * x, x - twin, np.array(np.nan), np.True_, ...]:
        with pytest.raises(pp.Error):
            pp.Polynomial(source)


def test_a_b_spline_from_arrays_has_sympys_values():
    knots, points = [0, 0, 0, 1, 3, 3, 3], np.array([[0.0, 1], [2, 5], [3, -1], [7, 0.5]])
    weights, t = [1, 2, "1/3", 1], sympy.Symbol("t")
    basis = [sympy.Rational(w) * f for w, f in zip(weights, sympy.bspline_basis_set(2, knots, t), strict=True)]
    x = sum(sympy.Rational(point[0]) * f for point, f in zip(points, basis, strict=True)) / sum(basis)
    curve = pp.BSpline(np.array(knots), points, 2, weights=weights)
    assert curve("5/2")[0].sympy() == x.subs(t, sympy.Rational(5, 2))
    assert curve.evaluate([[0.5]], derivative=2)[0, 0, 0] == pytest.approx(float(x.diff(t, 2).subs(t, 0.5)))
    surface = pp.BSpline([knots, [0, 0, 1, 1]], np.arange(24).reshape(4, 2, 3), (2, 1))
    assert surface.insert((2, None)).evaluate([2, 0.25]).tolist() == surface.evaluate([2, 0.25]).tolist()
    assert surface.surface().at(0, 0, patch=1) == surface(1, 0)
    with pytest.raises(pp.Error, match="control points"):
        pp.BSpline([knots, [0, 0, 1, 1]], np.zeros((2, 4, 3)), (2, 1))
