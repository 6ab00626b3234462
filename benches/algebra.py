"""The tensor product conversion on FLINT's and SymPy's polynomials in (θ, u, v).

Both run the same formulas: shared powers, Horner's scheme, and a reduction by θ's minimal
polynomial after each product. The domain is the inscribed one.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate
from math import comb, factorial, lcm, prod
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly
from nets import CENTRE, Index, Net

# The two libraries' polynomials share their operators but no base class.
Polynomial = Any


class Ring:
    """Q(θ)[u, v] in one library, with the side functions of the inscribed polygon."""

    def __init__(self, library: str, sides: int) -> None:
        self.fraction: Any = fmpq if library == "flint" else sympy.QQ
        if library == "flint":
            self.theta, u, v = fmpq_mpoly_ctx.get(("t", "u", "v"), "lex").gens()
        else:
            _, self.theta, u, v = sympy.ring("t,u,v", sympy.QQ)
        turn = lcm(4, sides)
        self.minimal = minimal = fmpq_poly(fmpz_poly.cos_minpoly(turn))
        self.modulus, self.one = self.lifted(minimal), u**0
        chebyshev = [fmpq_poly([2]), fmpq_poly([0, 1])]
        while len(chebyshev) < turn:
            chebyshev.append((chebyshev[1] * chebyshev[-1] - chebyshev[-2]) % minimal)
        x, y = ([(2 + chebyshev[i - lag]) / 4 for i in range(0, turn, turn // sides)] for lag in (0, turn // 4))
        self.lines = []
        for i in range(sides):
            du, dv, after = y[i - 1] - y[i], x[i] - x[i - 1], (i + 1) % sides
            scale = (du * (x[after] - x[i]) + dv * (y[after] - y[i])).xgcd(minimal)[1]
            a, b, c = (self.lifted(e * scale % minimal) for e in (du, dv, -du * x[i] - dv * y[i]))
            self.lines.append(a * u + b * v + c)

    def lifted(self, element: fmpq_poly) -> Polynomial:
        return sum(self.fraction(int(c.p), int(c.q)) * self.theta**k for k, c in enumerate(element.coeffs()))

    def number(self, value: Fraction) -> Any:
        return self.fraction(value.numerator, value.denominator)

    def product(self, *factors: Polynomial) -> Polynomial:
        return reduce(lambda a, b: a * b % self.modulus, factors)

    def powers(self, base: Polynomial, top: int) -> list[Polynomial]:
        return [*accumulate([base] * top, self.product, initial=self.one)]

    def apart_from_vertex(self, vertex: int) -> Polynomial:
        count = len(self.lines)
        return self.product(*(self.lines[(vertex + k) % count] for k in range(2, count)))


def spatch(net: Net, ring: Ring) -> list[Polynomial]:
    """Loop and DeRose's S-patch over its common denominator: x, y, z and the weight."""
    numerators = [ring.apart_from_vertex(k) for k in range(net.sides)]
    last = ring.powers(numerators[-1], net.degree)

    def horner(prefix: Index, axis: int) -> Polynomial:
        left = net.degree - sum(prefix)
        if len(prefix) == net.sides - 1:
            multinomial = factorial(net.degree) // prod(map(factorial, (*prefix, left)))
            return ring.number(multinomial * net.points[*prefix, left][axis]) * last[left]
        terms = (horner((*prefix, e), axis) for e in range(left, -1, -1))
        return reduce(lambda total, term: ring.product(total, numerators[len(prefix)]) + term, terms)

    return [*(horner((), axis) for axis in range(3)), ring.powers(sum(numerators), net.degree)[-1]]


def gregory(net: Net, ring: Ring) -> list[Polynomial]:
    """Eqs. 9 to 13 of the RP-Gregory paper, for five or more sides."""
    n, d, line, times = net.sides, net.degree, ring.lines, ring.product
    line_to = [ring.powers(each, d) for each in line]
    sum_to = [ring.powers(line[i - 1] + line[(i + 1) % n], d) for i in range(n)]
    bernstein = [
        [comb(d, j) * times(line_to[i - 1][j], line_to[(i + 1) % n][d - j]) for j in range(d + 1)] for i in range(n)
    ]

    def at(axis: int, i: int, j: int, k: int) -> Any:
        return ring.number(net.points[i % n, j, k][axis])

    def ribbon(axis: int, i: int, other: int) -> Polynomial:
        outer, inner = (sum(at(axis, i, j, k) * b for j, b in enumerate(bernstein[i])) for k in (0, 1))
        return times(outer * sum_to[other][1] + d * (inner - outer) * line[i], sum_to[other][d - 1])

    def correction(axis: int, i: int) -> Polynomial:
        corner, along, across, twist = (at(axis, i, j, k) for k in (0, 1) for j in (0, 1))
        first = corner * sum_to[i][1] + d * (along - corner) * line[i - 1]
        second = (across - corner) * sum_to[i][1] + d * (twist - along - across + corner) * line[i - 1]
        return first * sum_to[i - 1][1] + d * second * line[i]

    surface, blends = [0 * ring.one] * 3, [ring.powers(ring.apart_from_vertex(i - 1), 2)[2] for i in range(n)]
    for i, blend in enumerate(blends):
        rest = times(blend, *(sum_to[(i + k) % n][d] for k in range(1, n - 1)))
        both = times(sum_to[i - 1][d - 1], sum_to[i][d - 1])
        for axis in range(3):
            interpolant = ribbon(axis, i - 1, i) + ribbon(axis, i, i - 1) - times(correction(axis, i), both)
            surface[axis] += times(interpolant, rest)
    return [*surface, times(sum(blends), *(powers[d] for powers in sum_to))]


def generalized_bezier(net: Net, ring: Ring) -> list[Polynomial]:
    """Eq. 14 of Várady, Salvi and Karikó, from degree 3. The divisor of s[i] cancels against 1 - h[i]."""
    n, d, line, times = net.sides, net.degree, ring.lines, ring.product
    numerators, last = [ring.apart_from_vertex(k) for k in range(n)], (d - 1) // 2
    whole = sum(numerators)
    h = [whole - numerators[i - 1] - numerators[i] for i in range(n)]
    corner, line_to = [h[i - 1] + h[i] for i in range(n)], [ring.powers(each, d) for each in line]
    sum_to = [ring.powers(line[i - 1] + line[(i + 1) % n], last) for i in range(n)]
    weight = times(ring.powers(whole, d)[d], *corner, *(powers[last] for powers in sum_to))
    surface = [ring.number(x) * weight for x in net.points[CENTRE]]

    def row(axis: int, i: int, k: int, along: list[Polynomial], columns: Iterable[int]) -> Polynomial:
        return sum(ring.number(net.points[i, j, k][axis] - net.points[CENTRE][axis]) * along[j] for j in columns)

    for i in range(n):
        after = (i + 1) % n
        along = [comb(d, j) * times(line_to[i - 1][j], line_to[after][d - j]) for j in range(d + 1)]
        far_to, h_to = ring.powers(times(*(line[(i + k) % n] for k in range(2, n - 1))), d), ring.powers(h[i], last)
        across = [comb(d, k) * times(h_to[k], far_to[d - k], sum_to[i][last - k]) for k in range(last + 1)]
        alpha, beta = times(h[i - 1], corner[after]), times(h[after], corner[i])
        both = times(corner[i], corner[after])
        rest = times(*(corner[(i + k) % n] for k in range(2, n)), *(sum_to[(i + k) % n][last] for k in range(1, n)))
        for axis in range(3):
            own, first, middle, final = partial(row, axis, i), *[0 * ring.one] * 3
            for k in (0, 1):
                first += times(across[k], own(k, along, [0, 1]))
                middle += times(across[k], own(k, along, range(2, d - 1)) + 0 * ring.one)
                final += times(across[k], own(k, along, [d - 1, d]))
            for k in range(2, last + 1):
                middle += times(across[k], own(k, along, [k, d - k]) / 2 + own(k, along, range(k + 1, d - k)))
            surface[axis] += times(times(first, alpha) + times(middle, both) + times(final, beta), rest)
    return [*surface, weight]


def power_form(net: Net, ring: Ring) -> list[Polynomial]:
    return {"spatch": spatch, "gb": generalized_bezier}.get(net.scheme, gregory)(net, ring)


def flint_conversion(net: Net) -> tuple[fmpq_poly, list[list[fmpq_mat]]]:
    """Returns θ's minimal polynomial, and the control values by coordinate and power of θ."""
    ring = Ring("flint", net.sides)
    surface = power_form(net, ring)
    rows, columns = (int(max(p.degrees()[variable] for p in surface)) + 1 for variable in (1, 2))
    left, right = (
        fmpq_mat([[fmpq(comb(j, i), comb(size - 1, i)) for j in range(size)] for i in range(size)])
        for size in (rows, columns)
    )
    values = []
    for polynomial in surface:
        parts = [fmpq_mat(rows, columns) for _ in range(ring.minimal.degree())]
        for (power, i, j), coefficient in polynomial.terms():
            parts[power][i, j] = coefficient
        values.append([left.transpose() * part * right for part in parts])
    return ring.minimal, values
