# Checks a certificate on its own, with python-flint: python checker.py CERTIFICATE.json
"""The statement is read from its text, and the polygon and all polynomials are rebuilt from that.

Whatever else a certificate holds is a hint, which is verified before it is used. A statement is
meant wherever it is defined. Exit status 0 means that what is printed has been verified.
"""

import itertools
import json
import math
import random
import re
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any

import flint

Poly = Any  # flint.fmpq_mpoly, whose generator 0 is θ = 2cos(2π/N)
Tree = tuple[Any, ...]
Factored = tuple[Any, dict[int, int]]  # a polynomial in θ alone, and the exponents of a ring's atoms
ONE = flint.fmpq_poly(1)
RELATIONS = {"==": [0], "!=": [-1, 1], ">=": [0, 1], "<=": [-1, 0], ">": [1], "<": [-1]}


class LargerField(Exception):
    """The check must start again with a multiple of this conductor."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def parse(text: str) -> Tree:
    text = re.sub(r"#.*", "", text).replace("≥", ">=").replace("≤", "<=").replace("≠", "!=").replace("**", "^")
    if field := re.search(r",?\s*(?:with|where)\s+θ\s*=\s*2\s*cos\s*\(\s*2π\s*/\s*(\d+)\s*\)\s*$", text):
        text = f"let θ = 2*cos(2*pi/{field[1]}); {text[: field.start()]}"
    text = re.sub(r"√(\d+)", r"√(\1)", re.sub(r"(?<![\w.])([\d.]+)(?=[√θ])", r"\1·", text)).replace("√", "sqrt")
    words = deque([*re.findall(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|[=<>!]=|\S", text), "the end"])

    def take(*wanted: str) -> str:
        return words.popleft() if words[0] in wanted else ""

    def listed(closing: str) -> list[Tree]:
        terms = [expression()]
        while take(","):
            terms.append(expression())
        require(take(closing), f"expected {closing}")
        return terms

    def primary() -> Tree:
        word = words.popleft()
        if word == "(":
            (inner,) = listed(")")
            return inner
        if not word[0].isalpha():
            return (
                ("*", [(False, ("number", Fraction(word))), (False, signed())])
                if take("·")
                else ("number", Fraction(word))
            )
        opening = take("(", "[")
        return ("name", word + opening, listed({"(": ")", "[": "]"}[opening]) if opening else [])

    def signed() -> Tree:
        if sign := take("+", "-"):
            return ("+", [(sign == "-", signed())])
        base = primary()
        return ("^", base, signed()) if take("^") else base

    def chain(signs: list[str], operand: Callable[[], Tree]) -> Tree:
        operands = [(False, operand())]
        while sign := take(*signs):
            operands.append((sign != signs[0], operand()))
        return (signs[0], operands) if operands[1:] else operands[0][1]

    def comparison() -> Tree:
        sides = [chain(["+", "-"], lambda: chain(["*", "/"], signed))]
        if relation := take(*RELATIONS):
            return (relation, sides[0], chain(["+", "-"], lambda: chain(["*", "/"], signed)))
        return sides[0]

    def expression() -> Tree:
        if not take("let"):
            return chain(["or"], lambda: chain(["and"], comparison))
        head, equals, body, end = primary(), take("="), expression(), take(";")
        require(equals and end, "a definition is malformed")
        return ("let", head[1], [name for _, name, _ in head[2]], body, expression())

    whole = expression()
    require(len(words) == 1, f"unexpected {words[0]}")
    return whole


class Node:
    """A formula. Equal ones are one object, and rational ones are Fractions instead."""

    def __init__(self, kind: str, parts: Tree) -> None:
        self.kind, self.parts = kind, parts


@cache
def node(kind: str, *parts: Any) -> Any:
    if kind in ("+", "*", "^") and not any(isinstance(part, Node) for part in parts):
        return Fraction(parts[0]) ** parts[1] if kind == "^" else Fraction((sum if kind == "+" else math.prod)(parts))
    ordered = tuple(sorted(parts, key=hash)) if kind in ("+", "*") else parts
    return Node(kind, parts) if ordered == parts else node(kind, *ordered)


def minus(a: Any, b: Any) -> Any:
    return node("+", a, node("*", -1, b))


def over(a: Any, b: Any) -> Any:
    return node("*", a, node("^", b, -1))


def area(a: Any, b: Any, c: Any) -> Any:
    return minus(*(node("*", minus(p[0], a[0]), minus(q[1], a[1])) for p, q in ((b, c), (c, b))))


def cosine(turns: Fraction) -> Any:
    rational: Any = {1: 1, 2: -1, 3: Fraction(-1, 2), 4: 0, 6: Fraction(1, 2)}.get(turns.denominator)
    return node("cos", turns % 1) if rational is None else Fraction(rational)


def sine(turns: Fraction) -> Any:
    return cosine(turns - Fraction(1, 4))


POINT = U, V = node("name", "u"), node("name", "v")


@cache
def at(f: Any, u: Any, v: Any) -> Any:
    return {U: u, V: v}.get(f, node(f.kind, *(at(part, u, v) for part in f.parts))) if isinstance(f, Node) else f


@cache
def derivative(f: Any, x: Node) -> Any:
    if not isinstance(f, Node) or f.kind in ("name", "cos"):
        return Fraction(f is x)
    p, slopes = f.parts, [derivative(part, x) for part in f.parts]
    if f.kind == "^":
        return node("*", p[1], node("^", p[0], p[1] - 1 if p[1] else 0), slopes[0])
    if f.kind == "*":
        return node("+", *(node("*", slope, *p[:k], *p[k + 1 :]) for k, slope in enumerate(slopes)))
    if f.kind == "prod":
        return node("*", f, node("sum", p[0], over(slopes[1], p[1])))
    return node("+", *slopes) if f.kind == "+" else node("sum", p[0], slopes[1])


@cache
def names(f: Any, bound: bool) -> frozenset[Any]:
    """A vertex's name is (level, kind, offset). The level is the depth of its counter, or 0 for none."""
    if not isinstance(f, Node) or f.kind == "name":
        return frozenset(f.parts if isinstance(f, Node) else ())
    inner = frozenset().union(*(names(part, bound) for part in f.parts))
    return inner if bound or f.kind not in ("sum", "prod") else frozenset(x for x in inner if x[0] != f.parts[0])


def affine(f: Any) -> dict[Any, Fraction]:
    """The coefficient of each name, and of None."""
    if not isinstance(f, Node) or f.kind == "name":
        return {f.parts[0]: Fraction(1)} if isinstance(f, Node) else {None: Fraction(f)}
    parts = sorted((affine(part) for part in f.parts), key=lambda part: set(part) <= {None})
    require(f.kind == "+" or f.kind == "*" and all(set(p) <= {None} for p in parts[1:]), "an index is not affine")
    if f.kind == "*":
        return {x: c * math.prod(part.get(None, 0) for part in parts[1:]) for x, c in parts[0].items()}
    return {x: c for x in set().union(*parts) if (c := Fraction(sum(part.get(x, 0) for part in parts)))}


def integer(f: Any) -> int:
    require(isinstance(f, Fraction) and f.denominator == 1, "expected an integer")
    return int(f)


class Reader:
    """Gives a text its meaning on a polygon, or with `vertices` None on one of any number of sides."""

    def __init__(self, vertices: list[Any] | None, parameters: Iterable[str], is_regular: bool = False) -> None:
        self.vertices, self.is_regular, self.depth = vertices, is_regular, 0
        self.function = self.geometry if vertices is None else cache(self.geometry)
        self.parameters = [name.removesuffix("]") for name in ("u", "v", *parameters)]
        self.sides = node("name", "n") if vertices is None else Fraction(len(vertices))

    def indexed(self, name: str, index: Any) -> Any:
        if self.vertices is not None:
            i = integer(index) % len(self.vertices)
            return self.vertices[i]["xy".index(name)] if name in ("x", "y") else node("name", f"{name}[{i}]")
        terms = affine(index)
        offset, _ = integer(terms.pop(None, Fraction(0))), integer(terms.pop("n", Fraction(0)))
        (((word, level), slope),) = terms.items() or [(("counter", 0), Fraction(1))]
        require(word == "counter" and slope == 1, "an index is not a counter plus an integer")
        return node("name", (level, name, offset))

    def round(self, kind: str, body: Callable[[Any], Any], ends: list[Any]) -> Any:
        first, last = ends or [Fraction(0), minus(self.sides, 1)]
        span = affine(minus(last, first))
        count = integer(span.pop(None, Fraction(0))) + 1
        if not span:
            return node("+" if kind == "sum" else "*", *(body(node("+", first, k)) for k in range(count)))
        self.depth += 1
        whole = node(kind, self.depth, body(node("name", ("counter", self.depth))))
        self.depth -= 1
        # A term that is left out must be one of the others, on the polygon turned.
        is_closed = not any(isinstance(x, tuple) for x in names(whole, False))
        require(span == {"n": 1} and (count == 0 or -2 <= count < 0 and is_closed), "a range is not all sides")
        for k in range(-count):
            whole = (minus if kind == "sum" else over)(whole, body(node("+", last, k + 1)))
        return whole

    def geometry(self, name: str, i: Any) -> Any:
        def vertex(i: Any, step: int) -> list[Any]:
            return [self.indexed(c, node("+", i, step)) for c in "xy"]

        def side(i: Any, step: int) -> Any:
            return area(vertex(i, step - 1), vertex(i, step), POINT)

        def corner(i: Any, step: int) -> Any:
            return area(vertex(i, step - 1), vertex(i, step), vertex(i, step + 1))

        def weight(i: Any) -> Any:
            areas = [corner(i, 0), corner(i, 1)] if name == "l" and not self.is_regular else [corner(i, 0)]
            if self.vertices is None:
                return over(node("*", *areas), node("*", side(i, 0), side(i, 1)))
            return node("*", *areas, *(side(i, k) for k in range(2, len(self.vertices))))

        if name == "L":
            return over(side(i, 0), corner(i, 0))
        if name == "s":
            before, after = node("*", side(i, -1), corner(i, 0)), node("*", side(i, 1), corner(i, -1))
            return over(before, node("+", before, after))
        if name == "h":
            return minus(1, node("+", self.function("lambda", minus(i, 1)), self.function("lambda", i)))
        require(name in ("l", "lambda", "λ"), f"{name} is unknown")
        return over(weight(i), self.round("sum", weight, []))

    def turns(self, angle: Any) -> Fraction:
        terms = affine(angle)
        require(all(x == "pi" or c == 0 for x, c in terms.items()), "an angle is not a multiple of pi")
        return terms.get("pi", Fraction(0)) / 2

    def built_in(self, name: str, a: list[Any]) -> Any:
        if name in self.parameters or name in ("x[", "y["):
            return self.indexed(name[:-1], *a) if a else node("name", name)
        if name.endswith("["):
            return self.function(name[:-1], *a)
        if name == "sqrt(":
            # The real part of a quadratic Gauss sum of length m = 0 or 1 mod 4 is the root of m.
            factors = flint.fmpz(a[0].numerator * a[0].denominator).factor()
            m, whole = math.prod(int(p) for p, e in factors if e % 2), math.prod(int(p) ** (e // 2) for p, e in factors)
            require(a[0] >= 0, "a negative number has no root")
            scale = 1 if m % 4 == 1 else 2
            gauss = node("+", *(cosine(Fraction(k * k, m * scale**2)) for k in range(m * scale**2)))
            return node("*", gauss, Fraction(whole * (a[0] > 0), scale * a[0].denominator))
        if name in ("B(", "binom("):
            d, j = integer(a[0]), integer(a[1])
            powers = [node("^", t, e) for x in a[2:] for t, e in ((x, j), (minus(1, x), d - j)) if 0 <= j <= d]
            return node("*", math.comb(d, j) if j >= 0 else 0, *powers)
        functions: dict[str, Callable[..., Any]] = {
            "n": lambda: self.sides,
            "pi": lambda: node("name", "pi"),
            "π": lambda: node("name", "pi"),
            "cos(": lambda x: cosine(self.turns(x)),
            "sin(": lambda x: sine(self.turns(x)),
            "tan(": lambda x: over(sine(self.turns(x)), cosine(self.turns(x))),
            "diff(": lambda f, x: derivative(f, node("name", *x.parts)),
            "at(": at,
            "min(": min,
            "max(": max,
            "floor(": lambda x: Fraction(math.floor(x)),
            "mod(": lambda x, m: Fraction(integer(x) % integer(m)),
            "factorial(": lambda k: Fraction(math.factorial(integer(k))),
        }
        return functions[name](*a)

    def value(self, tree: Tree, scope: dict[str, Any]) -> Any:
        """A comparison gives its relation and the difference of its sides."""
        match tree:
            case ("number", number):
                return number
            case ("+" | "*" as kind, operands):
                inverse: Any = (lambda x: minus(0, x)) if kind == "+" else (lambda x: over(1, x))
                return node(
                    kind,
                    *(
                        inverse(self.value(x, scope)) if is_inverse else self.value(x, scope)
                        for is_inverse, x in operands
                    ),
                )
            case ("^", base, exponent):
                return node("^", self.value(base, scope), integer(self.value(exponent, scope)))
            case ("let", name, parameters, body, rest):

                def call(*values: Any) -> Any:
                    return self.value(
                        body, scope | {p: (lambda x=x: x) for p, x in zip(parameters, values, strict=True)}
                    )

                return self.value(rest, scope | {name: cache(call)})
            case ("name", name, arguments) if name in scope:
                return scope[name](*(self.value(x, scope) for x in arguments))
            case ("name", "if(", [condition, then, otherwise]):
                return self.value(then if self.holds(condition, scope) else otherwise, scope)
            case ("name", "sum(" | "prod(" as name, [(_, counter, []), *ends, body]):
                ends = [self.value(end, scope) for end in ends]
                return self.round(name[:-1], lambda i: self.value(body, scope | {counter: lambda: i}), ends)
            case ("name", name, arguments):
                return self.built_in(name, [self.value(x, scope) for x in arguments])
        return tree[0], minus(self.value(tree[1], scope), self.value(tree[2], scope))

    def holds(self, tree: Tree, scope: dict[str, Any]) -> bool:
        if tree[0] in ("and", "or"):
            return (all if tree[0] == "and" else any)(self.holds(part, scope) for _, part in tree[1])
        relation, difference = self.value(tree, scope)
        return (difference > 0) - (difference < 0) in RELATIONS[relation]


class Ring:
    """Rational functions over Q(θ), as products of powers of polynomials, the atoms."""

    def __init__(self, conductor: int, variables: int, factors: bool = False) -> None:
        self.context = flint.fmpq_mpoly_ctx.get(("x", 1 + variables), "lex")
        theta, *self.x = self.context.gens()
        self.conductor, self.factors, self.one = conductor, factors, self.context.constant(1)
        self.modulus = flint.fmpq_poly(flint.fmpz_poly.cos_minpoly(conductor))
        self.minimal = self.lifted(self.modulus)
        self.theta = theta % self.minimal
        self.atoms: list[Poly] = []

    def lifted(self, number: Any) -> Poly:
        return self.context.from_dict({(k,) + (0,) * len(self.x): c for k, c in enumerate(number.coeffs())})

    def raised(self, number: Any, exponent: int) -> Any:
        require(number != 0 or exponent >= 0, "the statement divides by zero")
        return (number.xgcd(self.modulus)[1] if exponent < 0 else number) ** abs(exponent) % self.modulus

    def last(self, p: Poly) -> Any:
        """The coefficient of the lowest monomial."""
        lowest = min((m[1:] for m in p.monoms()), default=None)
        return flint.fmpq_poly([p[k, *lowest] for k in range(self.modulus.degree())] if lowest is not None else 0)

    def of(self, p: Poly) -> Factored:
        p = p * self.one % self.minimal
        if not any(degree > 0 for degree in p.degrees()[1:]):
            return self.last(p), {}
        scale, factors = p.factor() if self.factors else (1, [(p, 1)])
        if len(p) <= 500 and not self.factors:
            # A short polynomial loses its variables and ends in 1, so that its multiples are one atom.
            lowest, scale = p.term_content().monoms()[0][1:], self.last(p)
            rest = p / self.context.term(1, (0, *lowest)) * self.lifted(self.raised(scale, -1)) % self.minimal
            factors = [(q, e) for q, e in [(rest, 1), *zip(self.x, lowest, strict=True)] if e and q != 1]
        self.atoms += [atom for atom, _ in factors if atom not in self.atoms]
        return ONE * scale, {self.atoms.index(atom): int(e) for atom, e in factors}

    def product(self, factors: Iterable[tuple[Factored, int]]) -> Factored:
        scale, powers = ONE, dict[int, int]()
        for (c, own), exponent in factors:
            scale = scale * self.raised(c, exponent) % self.modulus
            powers |= {atom: powers.get(atom, 0) + e * exponent for atom, e in own.items()}
        return scale, {atom: e for atom, e in powers.items() if e and scale != 0}

    def expanded(self, f: Factored, sense: int = 1) -> Poly:
        """The numerator, or with sense -1 the denominator. The two shortest factors are multiplied first."""
        parts = [self.lifted(f[0] if sense > 0 else ONE)]
        parts += [self.atoms[atom] for atom, e in f[1].items() for _ in range(e * sense)]
        while len(parts := sorted(parts, key=len)) > 1:
            parts[:2] = [parts[0] * parts[1] % self.minimal]
        return parts[0]

    def sum(self, terms: list[Factored]) -> Factored:
        terms = [term for term in terms if term[0] != 0]
        if len(terms) < 2:
            return terms[0] if terms else self.of(0)
        pair = [self.sum(terms[: len(terms) // 2]), self.sum(terms[len(terms) // 2 :])]
        common = ONE, {atom: min(f[1].get(atom, 0) for f in pair) for atom in pair[0][1] | pair[1][1]}
        rest = sum(self.expanded(self.product([(f, 1), (common, -1)])) for f in pair)
        return self.product([(self.of(rest), 1), (common, 1)])

    def cosine(self, turns: Fraction) -> Poly:
        if self.conductor % 2 and turns.denominator % 4 == 2:
            return -self.cosine(turns + Fraction(1, 2))
        if self.conductor % turns.denominator:
            raise LargerField(turns.denominator)
        before, here = self.theta / 2, self.one
        for _ in range(int(turns % 1 * self.conductor)):
            before, here = here, (self.theta * here - before) % self.minimal
        return here

    def evaluator(
        self, values: dict[Any, Factored], total: Callable[..., Factored] | None = None
    ) -> Callable[[Any], Factored]:
        @cache
        def value(f: Any) -> Factored:
            if not isinstance(f, Node):
                return ONE * flint.fmpq(f.numerator, f.denominator), {}
            if f.kind in ("name", "cos"):
                return values[f.parts[0]] if f.kind == "name" else self.of(self.cosine(f.parts[0]))
            if total and f.kind in ("sum", "prod"):
                return total(f.kind, f.parts[0], value(f.parts[1]))
            if f.kind == "+":
                return self.sum([value(part) for part in f.parts])
            require(f.kind in ("^", "*"), "a sum over all sides needs their number")
            if f.kind == "^":
                return self.product([(value(f.parts[0]), f.parts[1])])
            return self.product((value(part), 1) for part in f.parts)

        return value

    def number_sign(self, number: Any, bits: int = 256) -> int:
        """From intervals that are made narrow enough."""
        flint.ctx.prec = bits + number.numer().height_bits()
        ball = flint.arb_poly(number.numer())(2 * flint.arb.cos_pi_fmpq(flint.fmpq(2, self.conductor)))
        return (ball > 0) - (ball < 0) if number == 0 or ball > 0 or ball < 0 else self.number_sign(number, 2 * bits)

    def bernstein_signs(self, p: Poly) -> dict[tuple[int, ...], int]:
        """Up to positive factors, the coefficients on the unit cube are those of (x + 1)^d p(1/(x + 1)), reversed."""

        def rows(terms: Iterable[Any], degree: int) -> Iterable[Any]:
            grouped: dict[Tree, list[Any]] = defaultdict(lambda: [0] * (degree + 1))
            for m, c in terms:
                grouped[m[:-1]][m[-1]] = c
            return grouped.items()

        # Each round changes the last variable and moves it to the front, which leaves θ last.
        terms, shift = list(p.terms()), flint.fmpq_poly([1, 1])
        for d in map(int, reversed(p.degrees()[1:])):
            shifted = ((m, flint.fmpq_poly(row[::-1])(shift).coeffs()) for m, row in rows(terms, d))
            terms = [((d - k, *m), c) for m, row in shifted for k, c in enumerate(row) if c]
        return {m: self.number_sign(flint.fmpq_poly(row)) for m, row in rows(terms, self.modulus.degree() - 1)}

    def sign(self, f: Factored) -> int:
        """The sign of a function that must be constant."""
        above, below = self.expanded((ONE, f[1])), self.expanded(f, -1)
        ratio = self.last(above) * self.raised(self.last(below), -1) % self.modulus
        require(above == below * self.lifted(ratio) % self.minimal, "the factors do not multiply to the difference")
        return self.number_sign(f[0] * ratio % self.modulus)


def check_cuts(ring: Ring, p: Poly, cuts: list[Any], outside: Poly | None) -> None:
    """That p >= 0 on the unit cube; given `outside`, also that p > 0 wherever that is not 0."""
    queue = deque([[p] if outside is None else [p, outside]])
    for kind, *details in cuts:
        piece = queue.popleft()
        if kind == "leaf":
            forms = [(q.degrees()[1:], ring.bernstein_signs(q)) for q in piece]
            require(-1 not in forms[0][1].values(), "a Bernstein coefficient is negative")
            ends = ([None, 0, 1] if any(degrees[k] for degrees, _ in forms) else [None] for k in range(len(ring.x)))
            for face in itertools.product(*ends) if piece[1:] else ():
                own, other = (
                    any(
                        all(end is None or e == end * d for end, e, d in zip(face, m, degrees, strict=True))
                        for m in signs
                    )
                    for degrees, signs in forms
                )
                require(own or not other, "a factor has a zero in the region")
            continue
        # Either cut leaves parts that together cover the piece.
        maps: Iterable[Any] = itertools.product(
            *([x / 2, (x + 1) / 2] if k in details[0] else [x] for k, x in enumerate(ring.x))
        )
        if kind != "halves":
            s, t, *others = ring.x
            maps = (
                [1 - x if end else x for x, end in zip(pair, details[0], strict=True)] + others
                for pair in ((s, s * t), (s * t, s))
            )
        queue.extend([q.compose(ring.context.gen(0), *values) for q in piece] for values in maps)
    require(not queue, "the pieces do not cover the region")


class Check:
    def __init__(self, certificate: dict[str, Any], conductor: int) -> None:
        require(certificate["format"] == "polypatch-certificate/1", "the format is unknown")
        self.given, self.conductor, self.grounds = certificate, conductor, certificate["grounds"]
        self.tree, self.polygon, self.side = (
            parse(certificate["statement"]),
            certificate["polygon"],
            certificate["side"],
        )
        self.declared: dict[str, list[Any]] = {}
        for text in certificate["parameters"]:
            name, _, ends = text.partition("=")
            require(
                re.fullmatch(r"[^\W\d]\w*(\[\])?", name) and name not in ("u", "v", "n", "pi", "π", "x[]", "y[]"),
                "a parameter is misnamed",
            )
            self.declared[name] = [Fraction(end) if end else None for end in (ends or "..").split("..")]
        self.numbers = Ring(conductor, 0)
        self.number_of = self.numbers.evaluator({})

    def number(self, coefficients: list[str]) -> Any:
        theta = node("*", 2, cosine(Fraction(1, self.given["conductor"])))
        return node(
            "+", *(node("*", Fraction(c), node("^", theta, k)) for k, c in enumerate(coefficients) if Fraction(c))
        )

    def sign(self, f: Any) -> int:
        return self.numbers.sign(self.number_of(f))

    def vertices(self, polygon: dict[str, Any] | None) -> list[Any]:
        half, kind = Fraction(1, 2), polygon and polygon["kind"]
        if not polygon or kind in ("inscribed", "affine") and polygon["sides"] == 4:
            return [[Fraction(x), Fraction(y)] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        if kind == "vertices":
            p = [[self.number(x), self.number(y)] for x, y in polygon["vertices"]]
            turns = (area(p[i - 1], p[i], p[(i + k) % len(p)]) for i in range(len(p)) for k in range(1, len(p) - 1))
            require(len(p) >= 3 and all(self.sign(turn) > 0 for turn in turns), "the polygon is not convex")
            return p
        n = polygon["sides"]
        require(kind in ("inscribed", "affine") and n >= 3, "the polygon is unknown")
        # sin(kα)/sin(α) is a sum of cosines, which keeps the field small.
        heights = [node("+", *(cosine(Fraction(k - 1 - 2 * j, n)) for j in range(k))) for k in range(n)]
        unit = sine(Fraction(1, n)) if kind == "inscribed" else over(1, heights[(n + 1) // 4])
        return [
            [node("+", half, node("*", half, c)) for c in (cosine(Fraction(k, n)), node("*", unit, heights[k]))]
            for k in range(n)
        ]

    def read(self, vertices: list[Any]) -> tuple[str, Any, dict[str, list[Any]]]:
        """The relation, what it says is not negative or zero, and the range of each variable after u and v."""
        relation, difference = Reader(vertices if self.polygon else [], self.declared).value(self.tree, {})
        ranges = {name: ends for name, ends in self.declared.items() if "[" not in name}
        ranges |= {
            f"{name[:-1]}{i}]": ends
            for name, ends in self.declared.items()
            if "[" in name
            for i in range(len(vertices))
        }
        return relation.replace("<", ">"), minus(0, difference) if "<" in relation else difference, ranges

    def witness(self) -> None:
        p = self.vertices(self.grounds["polygon"] or self.polygon)
        if self.grounds["polygon"]:
            require(self.polygon["sides"] in ("any", len(p)), "the witness has other sides")
            p = p if self.polygon["kind"] == "convex" else self.vertices(self.polygon | {"sides": len(p)})
        relation, difference, ranges = self.read(p)
        place = dict(
            zip(["u", "v", *ranges], map(self.number, self.grounds["point"] + self.grounds["values"]), strict=True)
        )
        for i in range(len(p)):
            allowed = (
                [0] if self.side is not None and i == self.side % len(p) else [1] if self.given["interior"] else [0, 1]
            )
            require(
                self.sign(area([place["u"], place["v"]], p[i - 1], p[i])) in allowed, "the point is outside the region"
            )
        for name, ends in ranges.items():
            require(
                all(
                    end is None or self.sign(minus(place[name], end)) != wrong
                    for end, wrong in zip(ends, (-1, 1), strict=True)
                ),
                f"{name} is out of range",
            )
        value = self.numbers.evaluator({name: self.number_of(x) for name, x in place.items()})(difference)
        require(self.numbers.sign(value) not in RELATIONS[relation], "the statement holds at the witness")

    def on_side(self, f: Any, vertex: Callable[[int], Any]) -> Any:
        ends = zip(vertex(self.side - 1), vertex(self.side), strict=True) if self.side is not None else ()
        return at(f, *[node("+", a, node("*", U, minus(b, a))) for a, b in ends] or POINT)

    def expansion(self) -> None:
        is_any = self.polygon and self.polygon["kind"] == "convex"
        n = self.polygon["sides"] if is_any else 0
        p = [[node("name", f"{c} {i}") for c in "xy"] for i in range(n)] if is_any else self.vertices(self.polygon)
        relation, difference, ranges = self.read(p)
        ring = Ring(self.conductor, 2 + len(ranges) + 2 * n)
        values = dict(zip(["u", "v", *ranges], ring.x, strict=False))
        values |= {
            name: flint.fmpq(str(low)) for name, (low, high) in ranges.items() if low == high and low is not None
        }
        # Vertex i is (u, v) + r_i (1, t_i), which keeps the polynomials short. On a side, two t_i are equal.
        slope, first = 0, 0 if self.side is None else self.side + 1
        for step in range(n):
            reach, rise = ring.x[2 + len(ranges) + 2 * step :][:2]
            slope += rise if self.side is None or step + 1 < n else 0
            values |= {
                f"x {(first + step) % n}": ring.x[0] + reach,
                f"y {(first + step) % n}": ring.x[1] + reach * slope,
            }
        difference = difference if is_any else self.on_side(difference, lambda i: p[i % len(p)])
        is_zero = ring.evaluator({name: ring.of(x) for name, x in values.items()})(difference)[0] == 0
        require(is_zero and relation in ("==", ">="), "the difference of the two sides is not zero")

    def signs(self) -> None:
        p, cells = self.vertices(self.polygon), self.grounds["cells"]
        relation, difference, ranges = self.read(p)
        require(relation in (">=", ">"), "signs prove inequalities only")
        # The quadrilaterals of a vertex, two midpoints and the centre make up the polygon.
        centre = [over(node("+", *(q[c] for q in p)), len(p)) for c in (0, 1)]
        middles = [[over(node("+", p[i - 1][c], p[i][c]), 2) for c in (0, 1)] for i in range(len(p))]
        quads = [[p[i], middles[i], middles[(i + 1) % len(p)], centre] for i in range(len(p))]
        quads = quads if self.side is None else [[p[(self.side + k) % len(p)] for k in (-1, -1, 0, 0)]]
        # An affine map turns a regular polygon, which changes none of its functions but by their indices.
        is_affine = not re.search(r"\b([uvxy]|diff|at)\b", self.given["statement"]) and "[" not in "".join(ranges)
        if is_affine and self.polygon and self.polygon["kind"] != "vertices":
            quads = quads[:1] if self.read(p[1:] + p[:1])[1] is difference else quads
        rays = [[d for d, end in zip((-1, 1), ends, strict=True) if end is None] for ends in ranges.values()]
        cut = [own if any(cell["directions"][k] for cell in cells) else [0] for k, own in enumerate(rays)]
        for corner, *wanted in itertools.product(range(len(quads)), *(own or [0] for own in cut)):
            require(
                any(corner in cell["corners"] and cell["directions"] == wanted for cell in cells),
                "the cells do not cover the region",
            )
        for cell in cells:
            ring = Ring(self.conductor, 2 + len(ranges))
            s, t, *others = ring.x
            outside = (s * t if self.side is None else s * (1 - s)) if self.given["interior"] else ring.one
            values, free = {"u": ring.of(s), "v": ring.of(t)}, list[int]()
            for k, (name, x, d) in enumerate(zip(ranges, others, cell["directions"], strict=True)):
                low, high = (flint.fmpq(str(end or 0)) for end in ranges[name])
                require(d in [0, *rays[k]], "a direction leaves the range")
                above = (low + high) * (1 - x) + d * x if d else x if rays[k] else low + (high - low) * x
                values[name] = ring.product([(ring.of(above), 1), (ring.of(1 - x * abs(d)), -1)])
                outside, free = outside * (1 - x * abs(d)), free + [3 + k] * bool(rays[k] and not d)
            value, factors = ring.evaluator(values), []
            theta = ring.expanded(value(node("*", 2, cosine(Fraction(1, self.given["conductor"])))))
            for factor in cell["factors"] or []:
                terms = {(k, *m): flint.fmpz(c) for m, row in factor["polynomial"] for k, c in enumerate(row)}
                q, e = ring.context.from_dict(terms), integer(Fraction(factor["exponent"]))
                q = (q if theta == ring.theta else q.compose(theta, *ring.x)) % ring.minimal
                require(q != 0 and not any(q.degrees()[k] for k in free), "a factor is zero, or has a free parameter")
                if e % 2 or relation == ">" and e > 0:
                    check_cuts(ring, q, factor["cuts"], outside if relation == ">" and e > 0 else None)
                factors.append((ring.of(q), -e))
            # With positive weights, a rational bilinear map takes the unit square onto a convex quadrilateral.
            weights = [self.number(weight) for weight in cell["weights"]]
            require(all(self.sign(weight) > 0 for weight in weights), "a weight is not positive")
            blends = [
                node("*", w, *pair)
                for w, pair in zip(weights, itertools.product((minus(1, U), U), (minus(1, V), V)), strict=True)
            ]
            for corner in set(cell["corners"]) & set(range(len(quads))):
                point = (
                    node("+", *(node("*", b, q[c]) for b, q in zip(blends, quads[corner], strict=True))) for c in (0, 1)
                )
                u, v = (value(over(x, node("+", *blends))) for x in point)
                rest = ring.product([(ring.evaluator(values | {"u": u, "v": v})(difference), 1), *factors])
                require(ring.sign(rest) in RELATIONS[relation], "the difference of the two sides has the wrong sign")

    def telescoping(self) -> None:
        """Each sum round the polygon is an unknown. That of 1 is n, and that of G(i + 1) - G(i) is 0."""
        require(self.polygon["kind"] in ("convex", "inscribed", "affine"), "the polygons are unknown")
        reader = Reader(None, self.declared, self.polygon["kind"] != "convex")
        relation, difference = reader.value(self.tree, {})
        difference = self.on_side(difference, lambda i: [reader.indexed(c, Fraction(i)) for c in "xy"])
        reader.depth, counter = 1, node("name", ("counter", 1))
        steps = [
            minus(*(reader.value(parse(text), {"i": lambda k=k: node("+", counter, k)}) for k in (1, 0)))
            for text in self.grounds["terms"]
        ]
        used = names(node("+", U, V, reader.sides, difference, *steps), True)
        local = [x for x in used if isinstance(x, tuple) and x[0] != "counter"]
        offsets = [x[2] for x in local] + [0]
        canonical = {(1, x[1], k) for x in local for k in range(min(offsets), max(offsets) - min(offsets) + 1)}
        order = [*sorted({*local, *canonical}), *(x for x in ["n", *reader.parameters] if x in used), *range(100)]
        ring, level_of = (
            Ring(self.conductor, len(order), True),
            [0] + [x[0] if isinstance(x, tuple) else 0 for x in order],
        )
        values = dict(zip(order, ring.x, strict=True))
        # Measured from (u, v), the vertices' weights are free of u and v.
        values |= {
            x: values[x] + values["uv"["xy".index(x[1])]] for x in local if x[1] in ("x", "y") and self.side is None
        }
        unknowns = (ring.of(x) for x in ring.x[-100:])
        points = [[flint.fmpq(random.getrandbits(40)) for _ in level_of] for _ in range(100 + len(steps))]
        samples = cache(lambda atom: [ring.atoms[atom](*point) for point in points])
        known: list[tuple[Factored, Factored]] = [(ring.of(1), ring.of(values["n"]))]
        products: list[tuple[Factored, Factored]] = []

        def used_by(atom: int) -> set[int]:
            return {k for k, degree in enumerate(ring.atoms[atom].degrees()) if degree}

        def at_level_1(f: Factored, level: int, shift: int = 0) -> Factored:
            gens = (
                ring.x[order.index((1, x[1], x[2] + shift))]
                if isinstance(x, tuple) and x[0] == level and (1, x[1], x[2] + shift) in order
                else g
                for x, g in zip(order, ring.x, strict=True)
            )
            images = [ring.context.gen(0), *gens]
            require(all(level_of[k] in (0, level) for atom in f[1] for k in used_by(atom)), "a term has two counters")
            return ring.product(
                [((f[0], {}), 1), *((ring.of(ring.atoms[atom].compose(*images)), e) for atom, e in f[1].items())]
            )

        def scaled(f: Factored, c: Any) -> Factored:
            return ring.product([(f, 1), ((ONE * c, {}), 1)])

        def sum_of(term: Factored) -> Factored:
            # Samples suggest a relation, which then is expanded.
            columns = [f for f, _ in known] + [term]
            rows = [
                [math.prod((samples(a)[k] ** e for a, e in f[1].items()), start=f[0](points[k][0])) for f in columns]
                for k in range(len(columns) + 2)
            ]
            reduced, rank = flint.fmpq_mat(rows).rref()
            multiples = [(next(k for k, c in enumerate(row) if c), row[-1]) for row in reduced.tolist()[:rank]]
            if (
                multiples[-1][0] < len(known)
                and ring.sum([term, *(scaled(known[k][0], -c) for k, c in multiples)])[0] == 0
            ):
                return ring.sum([scaled(known[k][1], c) for k, c in multiples])
            known.append((term, next(unknowns)))
            return known[-1][1]

        def total(kind: str, level: int, f: Factored) -> Factored:
            own = {atom: e for atom, e in f[1].items() if any(level_of[k] == level for k in used_by(atom))}
            if kind == "prod":
                indices: list[Any] = [order[k - 1] for atom in own for k in used_by(atom) if level_of[k] == level]
                f = at_level_1(f, level, -min((x[2] for x in indices), default=0))
                products.extend([] if any(f == other for other, _ in products) else [(f, next(unknowns))])
                return next(unknown for other, unknown in products if f == other)
            below = ONE, {atom: e for atom, e in own.items() if e < 0}
            inner = {k for k, own_level in enumerate(level_of) if own_level == level}.union(
                [0], *map(used_by, below[1])
            )
            parts: dict[Tree, dict[Tree, Any]] = {}
            for m, c in ring.expanded((ONE, own)).terms():
                inside, outer = (
                    tuple(e * ((k in inner) == wanted) for k, e in enumerate(m)) for wanted in (True, False)
                )
                parts.setdefault(outer, {})[inside] = c
            sums = (
                (
                    ring.of(ring.context.from_dict({outer: 1})),
                    sum_of(at_level_1(ring.product([(ring.of(ring.context.from_dict(part)), 1), (below, 1)]), level)),
                )
                for outer, part in parts.items()
            )
            return ring.product(
                [(f, 1), ((ONE, own), -1), (ring.sum([ring.product([(a, 1), (b, 1)]) for a, b in sums]), 1)]
            )

        value = ring.evaluator({x: ring.of(p) for x, p in values.items()}, total)
        known += [(value(step), ring.of(0)) for step in steps]
        require(
            relation in ("==", ">=", "<=") and value(difference)[0] == 0, "the difference of the two sides is not zero"
        )


def verified(certificate: dict[str, Any]) -> str:
    conductor, kind = int(certificate["conductor"]), certificate["grounds"]["kind"]
    require(kind in ("witness", "expansion", "signs", "telescoping") and conductor > 0, "the grounds are unknown")
    while True:
        try:
            getattr(Check(certificate, conductor), kind)()
            break
        except LargerField as needed:
            conductor = math.lcm(conductor, needed.args[0])
    setting = {
        key: certificate[key]
        for key in ("polygon", "parameters", "side", "interior")
        if certificate[key] or certificate[key] == 0 and key == "side"
    }
    lines = [f"  {key}: {json.dumps(value)}" for key, value in setting.items()]
    lines += [f"  numbers are coefficients of 1, t, t^2, ... for t = 2cos(2pi/{certificate['conductor']})"] * (
        "vertices" in str(setting)
    )
    return "\n".join(
        [f"verified by {kind}: {'refuted' if kind == 'witness' else 'proved'}", f"  {certificate['statement']}", *lines]
    )


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    sys.set_int_max_str_digits(0)
    try:
        require(len(sys.argv) == 2, "usage: python checker.py CERTIFICATE.json")
        with open(sys.argv[1], encoding="utf-8") as file:
            sys.stdout.buffer.write((verified(json.load(file)) + "\n").encode())
    except json.JSONDecodeError as fault:
        sys.exit(f"rejected: the file is not JSON: {fault}")
    except (OSError, ValueError) as fault:
        sys.exit(f"rejected: {fault}")
    except KeyError as fault:
        sys.exit(f"rejected: {fault} is missing or unknown")
    except Exception as fault:  # noqa: BLE001  Whatever goes wrong, nothing has been verified.
        sys.exit(f"rejected: this is no certificate that can be checked ({fault})")
