# Checks a certificate on its own, with python-flint: python checker.py CERTIFICATE.json
"""The statement is read from its text, and the polygon and all polynomials are rebuilt from that.

Whatever else a certificate holds is a hint, which is verified before it is used. A statement is
meant wherever it is defined. Exit status 0 means that what is printed has been verified.

The parts, in order: the file, the statement's syntax, formulas, the statement's meaning, scheme
files, exact arithmetic, the region, the grounds of statements, the claims about sides, and the report.
"""

import itertools
import json
import math
import random
import re
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

import flint


class Rejected(Exception):
    """The certificate has not been verified, for the cause given."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


# The file. A shape is a function that returns a JSON value as the checker uses it, or rejects it.

Shape = Callable[[Any], Any]
Certificate = dict[str, Any]
Range = tuple[Fraction | None, Fraction | None]
INDEXED = ("x", "y", "L", "l", "lambda", "λ", "s", "h")
RATIONAL = "-?[0-9]+(?:/[1-9][0-9]*)?"


def typed(value: Any, kind: type, wanted: str) -> Any:
    # To isinstance, false would be the integer 0.
    require(type(value) is kind, f"expected {wanted}")
    return value


def whole(low: float = -math.inf, high: float = math.inf) -> Shape:
    def read(value: Any) -> Any:
        require(low <= typed(value, int, "an integer") <= high, f"expected an integer from {low} to {high}")
        return value

    return read


def string(pattern: str, wanted: str, convert: Shape = str) -> Shape:
    matches = re.compile(pattern, re.DOTALL).fullmatch

    def read(value: Any) -> Any:
        require(matches(typed(value, str, wanted)), f"expected {wanted}")
        return convert(value)

    return read


def array(item: Shape) -> Shape:
    return lambda value: [item(x) for x in typed(value, list, "a list")]


def row(*items: Shape) -> Shape:
    def read(value: Any) -> Any:
        require(len(typed(value, list, "a list")) == len(items), f"expected a list of {len(items)}")
        return [item(x) for item, x in zip(items, value, strict=True)]

    return read


def optional(shape: Shape) -> Shape:
    return lambda value: None if value is None else shape(value)


def record(**fields: Shape) -> Shape:
    def read(value: Any) -> Any:
        for key in [*typed(value, dict, "an object"), *fields]:
            require(key in fields, f"the key '{key}' is unknown here")
            require(key in value, f"'{key}' is missing")
        for key, shape in fields.items():
            try:
                value[key] = shape(value[key])
            except Rejected as cause:
                raise Rejected(f"{key}: {cause}") from None
        return value

    return read


def by_kind(**kinds: dict[str, Shape]) -> Shape:
    def read(value: Any) -> Any:
        kind = typed(value, dict, "an object").get("kind")
        require(kind in list(kinds), f"expected one of the kinds {', '.join(kinds)}")
        return record(kind=str, **kinds[kind])(value)

    return read


def cut(value: Any) -> Any:
    details = {"leaf": [], "halves": [array(whole(0))], "triangles": [row(whole(0, 1), whole(0, 1))]}
    require(typed(value, list, "a list") and value[0] in list(details), "the kind of a cut is unknown")
    return row(str, *details[value[0]])(value)


def parameters(value: Any) -> dict[str, Range]:
    """The range of each parameter. The name of one that each vertex has ends in `[`."""
    ranges: dict[str, Range] = {}
    for text in array(TEXT)(value):
        parts = re.fullmatch(rf"(\w+)(?:(\[)\])?(?:=(?!\.\.$)({RATIONAL})?\.\.({RATIONAL})?)?", text)
        if not parts or not parts[1][0].isalpha():
            raise Rejected(f"`{text}` is not a parameter such as a, e=0..1 or r[]")
        name, bracket = parts[1], parts[2] or ""
        low, high = (Fraction(end) if end else None for end in (parts[3], parts[4]))
        reserved = INDEXED if bracket else ("u", "v", "n", "pi", "π", "θ", "let")
        require(name not in reserved, f"`{name}` has a meaning already")
        require(name not in ranges and name + "[" not in ranges, f"`{name}` is given twice")
        require(low is None or high is None or low <= high, f"the range of `{name}` is empty")
        ranges[name + bracket] = low, high
    return ranges


TEXT = string("[^\ud800-\udfff]*", "a text")
NUMBER = array(string(RATIONAL, 'a rational number such as "-1/2"', Fraction))
SIDES = {"sides": whole(3, 100)}
SIDES_OR_ANY: dict[str, Shape] = {"sides": lambda value: value if value == "any" else SIDES["sides"](value)}
VERTICES = {"vertices": array(row(NUMBER, NUMBER))}
FACTOR = record(
    polynomial=array(row(array(whole(0, 100_000)), array(string("-?[0-9]+", 'an integer such as "-2"', flint.fmpz)))),
    exponent=whole(-(2**31), 2**31),
    cuts=optional(array(cut)),
)
CELL = record(
    corners=array(whole(0)),
    weights=row(NUMBER, NUMBER, NUMBER, NUMBER),
    directions=array(whole(-1, 1)),
    factors=optional(array(FACTOR)),
)
FORMAT = string("polypatch-certificate/1", "polypatch-certificate/1")
SCHEME = {"lines": array(string("[^\n\ud800-\udfff]*", "a line")), "degree": whole(0, 200), "set": array(TEXT)}
QUOTIENT = row(array(NUMBER), array(NUMBER))
OF_CLAIM = record(
    format=FORMAT,
    claim=string("boundary|g1|g2", "boundary, g1 or g2"),
    scheme=record(**SCHEME),
    polygon=by_kind(inscribed=SIDES, affine=SIDES, vertices=VERTICES),
    conductor=whole(1, 2000),
    grounds=by_kind(
        contact={"factors": array(QUOTIENT)},
        gap={"side": whole(0)},
        turn={"side": whole(0), "factor": QUOTIENT, "at": NUMBER},
    ),
)
OF_STATEMENT = record(
    format=FORMAT,
    statement=TEXT,
    scheme=optional(record(**SCHEME, statement=TEXT)),
    polygon=optional(by_kind(inscribed=SIDES_OR_ANY, affine=SIDES_OR_ANY, convex=SIDES_OR_ANY, vertices=VERTICES)),
    parameters=parameters,
    side=optional(whole()),
    interior=lambda value: typed(value, bool, "true or false"),
    conductor=whole(1, 2000),
    grounds=by_kind(
        expansion={},
        telescoping={"terms": array(TEXT)},
        signs={"cells": array(CELL)},
        witness={
            "polygon": optional(by_kind(inscribed=SIDES, affine=SIDES, vertices=VERTICES)),
            "point": row(NUMBER, NUMBER),
            "values": array(NUMBER),
        },
    ),
)


def load(text: str) -> Certificate:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            require(key not in found, f"the key '{key}' is given twice")
            found[key] = value
        return found

    try:
        given = typed(json.loads(text, object_pairs_hook=without_repeats), dict, "an object")
    except json.JSONDecodeError as fault:
        raise Rejected(f"the file is not JSON: {fault}") from None
    if "claim" in given:
        return {"statement": "0 == 0", "parameters": {}, "side": None, "interior": False, **OF_CLAIM(given)}
    certificate: Certificate = OF_STATEMENT({"scheme": None} | given)
    if certificate["polygon"] is None:
        require(certificate["scheme"] is None, "a scheme needs a polygon")
        require(certificate["side"] is None, "a side needs a polygon")
        require(not any("[" in name for name in certificate["parameters"]), "a vertex's parameter needs a polygon")
    return certificate


# The statement's syntax.


class Term(NamedTuple):
    """A piece of a statement.

    The label of a "number" is its value. That of a "name" ends in its opening bracket, if it has one, because
    each form has its own names. A "sum", "product" or "comparison" is labelled with the signs between its parts,
    and a "let" with the name and the parameters of each part but the last.
    """

    kind: str
    label: Any
    parts: Sequence["Term"] = ()


RELATIONS = {"==": [0], "!=": [-1, 1], ">=": [0, 1], "<=": [-1, 0], ">": [1], "<": [-1]}
CLOSING = {"(": ")", "[": "]"}
SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
SPELLINGS = {
    "-": "\u2212\u2013\u2010\u2011",
    "*": "·×\u22c5\u2217\u2219\u2062",
    "/": "÷\u2215\u2044",
    ">=": "≥\u2a7e\u2267",
    "<=": "≤\u2a7d\u2266",
    "!=": "≠",
    " ": "\t\v\f\r\x85\xa0\xad\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
    + "".join(map(chr, range(0x2000, 0x2010))),
}


def words_of(text: str) -> list[str]:
    """The words of a text, with `·` for the sign that is left out of 2√5."""
    require(not re.search("\r(?!\n)", text), "a carriage return stands alone")
    text = text.translate({ord(c): plain for plain, others in SPELLINGS.items() for c in others})
    text = re.sub("#[^\n]*", "", text).replace("\n", " ")
    require(not re.search(f" [{SUPERSCRIPTS}]", text), "a superscript stands apart from its base")
    # Every letter of Python's is one of the product's. Its other letters are left over, and so are refused.
    letters = "a" + "".join(c for c in set(text) if c.isalpha() and c not in "ⁿⁱ")
    number = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    words = []
    for word in re.finditer(rf"({number})|[{letters}][{letters}0-9_]*|⁻?[{SUPERSCRIPTS[1:]}]+|[=<>!]=|\*\*|[^ ]", text):
        words += [word[0], "·"] if word[1] and text.startswith(("π", "θ", "√"), word.end()) else [word[0]]
    return words


class Parser:
    """Recursive descent, with one method for each level of precedence, from the loosest to the tightest."""

    END = "(the end)"

    def __init__(self, text: str) -> None:
        self.words = deque([*words_of(text), self.END])

    def take(self, *wanted: str) -> str:
        return self.words.popleft() if self.words[0] in wanted else ""

    def expect(self, *words: str) -> None:
        for word in words:
            require(self.take(word), f"expected `{word}`, found `{self.words[0]}`")

    def whole(self) -> tuple[Term, int | None]:
        """The tree, and the N of a closing `with θ = 2cos(2π/N)`."""
        tree, conductor = self.expression(), None
        self.take(";")
        if self.take(",") or self.words[0] == "with":
            self.expect("with", "θ", "=", "2", "cos", "(", "2")
            self.take("·")
            self.expect("π", "/")
            require(re.fullmatch("0*[1-9][0-9]*", self.words[0]), "expected `with θ = 2cos(2π/N)`")
            conductor = int(self.words.popleft())
            self.expect(")")
        require(len(self.words) == 1, f"unexpected `{self.words[0]}`")
        return tree, conductor

    def expression(self) -> Term:
        heads, bodies = [], []
        while self.words[0] == "let" and self.words[1][0].isalpha():
            self.expect("let")
            head, body = self.definition()
            heads.append(head)
            bodies.append(body)
            self.expect(";")
        rest = self.chain("or", ["or"], lambda: self.chain("and", ["and"], self.comparison))
        return Term("let", heads, [*bodies, rest]) if heads else rest

    def definition(self) -> tuple[tuple[str, list[str]], Term]:
        name, opening = self.name(), self.take(*CLOSING)
        own = self.listed(self.name, opening) if opening else []
        require(len(set(own)) == len(own), f"a parameter of `{name}` is named twice")
        self.expect("=")
        return (name + opening, own), self.expression()

    def comparison(self) -> Term:
        return self.chain("comparison", RELATIONS, self.sum)

    def sum(self) -> Term:
        return self.chain("sum", "+-", lambda: self.chain("product", "*/", self.signed))

    def signed(self) -> Term:
        if sign := self.take("+", "-"):
            return Term("minus", None, [self.signed()]) if sign == "-" else self.signed()
        base = self.primary()
        if self.words[0][-1] in SUPERSCRIPTS[1:]:
            exponent = int(self.words.popleft().translate(str.maketrans(SUPERSCRIPTS, "-0123456789")))
            require(self.words[0] not in ("^", "**") and self.words[0][0] not in SUPERSCRIPTS, "two exponents meet")
            return Term("power", None, [base, Term("number", Fraction(exponent))])
        return Term("power", None, [base, self.signed()]) if self.take("^", "**") else base

    def primary(self) -> Term:
        if self.take("("):
            terms = self.listed(self.expression, "(")
            return Term("point", None, terms) if terms[1:] else terms[0]
        if self.take("√"):
            return Term("root", None, [self.primary() if self.words[0] == "(" else self.number("[0-9]")])
        if self.words[0][0].isalpha():
            name, opening = self.name(), self.take(*CLOSING)
            return Term("name", name + opening, self.listed(self.expression, opening) if opening else [])
        number = self.number(r"\.?[0-9]")
        return Term("product", ["*"], [number, self.signed()]) if self.take("·") else number

    def number(self, start: str) -> Term:
        require(re.match(start, self.words[0]), f"unexpected `{self.words[0]}`")
        require(abs(int(self.words[0].lower().partition("e")[2] or 0)) <= 100_000, "a number is too long")
        return Term("number", Fraction(self.words.popleft()))

    def name(self) -> str:
        require(self.words[0][0].isalpha(), f"expected a name, found `{self.words[0]}`")
        return self.words.popleft()

    def chain(self, kind: str, allowed: Iterable[str], operand: Callable[[], Term]) -> Term:
        signs, parts = [], [operand()]
        while sign := self.take(*allowed):
            signs.append(sign)
            parts.append(operand())
        return Term(kind, signs, parts) if signs else parts[0]

    def listed(self, item: Callable[[], Any], opening: str) -> list[Any]:
        items = [item()]
        while self.take(","):
            items.append(item())
        self.expect(CLOSING[opening])
        return items


def is_plain_name(term: Term) -> bool:
    return term.kind == "name" and not term.parts


def unbound(term: Term, bound: set[str]) -> Iterator[str]:
    """The names in a term that neither it nor its surroundings define."""
    if term.kind == "name" and term.label not in bound:
        yield term.label
        if term.label in ("sum(", "prod(", "over(") and is_plain_name(term.parts[0]):
            for end in term.parts[1:-1]:
                yield from unbound(end, bound)
            yield from unbound(term.parts[-1], bound | {term.parts[0].label})
            return
    heads = term.label if term.kind == "let" else []
    for (name, own), body in zip(heads, term.parts, strict=False):
        yield from unbound(body, bound | set(own))
        bound = bound | {name}
    for part in term.parts[len(heads) :]:
        yield from unbound(part, bound)


def written(term: Term, gap: str = " ") -> str:
    """A tree as text, with brackets wherever a reader might group it otherwise. `gap` follows each definition."""

    def operand(part: Term, *loose: str) -> str:
        is_whole = part.kind == "number" and part.label.denominator == 1 and part.label >= 0
        return written(part) if is_whole or part.kind in ("name", "point", *loose) else f"({written(part)})"

    def applied(name: str, arguments: Iterable[str]) -> str:
        return name + ", ".join(arguments) + CLOSING.get(name[-1], "")

    kind, label, parts = term
    if kind == "number":
        return str(label)
    if kind in ("name", "point"):
        return applied(label or "(", (operand(part) if part.kind == "let" else written(part) for part in parts))
    if kind in ("minus", "root"):
        return "-" + operand(parts[0]) if kind == "minus" else f"√({written(parts[0])})"
    if kind == "power":
        return "^".join(map(operand, parts))
    if kind == "let":
        *bodies, rest = (operand(part) if part.kind == "let" else written(part) for part in parts)
        return "".join(f"let {applied(*head)} = {body};{gap}" for head, body in zip(label, bodies, strict=True)) + rest
    if kind == "product":
        text = operand(parts[0], "power", "root")
        for before, sign, part in zip(["", *label], label, parts[1:], strict=False):
            text = (f"({text})" if before == "/" else text) + sign + operand(part, "power", "root")
        return text
    tighter = ["number", "root", "power", "product", *["minus", "sum"] * (kind != "sum")]
    first, *others = (operand(part, *tighter, *["comparison"] * (kind in ("and", "or"))) for part in parts)
    return first + "".join(f" {sign} {other}" for sign, other in zip(label, others, strict=True))


# Formulas.

Formula = Any  # A Node, or a Fraction if it is plainly rational.
Point = Sequence[Formula]


class Node:
    """A "name", the "cos" of some turns, a "+", "*" or "^", or a "sum" or "prod" round a polygon with n open."""

    count = itertools.count()

    def __init__(self, kind: str, *parts: Any) -> None:
        self.kind, self.parts, self.age = kind, parts, next(self.count)


# Formulas that are built alike are one object, so each is worked out once.
shared = cache(Node)


def node(kind: str, *parts: Any) -> Formula:
    """This may lose a divisor, as in 0*(1/u), so the reader keeps those apart."""
    if kind in ("+", "*"):
        join: Any = sum if kind == "+" else math.prod
        constant = Fraction(join(part for part in parts if not isinstance(part, Node)))
        others = sorted((part for part in parts if isinstance(part, Node)), key=lambda part: part.age)
        if not others or kind == "*" and constant == 0:
            return constant
        parts = (*others, constant) if constant != join([]) else (*others,)
        return shared(kind, *parts) if parts[1:] else parts[0]
    if kind == "^" and not isinstance(parts[0], Node):
        base, exponent = Fraction(parts[0]), parts[1]
        require(base != 0 or exponent >= 0, "the statement divides by zero")
        require((max(map(abs, base.as_integer_ratio())).bit_length() - 1) * abs(exponent) <= 10**6, "a power is huge")
        return base**exponent
    return parts[0] if kind == "^" and parts[1] == 1 else shared(kind, *parts)


def minus(a: Formula, b: Formula) -> Formula:
    return node("+", a, node("*", -1, b))


def over(a: Formula, b: Formula) -> Formula:
    return node("*", a, node("^", b, -1))


def area(a: Point, b: Point, c: Point) -> Formula:
    return minus(*(node("*", minus(p[0], a[0]), minus(q[1], a[1])) for p, q in ((b, c), (c, b))))


def bernstein(d: int, j: int, t: Formula) -> Formula:
    return node("*", math.comb(d, j), node("^", t, j), node("^", minus(1, t), d - j))


def cosine(turns: Fraction) -> Formula:
    require(turns.denominator <= 8000, "an angle needs too large a field")
    rational: Any = {1: 1, 2: -1, 3: Fraction(-1, 2), 4: 0, 6: Fraction(1, 2)}.get(turns.denominator)
    return node("cos", turns % 1) if rational is None else Fraction(rational)


def sine(turns: Fraction) -> Formula:
    return cosine(turns - Fraction(1, 4))


def generator(conductor: int) -> Formula:
    return node("*", 2, cosine(Fraction(1, conductor)))


def square_root(x: Fraction) -> Formula:
    """The real part of a quadratic Gauss sum of length m = 0 or 1 mod 4 is the root of m."""
    require(x >= 0, "a negative number has no root")
    factors = flint.fmpz(x.numerator * x.denominator).factor()
    m, rest = math.prod(int(p) for p, e in factors if e % 2), math.prod(int(p) ** (e // 2) for p, e in factors)
    scale = 1 if m % 4 == 1 else 2
    gauss = node("+", *(cosine(Fraction(k * k, m * scale**2)) for k in range(m * scale**2)))
    return node("*", gauss, Fraction(rest * (x > 0), scale * x.denominator))


POINT = U, V = node("name", "u"), node("name", "v")
N, PI = node("name", "n"), node("name", "pi")


def substitution(images: dict[Node, Formula]) -> Callable[[Formula], Formula]:
    """Replaces some nodes, all at once."""

    @cache
    def image(f: Formula) -> Formula:
        if not isinstance(f, Node) or f.kind in ("name", "cos") or f in images:
            return images.get(f, f)
        # A sum could capture a counter in an image, and the weights of the coordinates have poles on the sides.
        require(f.kind not in ("sum", "prod"), "a sum over all sides cannot be taken at a point or on a side")
        return node(f.kind, *map(image, f.parts))

    return image


@cache
def derivative(f: Formula, x: Node) -> Formula:
    if not isinstance(f, Node) or f.kind in ("name", "cos"):
        return Fraction(f is x)
    p, slopes = f.parts, [derivative(part, x) for part in f.parts]
    if f.kind == "^":
        return node("*", p[1], node("^", p[0], p[1] - 1), slopes[0])
    if f.kind == "*":
        return node("+", *(node("*", slope, *p[:k], *p[k + 1 :]) for k, slope in enumerate(slopes)))
    if f.kind == "prod":
        return node("*", f, node("sum", p[0], over(slopes[1], p[1])))
    return node("+", *slopes) if f.kind == "+" else node("sum", p[0], slopes[1])


def nodes(*formulas: Formula) -> list[Node]:
    """All that some formulas are built from, each once."""
    found, waiting = dict[Node, None](), list(formulas)
    while waiting:
        if isinstance(f := waiting.pop(), Node) and f not in found:
            found[f] = None
            waiting += f.parts
    return list(found)


def names(*formulas: Formula) -> list[Any]:
    return [f.parts[0] for f in nodes(*formulas) if f.kind == "name"]


def has_sums(*formulas: Formula) -> bool:
    return any(f.kind in ("sum", "prod") for f in nodes(*formulas))


def conductor_of(*formulas: Formula) -> int:
    """That of a field which holds all the cosines. For an odd m, the fields of m and of 2m are the same."""
    orders = (f.parts[0].denominator for f in nodes(*formulas) if f.kind == "cos")
    return math.lcm(*(m // 2 if m % 4 == 2 else m for m in orders))


class Local(NamedTuple):
    """With n open, the name of x, y or a parameter at a vertex; or, with no letter, of a counter.

    The vertex is `offset` steps from a counter. The level is that counter's depth among the sums, or 0 for none.
    """

    level: int
    letter: str = ""
    offset: int = 0


def is_counter(name: Any) -> bool:
    return isinstance(name, Local) and not name.letter


@cache
def free_levels(f: Formula) -> frozenset[int]:
    if not isinstance(f, Node):
        return frozenset([f.level] if isinstance(f, Local) else [])
    inner = frozenset[int]().union(*map(free_levels, f.parts))
    return inner - {f.parts[0]} if f.kind in ("sum", "prod") else inner


def in_its_names(f: Formula) -> tuple["Ring", "Factored"]:
    ring = Ring(conductor_of(f), len(names(f)))
    return ring, ring.evaluator(dict(zip(names(f), map(ring.of, ring.x), strict=True)))(f)


def affine(f: Formula) -> dict[Any, Fraction]:
    """The coefficient of each name, and of None for the constant, where that is not zero."""
    if not isinstance(f, Node):
        return {None: f} if f else {}
    ring, function = in_its_names(f)
    p, rest = divmod(ring.expanded(function), ring.expanded(function, -1))
    require(rest == 0 and p.total_degree() <= 1 and p.degrees()[0] <= 0, "an index is not affine")
    return {names(f)[m.index(1) - 1] if any(m) else None: Fraction(str(c)) for m, c in p.terms()}


@cache
def settled(f: Formula) -> Formula:
    """The rational number that a formula such as v/v or √2*√2 is equal to, or else the formula."""
    if not isinstance(f, Node) or has_sums(f):
        return f
    ring, function = in_its_names(f)
    number = ring.constant(function)
    return f if number is None or number.degree() > 0 else Fraction(str(number[0]))


def rational(f: Formula) -> Fraction:
    number: Fraction = typed(settled(f), Fraction, "a rational number")
    return number


def constant(f: Formula) -> Formula:
    require(not names(settled(f)) and not has_sums(f), "expected a rational number, or one of cosines")
    return settled(f)


def integer(f: Formula, low: int = -(2**63), high: int = 2**63 - 1) -> int:
    number = settled(f)
    require(isinstance(number, Fraction) and number.denominator == 1, "expected an integer")
    require(low <= number <= high, f"expected an integer from {low} to {high}")
    return int(number)


# The statement's meaning.


class Value(NamedTuple):
    """A formula, with everything that was divided by on the way to it."""

    formula: Formula
    divisors: frozenset[Formula] = frozenset()


class Label(NamedTuple):
    """That of a control point, which is also the name of its blending function's factor. The centre has no entries."""

    entries: tuple[int, ...]


def label_in(f: Formula) -> Label | None:
    return f.parts[0] if isinstance(f, Node) and f.kind == "label" else None


class Binding(NamedTuple):
    """What a name stands for. For a function's parameter, `beside` has the other arguments of the call."""

    value: Callable[..., Value]
    beside: Sequence[Formula] = ()
    label: Label | None = None  # If it is a parameter or a counter that stands for one.


Scope = dict[str, Binding]
FUNCTIONS = "sum prod over diff at B binom factorial cos sin tan sqrt abs if min max floor mod"


def bound_to(f: Formula) -> Binding:
    return Binding(lambda: Value(f), (), label_in(f))


class Geometry:
    """The names of a polygon with these vertices; or, given None, of one whose number of sides is left open."""

    def __init__(self, vertices: Sequence[Point] | None, is_regular: bool) -> None:
        self.vertices, self.is_regular, self.depth = vertices, is_regular, 0
        self.sides = N if vertices is None else Fraction(len(vertices))
        self.side_areas = [self.side(Fraction(i)) for i in range(len(vertices or ()))]
        self.normalisers: dict[str, Formula] = {}

    def indexed(self, letter: str, index: Formula) -> Formula:
        """x, y or a parameter at a vertex."""
        if self.vertices is not None:
            i = integer(index) % len(self.vertices)
            return self.vertices[i]["xy".index(letter)] if letter in ("x", "y") else node("name", f"{letter}[{i}]")
        return node("name", self.place(index)._replace(letter=letter))

    def place(self, index: Formula) -> Local:
        """An index with n open. Multiples of n make no difference to it."""
        terms = affine(index)
        offset, _ = integer(terms.pop(None, Fraction(0)), -100, 100), integer(terms.pop("n", Fraction(0)))
        (counter, slope), *others = terms.items() or [(Local(0), Fraction(1))]
        require(is_counter(counter) and slope == 1 and not others, "an index is not a counter plus an integer")
        return Local(counter.level, "", offset)

    def round(self, kind: str, body: Callable[[Formula], Formula], ends: Sequence[Formula] = ()) -> Formula:
        """The "sum" or "prod" from one end to the other, or over all sides."""
        first, last = ends or [Fraction(0), minus(self.sides, 1)]
        if self.vertices is not None:
            first, last = Fraction(integer(first)), Fraction(integer(last))
        for x, c in affine(first).items():
            require(c.denominator == 1 and (x in (None, "n") or is_counter(x)), "expected an integer")
        span = affine(minus(last, first))
        count = integer(span.pop(None, Fraction(0)), high=200_000) + 1
        if not span:
            return node("+" if kind == "sum" else "*", *(body(node("+", first, k)) for k in range(count)))
        self.depth += 1
        total = node(kind, self.depth, body(node("name", Local(self.depth))))
        self.depth -= 1
        # A term that is left out must be one of the others on the polygon turned, or it might have no value.
        is_nearly_all = count == 0 or count in (-1, -2) and not free_levels(total)
        require(span == {"n": 1} and is_nearly_all, "a range is not all sides")
        for k in range(-count):
            total = (minus if kind == "sum" else over)(total, body(node("+", last, k + 1)))
        return total

    def vertex(self, i: Formula, step: int = 0) -> Point:
        return [self.indexed(letter, node("+", i, step)) for letter in "xy"]

    def side(self, i: Formula, step: int = 0) -> Formula:
        return area(self.vertex(i, step - 1), self.vertex(i, step), POINT)

    def corner(self, i: Formula, step: int = 0) -> Formula:
        # All corners of a regular polygon have one area, and one formula for it lets symmetry be seen.
        i, step = (0, 0) if self.is_regular and self.vertices else (i, step)
        return area(*(self.vertex(i, step + k) for k in (-1, 0, 1)))

    def weight(self, name: str, i: Formula) -> Formula:
        """That of l or lambda. With n open it lacks the product of all sides' areas, which all weights share."""
        corners = [self.corner(i), self.corner(i, 1)] if name == "l" and not self.is_regular else [self.corner(i)]
        if self.vertices is None:
            return over(node("*", *corners), node("*", self.side(i), self.side(i, 1)))
        n = len(self.vertices)
        return node("*", *corners, *(self.side_areas[k % n] for k in range(integer(i) + 2, integer(i) + n)))

    def function(self, name: str, i: Formula) -> Formula:
        """L, s, h, l or lambda."""
        if name == "L":
            return over(self.side(i), self.corner(i))
        if name == "s":
            before, after = node("*", self.side(i, -1), self.corner(i)), node("*", self.side(i, 1), self.corner(i, -1))
            return over(before, node("+", before, after))
        if name == "h":
            return minus(1, node("+", self.function("lambda", minus(i, 1)), self.function("lambda", i)))
        if name not in self.normalisers:
            self.normalisers[name] = self.round("sum", lambda k: self.weight(name, k))
        return over(self.weight(name, i), self.normalisers[name])


@cache
def divisors_in(f: Formula) -> frozenset[Formula]:
    if not isinstance(f, Node):
        return frozenset()
    return frozenset([f.parts[0]] if f.kind == "^" and f.parts[1] < 0 else []).union(*map(divisors_in, f.parts))


class Reader:
    """Works out terms. A scope is never changed, and a definition keeps the one in which it was made."""

    def __init__(self, geometry: Geometry, has_polygon: bool, parameters: Iterable[str]) -> None:
        self.geometry, self.has_polygon, self.variables = geometry, has_polygon, ["u", "v", *parameters]
        self.built_in_names = {"n", "pi", "π", *self.variables}
        self.built_in_names |= {name + "[" for name in INDEXED} | {name + "(" for name in FUNCTIONS.split()}
        self.function = cache(geometry.function)
        self.divisors: set[Formula] = set()
        self.angles = 0
        self.labels: Sequence[Label] = ()

    def statement(self, tree: Term, conductor: int | None, given: Scope | None = None) -> tuple[str, Formula]:
        """One of ==, >= and >, and the difference of the sides that it compares with zero."""
        scope = (given or {}) | ({"θ": bound_to(generator(conductor))} if conductor else {})
        if tree.kind == "let":
            scope, tree = self.define(tree, scope), tree.parts[-1]
        is_statement = tree.kind == "comparison" and len(tree.label) == 1 and tree.label != ["!="]
        require(is_statement, "a statement needs exactly one of ==, >=, <=, > and <")
        left, right = (self.formula(side, scope) for side in tree.parts)
        return tree.label[0].replace("<", ">"), minus(right, left) if "<" in tree.label[0] else minus(left, right)

    def apart(self, term: Term, scope: Scope) -> Value:
        """A term's value, whose divisors do not count until it is used."""
        outer, self.divisors = self.divisors, set()
        value = Value(self.formula(term, scope), frozenset(self.divisors))
        self.divisors = outer
        return value

    def use(self, value: Value) -> Formula:
        self.divisors |= value.divisors
        return value.formula

    def power(self, base: Formula, exponent: int) -> Formula:
        self.divisors.update([base] if exponent < 0 else [])
        return node("^", base, exponent)

    def define(self, term: Term, scope: Scope) -> Scope:
        ahead = [name for name, _ in term.label]
        for k, ((name, own), body) in enumerate(zip(term.label, term.parts, strict=False)):
            for used in set(unbound(body, scope.keys() | own)) - self.built_in_names:
                require(used not in ahead[k:], f"`{used.rstrip('([')}` is used before its definition")
            scope = scope | {name: self.definition(name, own, body, scope)}
        return scope

    def definition(self, name: str, own: list[str], body: Term, scope: Scope) -> Binding:
        @cache
        def call(is_in_angle: bool, *arguments: Value) -> Value:
            require(len(arguments) == len(own), f"`{name[:-1]}` has the wrong number of arguments")
            unread = dict(enumerate(arguments))

            def parameter(k: int) -> Binding:
                others = [other.formula for j, other in enumerate(arguments) if j != k]
                return Binding(lambda: unread.pop(k, arguments[k]), others, label_in(arguments[k].formula))

            value = self.apart(body, scope | {x: parameter(k) for k, x in enumerate(own)})
            # The divisors of an argument count where it is read, or else here.
            return Value(value.formula, value.divisors.union(*(x.divisors for x in unread.values())))

        # Only an angle may hold pi, so what was found in one must not be remembered outside.
        return Binding(lambda *arguments: call(self.angles > 0, *arguments))

    def formula(self, term: Term, scope: Scope) -> Formula:
        kind, label, parts = term
        if kind == "number":
            return label
        if kind == "let":
            return self.formula(parts[-1], self.define(term, scope))
        if kind == "name" and label[-1] == "[" and (own := scope.get(label[:-1], bound_to(0)).label):
            require(own.entries and len(parts) == 1 and label not in scope, f"`{label[:-1]}` has no such entry")
            return Fraction(own.entries[integer(self.formula(parts[0], scope)) % len(own.entries)])
        if kind == "name" and label in scope:
            return self.use(scope[label].value(*(self.apart(part, scope) for part in parts)))
        if kind == "name":
            return self.built_in(label, parts, scope)
        require(kind in ("sum", "minus", "product", "power", "root"), "a comparison or a point stands for a number")
        first, *others = (self.formula(part, scope) for part in parts)
        if kind == "sum":
            return node("+", first, *(minus(0, x) if s == "-" else x for s, x in zip(label, others, strict=True)))
        if kind == "product":
            return node("*", first, *(self.power(x, -1) if s == "/" else x for s, x in zip(label, others, strict=True)))
        if kind == "power":
            return self.power(first, integer(others[0], -100_000, 100_000))
        return minus(0, first) if kind == "minus" else square_root(rational(first))

    def holds(self, term: Term, scope: Scope) -> bool:
        """A condition is worked out from the left, and only as far as is needed."""
        if term.kind in ("and", "or"):
            return (all if term.kind == "and" else any)(self.holds(part, scope) for part in term.parts)
        require(term.kind == "comparison", "expected a condition")
        links = itertools.pairwise(constant(self.formula(part, scope)) for part in term.parts)
        return all(sign_of(minus(a, b)) in RELATIONS[sign] for sign, (a, b) in zip(term.label, links, strict=True))

    def built_in(self, name: str, arguments: Sequence[Term], scope: Scope) -> Formula:
        """The names that work out their arguments in a way of their own come first."""
        require(name in self.built_in_names, f"`{name.rstrip('([')}` is unknown")
        match name, arguments:
            case "if(", [condition, then, otherwise]:
                return self.formula(then if self.holds(condition, scope) else otherwise, scope)
            case "sum(" | "prod(", [counter, *range_, body] if is_plain_name(counter) and len(range_) in (0, 2):
                require(range_ or self.has_polygon, "a sum or product over all sides needs a polygon")
                ends = [self.formula(end, scope) for end in range_]
                return self.geometry.round(
                    name[:-1], lambda i: self.formula(body, scope | {counter.label: bound_to(i)}), ends
                )
            case "over(", [counter, body] if is_plain_name(counter) and self.labels:
                scopes = (scope | {counter.label: bound_to(node("label", own))} for own in self.labels)
                return node("+", *(self.formula(body, own) for own in scopes))
            case "at(", [body, u, v]:
                moved = substitution({U: self.formula(u, scope), V: self.formula(v, scope)})
                value = self.apart(body, scope)
                return self.use(Value(moved(value.formula), frozenset(map(moved, value.divisors))))
            case "diff(", [body, variable]:
                require(is_plain_name(variable) and variable.label in self.variables, "diff needs u, v or a parameter")
                x, beside = node("name", variable.label), scope.get(variable.label, bound_to(0)).beside
                require(
                    self.formula(variable, scope) is x and x not in nodes(*beside), "the variable of diff is hidden"
                )
                return derivative(self.formula(body, scope), x)
            case "cos(" | "sin(" | "tan(", [angle]:
                self.angles += 1
                turns = settled(over(self.formula(angle, scope), node("*", 2, PI)))
                self.angles -= 1
                require(isinstance(turns, Fraction), "an angle is not a rational multiple of pi")
                if name == "tan(":
                    return over(sine(turns), cosine(turns))
                return cosine(turns) if name == "cos(" else sine(turns)
        return self.applied(name, [self.formula(argument, scope) for argument in arguments])

    def applied(self, name: str, arguments: list[Formula]) -> Formula:
        match name, arguments:
            case "pi" | "π", []:
                require(self.angles, "pi may stand only in an angle")
                return PI
            case _, [] if name != "n":
                return node("name", name)
            case "n", []:
                require(self.has_polygon, "`n` needs a polygon")
                return self.geometry.sides
            case _, [index] if name.endswith("["):
                require(self.has_polygon, f"`{name[:-1]}` needs a polygon")
                if name in ("x[", "y[", *self.variables):
                    return self.geometry.indexed(name[:-1], index)
                f = self.function(name[:-1], settled(index))
                return self.use(Value(f, divisors_in(f)))
            case "binom(", [top, k]:
                return Fraction(math.comb(integer(top, 0, 2000), integer(k) if integer(k) >= 0 else 2001))
            case "B(", [degree, k, t]:
                d, j = integer(degree, 0, 2000), integer(k)
                return bernstein(d, j, t) if 0 <= j <= d else Fraction(0)
            case "factorial(", [k]:
                return Fraction(math.factorial(integer(k, 0, 2000)))
            case "sqrt(", [x]:
                return square_root(rational(x))
            case "min(" | "max(", [_, _, *_]:
                sense = 1 if name == "max(" else -1
                return reduce(lambda a, b: a if sense * sign_of(minus(constant(a), constant(b))) > 0 else b, arguments)
            case "abs(", [x]:
                return node("*", sign_of(constant(x)), x)
            case "floor(", [x]:
                return Fraction(math.floor(rational(x)))
            case "mod(", [x, modulus]:
                return Fraction(integer(x) % integer(modulus, 1))
        raise Rejected(f"`{name[:-1]}` cannot take these arguments")


# Scheme files.


TITLE = re.compile(r'''^(\s*title\s*)"[^"]*"''')
SETTING = re.compile(r"(\w+) = ([^#\n]*)")


def declarations(lines: list[str]) -> Iterator[tuple[str, Any]]:
    """Each keyword with its term. A line that is indented further than the least continues the one before."""
    lines = [line for line in (TITLE.sub(r"\1 text", line) for line in lines) if words_of(line)]
    indents = [len(line) - len(line.lstrip()) for line in lines]
    starts = [k for k, indent in enumerate(indents) if k == 0 or indent == min(indents[1:])]
    for start, end in itertools.pairwise([*starts, len(lines)]):
        # The two stops of a range must not be read as part of a number.
        parser = Parser("\n".join(lines[start:end]).replace("..", " … "))
        keyword = parser.name()
        if keyword in ("title", "net", "domain"):
            term: Any = parser.name()
        elif keyword in ("param", "let"):
            head, body = parser.definition()
            term = Term("let", [head], [body, Term("number", Fraction(0))])
        else:
            require(keyword in ("points", "require", "middle", "surface"), f"`{keyword}` declares nothing")
            term = points(parser) if keyword == "points" else parser.expression()
        parser.take(";")
        require(len(parser.words) == 1, f"unexpected `{parser.words[0]}`")
        yield keyword, term


def points(parser: Parser) -> tuple[list[Term], list[tuple[str, Term, Term]], Term | None]:
    """The entries of a label, each counter with its two ends, and any condition."""
    entries, ranges = [], list[tuple[str, Term, Term]]()
    if not parser.take("centre", "center"):
        parser.expect("[")
        entries = parser.listed(parser.expression, "[")
    while parser.take("," if ranges else "for"):
        counter = parser.name()
        parser.expect("in")
        first = parser.sum()
        parser.expect("…")
        ranges.append((counter, first, parser.sum()))
    return entries, ranges, parser.expression() if parser.take("if") else None


class Scheme:
    """A scheme file on one polygon: its labels, its rows, and the blending function of each label."""

    def __init__(self, given: dict[str, Any], geometry: Geometry, left_open: Collection[str]) -> None:
        self.n, self.d, self.reader = integer(geometry.sides), given["degree"], Reader(geometry, True, [])
        centre, terms = bound_to(node("label", Label(()))), list(declarations(given["lines"]))
        self.names = {"d": bound_to(Fraction(self.d)), "centre": centre, "center": centre}
        require(not {*self.names, "blend["} & {*left_open}, "a parameter has one of the scheme's names")
        scopes = [self.parameters([term for keyword, term in terms if keyword == "param"], given["set"], left_open)]
        for keyword, term in terms:
            scopes.append(self.reader.define(term, scopes[-1]) if keyword == "let" else scopes[-1])
        # A line sees the definitions above it, and those below it whose names have no other meaning.
        self.last, self.lines = scopes[-1], defaultdict[str, list[Any]](list)
        below = {name: own for name, own in self.last.items() if name not in self.reader.built_in_names}
        for (keyword, term), above in zip(terms, scopes, strict=False):
            self.lines[keyword].append((term, below | above))
        require(len(self.lines["net"]) == len(self.lines["surface"]) == 1, "a scheme has one `net` and one `surface`")
        self.net, self.rows = self.lines["net"][0][0], 0
        require(all(self.reader.holds(*line) for line in self.lines["require"]), "a `require` line is not met")
        used = {x for keyword, term in terms if keyword in ("param", "let", "surface") for x in unbound(term, set())}
        self.labels = self.reader.labels = self.listed(bool(used & {"centre", "center"}))
        self.known = set(self.labels)
        surface, self.divisors = self.reader.apart(*self.lines["surface"][0])
        factors = {label: node("name", label) for label in self.labels}
        self.blends = {label: derivative(surface, factor) for label, factor in factors.items()}
        is_linear = not any(isinstance(x, Label) for x in names(*self.blends.values(), *self.divisors))
        require(is_linear and substitution(dict.fromkeys(factors.values(), 0))(surface) == 0, "a surface is not linear")

    def parameters(self, terms: list[Term], settings: list[str], left_open: Collection[str]) -> Scope:
        """They hold in the whole file. A family always has its defaults."""
        scope, declared = self.names | {"P[": Binding(self.point)}, [term.label[0][0] for term in terms]
        values = {own[1]: own[2] for own in map(SETTING.fullmatch, settings) if own}
        require(len(values) == len(settings) and values.keys() <= {*declared}, "something is set that is no `param`")
        require(len({*declared}) == len(declared), "a `param` is declared twice")
        for name, term in zip(declared, terms, strict=True):
            if name in left_open and "[" not in name:
                require(name not in values, "a `param` is both set and left open")
                scope = scope | {name: bound_to(node("name", name))}
            elif name in values:
                tree, conductor = Parser(values[name]).whole()
                theta = {"θ": bound_to(generator(conductor))} if conductor else {}
                scope = scope | {name: bound_to(constant(self.reader.formula(tree, theta)))}
            else:
                scope = self.reader.define(term, scope)
        return scope

    def listed(self, names_centre: bool) -> list[Label]:
        n, d = self.n, self.d
        require((self.net == "labels") == bool(self.lines["points"]), "`points` goes with `net labels`")
        if self.net == "labels":
            labels = [label for line in self.lines["points"] for label in self.declared(*line)]
            require(len(set(labels)) == len(labels), "a label is declared twice")
            return labels
        if self.net == "simplex":
            require(math.comb(n + d, d) < 10**6, "the net is too large")
            return [Label(tuple(map(x.count, range(n)))) for x in itertools.combinations_with_replacement(range(n), d)]
        require(self.net in ("ribbons", "layers") and d > (self.net == "ribbons"), "there is no such net")
        self.rows = 2 if self.net == "ribbons" else (d + 1) // 2
        has_centre = self.net == "layers" or d == 2 or names_centre
        labels = [Label((i, j, k)) for k in range(self.rows) for i in range(n) for j in range(k, d - k)]
        return labels + [Label(())] * has_centre

    def declared(self, line: Any, scope: Scope) -> Iterator[Label]:
        """The labels of a `points` line."""
        (entries, ranges, condition), scopes = line, [scope]
        for counter, *ends in ranges:
            spans = [[integer(self.reader.formula(end, own), -(10**4), 10**4) for end in ends] for own in scopes]
            pairs = zip(scopes, spans, strict=True)
            scopes = [own | {counter: bound_to(Fraction(k))} for own, (a, b) in pairs for k in range(a, b + 1)]
        for own in scopes:
            if condition is None or self.reader.holds(condition, own):
                yield Label(tuple(integer(self.reader.formula(entry, own), 0) for entry in entries))

    def shared(self, i: int, j: int, k: int) -> Label:
        """Near a corner two sides have the same points."""
        if 2 * j == 2 * k == self.d:
            return Label(())
        if j < k:
            return self.shared(i - 1, self.d - k, j)
        return self.shared(i + 1, k, self.d - j) if j >= self.d - k else Label((i % self.n, j, k))

    def label(self, *indices: Value) -> Label:
        self.reader.divisors.update(*(index.divisors for index in indices))
        label = (len(indices) == 1 and label_in(indices[0].formula)) or Label(tuple(integer(x[0]) for x in indices))
        if self.rows and len(label.entries) == 3:
            i, j, k = label.entries
            require(0 <= j <= self.d and 0 <= k < self.rows, "a label is outside the net")
            label = self.shared(i, j, k)
        require(label in self.known, "a label is outside the net")
        return label

    def point(self, *indices: Value) -> Value:
        return Value(node("name", self.label(*indices)))

    def for_statements(self) -> Scope:
        """A blending function is undefined where it divides by zero, or a part of the file that was dropped does."""
        dropped = self.divisors.difference(*map(divisors_in, self.blends.values()))

        def blend(*indices: Value) -> Value:
            f = self.blends[self.label(*indices)]
            return Value(f, divisors_in(f) | dropped)

        return self.names | {"blend[": Binding(blend)}

    def row(self, side: int, k: int) -> list[Label]:
        """The points of row k along a side, from its start."""
        d, n = self.d, self.n
        if self.net == "labels" and "row(" in self.last:
            points = [self.last["row("].value(*(Value(Fraction(x)) for x in (side, j, k)))[0] for j in range(d + 1)]
            require(all(isinstance(f, Node) and f.parts[0] in self.known for f in points), "`row` gives no point")
            return [f.parts[0] for f in points]
        if self.net == "simplex" and k == 0:
            return [Label(tuple({(side - 1) % n: d - j, side: j}.get(i, 0) for i in range(n))) for j in range(d + 1)]
        require(k < self.rows or 2 * k == d == 2 * self.rows and Label(()) in self.known, "the net has too few rows")
        return [self.shared(side, j, k) for j in range(d + 1)]


# Exact arithmetic.

Poly = Any  # A flint.fmpq_mpoly, whose generator 0 is θ = 2cos(2π/N).
Factored = tuple[Any, dict[int, int]]  # A polynomial in θ alone, and the exponents of a ring's atoms.
Evaluator = Callable[[Formula], Factored]
Monomial = tuple[int, ...]
ONE = flint.fmpq_poly(1)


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
        require(self.conductor % turns.denominator == 0, "a cosine lies outside the field")
        before, here = self.theta / 2, self.one
        for _ in range(int(turns % 1 * self.conductor)):
            before, here = here, (self.theta * here - before) % self.minimal
        return here

    def evaluator(self, values: dict[Any, Factored], total: Callable[..., Factored] | None = None) -> Evaluator:
        """Works out formulas, given the value of each name, and a `total` for any sums round the polygon."""

        @cache
        def value(f: Formula) -> Factored:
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

    def bernstein_signs(self, p: Poly) -> dict[Monomial, int]:
        """Up to positive factors, the coefficients on the unit cube are those of (x + 1)^d p(1/(x + 1)), reversed."""

        def rows(terms: Iterable[Any], degree: int) -> Iterable[Any]:
            grouped: dict[Monomial, list[Any]] = defaultdict(lambda: [0] * (degree + 1))
            for m, c in terms:
                grouped[m[:-1]][m[-1]] = c
            return grouped.items()

        # Each round changes the last variable and moves it to the front, which leaves θ last.
        terms, shift = list(p.terms()), flint.fmpq_poly([1, 1])
        for d in map(int, reversed(p.degrees()[1:])):
            shifted = ((m, flint.fmpq_poly(row[::-1])(shift).coeffs()) for m, row in rows(terms, d))
            terms = [((d - k, *m), c) for m, row in shifted for k, c in enumerate(row) if c]
        return {m: self.number_sign(flint.fmpq_poly(row)) for m, row in rows(terms, self.modulus.degree() - 1)}

    def constant(self, f: Factored) -> Any:
        """The number that a function is equal to, or None if it varies."""
        above, below = self.expanded((ONE, f[1])), self.expanded(f, -1)
        ratio = self.last(above) * self.raised(self.last(below), -1) % self.modulus
        return f[0] * ratio % self.modulus if above == below * self.lifted(ratio) % self.minimal else None

    def sign(self, f: Factored) -> int:
        number = self.constant(f)
        require(number is not None, "the factors do not multiply to the difference")
        return self.number_sign(number)


@cache
def numbers(conductor: int) -> tuple[Ring, Evaluator]:
    ring = Ring(conductor, 0)
    return ring, ring.evaluator({})


def sign_of(number: Formula) -> int:
    if not isinstance(number, Node):
        return int(number > 0) - int(number < 0)
    ring, value = numbers(conductor_of(number))
    return ring.number_sign(value(number)[0])


# The region.


class Claim:
    """A certificate, with its statement as a tree."""

    def __init__(self, certificate: Certificate) -> None:
        self.name, self.scheme = certificate.get("claim", ""), certificate["scheme"]
        self.tree, self.theta = Parser((certificate | (self.scheme or {}))["statement"]).whole()
        self.polygon, self.side, self.interior = (certificate[key] for key in ("polygon", "side", "interior"))
        self.parameters: dict[str, Range] = certificate["parameters"]
        self.conductor, self.grounds = certificate["conductor"], certificate["grounds"]
        self.kind = self.polygon["kind"] if self.polygon else None
        self.is_regular = self.kind in ("inscribed", "affine")

    def number(self, coefficients: list[Fraction]) -> Formula:
        degree = numbers(self.conductor)[0].modulus.degree()
        require(1 <= len(coefficients) <= degree, "a number has too few or too many coefficients")
        return node("+", *(node("*", c, node("^", generator(self.conductor), k)) for k, c in enumerate(coefficients)))

    def vertices(self, polygon: dict[str, Any] | None) -> list[Point]:
        """Those of every convex polygon are names."""
        if polygon and polygon["kind"] == "vertices":
            p: list[Point] = [[self.number(x), self.number(y)] for x, y in polygon["vertices"]]
            turns = (area(p[i - 1], p[i], p[(i + k) % len(p)]) for i in range(len(p)) for k in range(1, len(p) - 1))
            require(len(p) >= 3 and all(sign_of(x) > 0 for x in turns), "the polygon is not convex, or is clockwise")
            return p
        kind, n = (polygon["kind"], polygon["sides"]) if polygon else ("inscribed", 4)
        require(n != "any", "these grounds need a number of sides")
        if kind == "convex":
            return [[node("name", f"{letter}[{i}]") for letter in "xy"] for i in range(n)]
        if n == 4:
            return [[Fraction(x), Fraction(y)] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        # sin(kα)/sin(α) is a sum of cosines, which keeps the field small.
        heights = [node("+", *(cosine(Fraction(k - 1 - 2 * j, n)) for j in range(k))) for k in range(n)]
        unit = sine(Fraction(1, n)) if kind == "inscribed" else over(1, heights[(n + 1) // 4])
        return [
            [over(node("+", 1, c), 2) for c in (cosine(Fraction(k, n)), node("*", unit, heights[k]))] for k in range(n)
        ]

    def ranges(self, sides: int) -> dict[str, Range]:
        """The variables after u and v are the plain parameters, and then those of the vertices."""
        given = self.parameters.items()
        plain = {name: ends for name, ends in given if "[" not in name}
        return plain | {f"{name}{i}]": ends for name, ends in given if "[" in name for i in range(sides)}

    def along_side(self, geometry: Geometry) -> Point:
        """The point of the side at which u is the share of the way along it."""
        ends = zip(geometry.vertex(self.side, -1), geometry.vertex(self.side), strict=True)
        return [node("+", a, node("*", U, minus(b, a))) for a, b in ends]


# A divisor in an angle may hold pi. As that is transcendental, any value that leaves the divisor nonzero proves it so.
STAND_IN = {"pi": (ONE * flint.fmpq(314159265358979, 10**14), dict[int, int]())}


class Case:
    """A claim, read on its polygon, or on those of its polygons that have some number of sides."""

    def __init__(self, claim: Claim, sides: int | None = None) -> None:
        self.claim, self.p = claim, claim.vertices(claim.polygon | {"sides": sides} if sides else claim.polygon)
        self.geometry = Geometry(self.p, claim.is_regular)
        reader = Reader(self.geometry, claim.polygon is not None, claim.parameters)
        self.scheme = scheme = claim.scheme and Scheme(claim.scheme, self.geometry, claim.parameters)
        reader.labels = scheme.labels if scheme else ()
        given = scheme.for_statements() if scheme else {}
        self.relation, self.difference = reader.statement(claim.tree, claim.theta, given)
        self.divisors = reader.divisors
        self.conductor = conductor_of(self.difference, *self.divisors, *itertools.chain(*self.p))
        self.ranges = claim.ranges(len(self.p))
        self.dimension = 2 + len(self.ranges) + 2 * len(self.p) * (claim.kind == "convex")

    def throughout(self, ring: Ring, variables: Sequence[Poly]) -> Evaluator:
        """A formula is zero in these variables just if it is zero all over the region."""
        side, n, free = self.claim.side, len(self.p), iter(variables)
        values = {name: next(free) for name in ("u", "v", *self.ranges)}
        values |= {x: flint.fmpq(str(low)) for x, (low, high) in self.ranges.items() if low == high is not None}
        if self.claim.kind == "convex":
            # Vertex i is (u, v) + r_i (1, t_i), which keeps the polynomials short. On a side, two t_i are equal.
            slope, first = 0, 0 if side is None else side + 1
            for step in range(n):
                reach, rise, i = next(free), next(free), (first + step) % n
                slope += rise if side is None or step + 1 < n else 0
                values |= {f"x[{i}]": values["u"] + reach, f"y[{i}]": values["v"] + reach * slope}
        factored = {name: ring.of(x) for name, x in values.items()} | STAND_IN
        if self.claim.kind != "convex" and side is not None:
            u, v = map(ring.evaluator(factored), self.claim.along_side(self.geometry))
            factored |= {"u": u, "v": v}
        return ring.evaluator(factored)

    def check_divisors(self) -> None:
        """A statement that is defined nowhere would hold in vain."""
        # One value that is not zero spares the expansion. A zero decides nothing.
        source = random.Random(0)
        sample = self.throughout(Ring(self.conductor, 0), [source.getrandbits(20) for _ in range(self.dimension)])
        with suppress(Rejected):
            if all(sample(divisor)[0] != 0 for divisor in self.divisors):
                return
        ring = Ring(self.conductor, self.dimension)
        value = self.throughout(ring, ring.x)
        require(all(value(divisor)[0] != 0 for divisor in self.divisors), "the statement divides by zero")

    def is_symmetric(self) -> bool:
        """Whether the difference is seen to be the same after the affine map that turns a regular polygon.

        That map takes each side's area to the next one's. Any other use of u or v leaves another formula.
        """
        areas, images = self.geometry.side_areas, {U: node("name", "turned u"), V: node("name", "turned v")}
        images |= dict(itertools.pairwise([*areas, areas[0]]))
        return self.claim.is_regular and substitution(images)(self.difference) is self.difference


# The four kinds of grounds of a statement.


def witness(claim: Claim) -> None:
    """The statement is defined and false at one point of the region."""
    grounds = claim.grounds
    p = claim.vertices(grounds["polygon"] or claim.polygon)
    require(grounds["polygon"] or claim.kind != "convex", "the witness has no polygon")
    case = Case(claim, len(p) if claim.polygon and claim.polygon.get("sides") == "any" else None)
    require(len(case.p) == len(p), "the witness has other sides")
    require(len(grounds["values"]) == len(case.ranges), "the witness has too few or too many values")
    place = dict(zip(["u", "v", *case.ranges], map(claim.number, grounds["point"] + grounds["values"]), strict=True))
    for asked, given in zip(itertools.chain(*case.p), itertools.chain(*p), strict=True):
        if claim.kind == "convex":
            place[asked.parts[0]] = given
        else:
            require(sign_of(minus(asked, given)) == 0, "the witness is on another polygon")
    for i in range(len(p)):
        allowed = [0] if claim.side is not None and i == claim.side % len(p) else [1] if claim.interior else [0, 1]
        require(sign_of(area([place["u"], place["v"]], p[i - 1], p[i])) in allowed, "the point is outside the region")
    for name, (low, high) in case.ranges.items():
        require(low is None or sign_of(minus(place[name], low)) >= 0, f"`{name}` is out of range")
        require(high is None or sign_of(minus(high, place[name])) >= 0, f"`{name}` is out of range")
    ring, number = numbers(math.lcm(case.conductor, conductor_of(*place.values())))
    value = ring.evaluator({name: number(x) for name, x in place.items()} | STAND_IN)
    require(all(value(divisor)[0] != 0 for divisor in case.divisors), "the statement divides by zero")
    require(ring.sign(value(case.difference)) not in RELATIONS[case.relation], "the statement holds at the witness")


def expansion(claim: Claim) -> None:
    """The two sides are the same rational function."""
    case = Case(claim)
    case.check_divisors()
    ring = Ring(case.conductor, case.dimension)
    is_zero = case.relation != ">" and case.throughout(ring, ring.x)(case.difference)[0] == 0
    require(is_zero, "the difference of the two sides is not zero, or the inequality is strict")


def signs(claim: Claim) -> None:
    """Cells cover the region. On each, the difference is a product of powers that are not negative."""
    require(claim.kind != "convex", "signs prove nothing of every polygon")
    case, cells = Case(claim), claim.grounds["cells"]
    require(case.relation != "==", "signs prove inequalities only")
    case.check_divisors()
    # The quadrilaterals of a vertex, two midpoints and the centre make up the polygon.
    p, n = case.p, len(case.p)
    centre = [over(node("+", *(q[c] for q in p)), n) for c in (0, 1)]
    middles = [[over(node("+", p[i - 1][c], p[i][c]), 2) for c in (0, 1)] for i in range(n)]
    quads = [[p[i], middles[i], middles[(i + 1) % n], centre] for i in range(n)]
    quads = quads if claim.side is None else [[p[(claim.side + k) % n] for k in (-1, -1, 0, 0)]]
    # An unbounded range is one or two half-lines, unless no cell depends on the parameter.
    rays = [[d for d, end in zip((-1, 1), ends, strict=True) if end is None] for ends in case.ranges.values()]
    for cell in cells:
        require(len(cell["directions"]) == len(rays), "a cell has too few or too many directions")
        require(all(d in [0, *own] for d, own in zip(cell["directions"], rays, strict=True)), "a direction is wrong")
    needed = [own if any(cell["directions"][k] for cell in cells) else [0] for k, own in enumerate(rays)]
    covered = {(corner, *cell["directions"]) for cell in cells for corner in cell["corners"]}
    require(covered.issuperset(itertools.product(range(len(quads)), *needed)), "the cells do not cover the region")
    require(all(corner < n for corner, *_ in covered), "a cell is at a corner that the polygon lacks")
    is_symmetric = case.is_symmetric()
    for cell in cells:
        own = [quad for corner, quad in enumerate(quads) if corner in cell["corners"]]
        require(own, "a cell is at no corner")
        check_cell(case, cell, own[:1] if is_symmetric else own)


def check_cell(case: Case, cell: dict[str, Any], quads: list[list[Point]]) -> None:
    """The working variables fill the unit cube: s and t for the point, and one for each parameter."""
    claim, is_strict = case.claim, case.relation == ">"
    ring = Ring(math.lcm(case.conductor, claim.conductor), 2 + len(case.ranges))
    s, t, *others = ring.x
    # This is zero only at points that the region leaves out: on its boundary, or at infinity.
    outside = (s * t if claim.side is None else s * (1 - s)) if claim.interior else ring.one
    values, free = {"u": ring.of(s), "v": ring.of(t)}, list[int]()
    for k, ((name, ends), x, d) in enumerate(zip(case.ranges.items(), others, cell["directions"], strict=True)):
        low, high = (flint.fmpq(str(end or 0)) for end in ends)
        if d:
            # A half-line starts at the range's only end, or at 0 if it has none.
            values[name] = ring.product([(ring.of((low + high) * (1 - x) + d * x), 1), (ring.of(1 - x), -1)])
            outside *= 1 - x
        elif None in ends:
            # The factors must not have this variable, so the difference is the same for all real values of it.
            values[name] = ring.of(x)
            free.append(3 + k)
        else:
            values[name] = ring.of(low + (high - low) * x)
    value, factors = ring.evaluator(values), []
    theta = ring.expanded(value(generator(claim.conductor)))
    for factor in cell["factors"] or []:
        monomials, e = {tuple(m) for m, _ in factor["polynomial"]}, factor["exponent"]
        is_sound = len(monomials) == len(factor["polynomial"]) and all(len(m) == len(ring.x) for m in monomials)
        require(is_sound, "a factor has a term twice, or the wrong number of variables")
        q = ring.context.from_dict({(k, *m): c for m, own in factor["polynomial"] for k, c in enumerate(own)})
        q = (q if theta == ring.theta else q.compose(theta, *ring.x)) % ring.minimal
        require(q != 0 and not any(q.degrees()[k] for k in free), "a factor is zero, or has a free parameter")
        # Where the statement is defined, the difference can be zero only if a factor of its numerator is.
        if e % 2 or is_strict and e > 0:
            check_cuts(ring, q, factor["cuts"] or [], outside if is_strict and e > 0 else None)
        factors.append((ring.of(q), -e))
    # With positive weights, a rational bilinear map takes the unit square onto a convex quadrilateral.
    weights = [claim.number(weight) for weight in cell["weights"]]
    require(all(sign_of(weight) > 0 for weight in weights), "a weight is not positive")
    pairs = itertools.product((minus(1, U), U), (minus(1, V), V))
    blends = [node("*", weight, *pair) for weight, pair in zip(weights, pairs, strict=True)]
    for quad in quads:
        point = (node("+", *(node("*", b, q[c]) for b, q in zip(blends, quad, strict=True))) for c in (0, 1))
        u, v = (value(over(x, node("+", *blends))) for x in point)
        rest = ring.product([(ring.evaluator(values | {"u": u, "v": v})(case.difference), 1), *factors])
        require(ring.sign(rest) in RELATIONS[case.relation], "the difference of the two sides has the wrong sign")


def check_cuts(ring: Ring, p: Poly, cuts: list[Any], outside: Poly | None) -> None:
    """That p >= 0 on the unit cube; given `outside`, also that p > 0 wherever that is not 0."""
    queue = deque([[p] if outside is None else [p, outside]])
    for kind, *details in cuts:
        require(queue, "there are more cuts than pieces")
        piece = queue.popleft()
        if kind == "leaf":
            forms = [(q.degrees()[1:], ring.bernstein_signs(q)) for q in piece]
            require(-1 not in forms[0][1].values(), "a Bernstein coefficient is negative")
            # Inside a face of the cube, p is positive if one of that face's coefficients is.
            ends = ([None, 0, 1] if any(degrees[k] for degrees, _ in forms) else [None] for k in range(len(ring.x)))
            for face in itertools.product(*ends) if piece[1:] else ():
                own, other = (
                    any(
                        all(end is None or e == end * d for end, e, d in zip(face, m, degrees, strict=True))
                        for m in nonzero
                    )
                    for degrees, nonzero in forms
                )
                require(own or not other, "a factor has a zero in the region")
            continue
        # Either cut leaves parts that together cover the piece.
        maps: Iterable[Any]
        if kind == "halves":
            require(all(k < len(ring.x) for k in details[0]), "a cut halves a variable that the cell lacks")
            maps = itertools.product(*([x / 2, (x + 1) / 2] if k in details[0] else [x] for k, x in enumerate(ring.x)))
        else:
            s, t, *others = ring.x
            maps = (
                [1 - x if end else x for x, end in zip(pair, details[0], strict=True)] + others
                for pair in ((s, s * t), (s * t, s))
            )
        queue.extend([q.compose(ring.context.gen(0), *values) for q in piece] for values in maps)
    require(not queue, "the pieces do not cover the region")


def telescoping(claim: Claim) -> None:
    """The two sides are the same rational function of the vertices and of the sums round the polygon."""
    require(claim.kind in ("convex", "inscribed", "affine"), "telescoping needs a kind of polygon")
    # The statement must also have a meaning with its sums written out, which the smallest polygons show.
    for sides in range(3, 7) if claim.polygon["sides"] == "any" else [None]:
        Case(claim, sides).check_divisors()
    geometry = Geometry(None, claim.is_regular)
    reader = Reader(geometry, True, claim.parameters)
    relation, difference = reader.statement(claim.tree, claim.theta)
    if claim.side is not None:
        difference = substitution(dict(zip(POINT, claim.along_side(geometry), strict=True)))(difference)
    steps, geometry.depth = [], 1
    for text in claim.grounds["terms"]:
        tree, conductor = Parser(text).whole()
        scope = {"θ": bound_to(generator(conductor))} if conductor else {}
        after, here = (node("+", node("name", Local(1)), k) for k in (1, 0))
        steps.append(minus(*(reader.formula(tree, scope | {"i": bound_to(i)}) for i in (after, here))))
    require(not has_sums(*steps), "a telescoping term has a sum over all sides")
    is_zero = relation != ">" and Sums(difference, steps, claim.side is None).value(difference)[0] == 0
    require(is_zero, "the difference of the two sides is not zero, or the inequality is strict")


class Sums:
    """Each sum or product round the polygon is an unknown. The sum of 1 is n, and that of G(i + 1) - G(i) is 0.

    Vertices at different offsets are independent variables, though on a small polygon some are the same, and G
    may then have no value. Going round that polygon several times is a limit of larger ones. The statement's own
    summands are continuous there, so each linear relation between their sums still holds.
    """

    UNKNOWNS = 100

    def __init__(self, difference: Formula, steps: list[Formula], is_centred: bool) -> None:
        used = names(U, V, N, difference, *steps)
        local = {x for x in used if isinstance(x, Local)}
        require(not any(map(is_counter, used)), "a counter is used as a number")
        # Summands are compared at level 1, where there must be room to shift their lowest offset to 0.
        offsets = [0, *(x.offset for x in local)]
        local |= {Local(1, x.letter, k) for x in local for k in range(min(offsets), max(offsets) - min(offsets) + 1)}
        self.order: list[Any] = [*sorted(local), *sorted(x for x in used if x not in local)]
        self.ring = ring = Ring(conductor_of(difference, *steps), len(self.order) + self.UNKNOWNS, True)
        self.levels = [0, *(x.level if x in local else 0 for x in self.order), *[0] * self.UNKNOWNS]
        self.unknowns = ring.x[len(self.order) :]
        values = dict(zip(self.order, ring.x, strict=False))
        # Measured from (u, v), the vertices' weights are free of u and v.
        origin = {"x": values["u"], "y": values["v"]} if is_centred else {}
        values |= {x: values[x] + origin.get(x.letter, 0) for x in local}
        source, count = random.Random(0), self.UNKNOWNS + len(steps) + 4
        self.points = [[flint.fmpq(source.getrandbits(40)) for _ in self.levels] for _ in range(count)]
        self.samples = cache(lambda atom: [ring.atoms[atom](*point) for point in self.points])
        self.value = ring.evaluator({x: ring.of(p) for x, p in values.items()}, self.total)
        self.sums = [(ring.of(1), self.value(N)), *((self.value(step), ring.of(0)) for step in steps)]
        self.products: list[tuple[Factored, Factored]] = []

    def unknown(self) -> Factored:
        require(self.unknowns, "there are too many different sums")
        return self.ring.of(self.unknowns.pop(0))

    def used_by(self, atom: int) -> set[int]:
        return {k for k, degree in enumerate(self.ring.atoms[atom].degrees()) if degree}

    def at_level_1(self, f: Factored, level: int, shift: int = 0) -> Factored:
        ring, used = self.ring, set[int]().union(*map(self.used_by, f[1]))
        require(all(self.levels[k] in (0, level) for k in used), "a term has two counters")
        images = list(ring.context.gens())
        for k in used:
            if self.levels[k]:
                x = self.order[k - 1]
                images[k] = ring.x[self.order.index(Local(1, x.letter, x.offset + shift))]
        return ring.product([((f[0], {}), 1), *((ring.of(ring.atoms[a].compose(*images)), e) for a, e in f[1].items())])

    def sum_of(self, term: Factored) -> Factored:
        """Samples suggest how a term is made of the earlier ones, and expanding that decides."""
        ring, columns = self.ring, [f for f, _ in self.sums] + [term]
        rows = [
            [math.prod((self.samples(a)[k] ** e for a, e in f[1].items()), start=f[0](point[0])) for f in columns]
            for k, point in enumerate(self.points[: len(columns) + 2])
        ]
        reduced, rank = flint.fmpq_mat(rows).rref()
        multiples = {next(k for k, c in enumerate(own) if c): own[-1] for own in reduced.tolist()[:rank]}

        def combined(part: int, sign: int) -> list[Factored]:
            return [ring.product([(self.sums[k][part], 1), (ring.of(sign * c), 1)]) for k, c in multiples.items()]

        if len(self.sums) not in multiples and ring.sum([term, *combined(0, -1)])[0] == 0:
            return ring.sum(combined(1, 1))
        self.sums.append((term, self.unknown()))
        return self.sums[-1][1]

    def total(self, kind: str, level: int, f: Factored) -> Factored:
        ring, counted = self.ring, {k for k, own in enumerate(self.levels) if own == level}
        own = {atom: e for atom, e in f[1].items() if self.used_by(atom) & counted}
        if kind == "prod":
            offsets = [self.order[k - 1].offset for atom in own for k in self.used_by(atom) & counted]
            f = self.at_level_1(f, level, -min(offsets, default=0))
            if all(f != other for other, _ in self.products):
                self.products.append((f, self.unknown()))
            return next(unknown for other, unknown in self.products if f == other)
        # The numerator is split by its monomials in the variables that can be taken out of the sum.
        below = ONE, {atom: e for atom, e in own.items() if e < 0}
        inner = counted.union([0], *map(self.used_by, below[1]))
        parts: dict[Monomial, dict[Monomial, Any]] = defaultdict(dict)
        for m, c in ring.expanded((ONE, own)).terms():
            inside, outer = (tuple(e * ((k in inner) == wanted) for k, e in enumerate(m)) for wanted in (True, False))
            parts[outer][inside] = c
        sums = []
        for outer, part in parts.items():
            term = self.at_level_1(ring.product([(ring.of(ring.context.from_dict(part)), 1), (below, 1)]), level)
            sums.append(ring.product([(ring.of(ring.context.from_dict({outer: 1})), 1), (self.sum_of(term), 1)]))
        return ring.product([(f, 1), ((ONE, own), -1), (ring.sum(sums), 1)])


# The claims about a scheme's sides.

ORDERS = {"boundary": 0, "g1": 1, "g2": 2}


class Side:
    """A scheme at the point V[i-1] + t (V[i] - V[i-1]) + h (V[i+1] - V[i]), which for h = 0 runs along side i.

    With T(s, r) the tensor product of the first rows, the claim of order m is that the patch is T(σ, ρ) + O(h^(m+1)),
    with σ = t + a1 h + a2 h^2 and ρ = b1 h + b2 h^2 the same for every net, and b1 > 0. The nets for which T is s
    and r show what σ and ρ must be.
    """

    def __init__(self, case: Case, side: int) -> None:
        require(side < len(case.p), "the polygon lacks that side")
        self.claim, self.scheme, self.order = case.claim, case.scheme, ORDERS[case.claim.name]
        formulas = [*self.scheme.blends.values(), *self.scheme.divisors, generator(self.claim.conductor)]
        self.ring = ring = Ring(math.lcm(case.conductor, conductor_of(*formulas)), 2)
        self.coordinates = {"u": ring.of(ring.x[0]), "v": ring.of(ring.x[1])}
        self.plain = ring.evaluator(self.coordinates)
        ends = zip(*(case.geometry.vertex(side, step) for step in (-1, 0, 1)), strict=True)
        u, v = (self.plain(node("+", a, node("*", U, minus(b, a)), node("*", V, minus(c, b)))) for a, b, c in ends)
        self.value, self.layers = ring.evaluator({"u": u, "v": v} | STAND_IN), cache(self.lowest_layers)
        require(all(self.value(own)[0] != 0 for own in self.scheme.divisors), "the scheme divides by zero")
        self.rows = [self.scheme.row(side, k) for k in range(self.order + 1)]
        labels = [label for own in self.rows for label in own]
        require(self.order == 0 or len(set(labels)) == len(labels), "the rows share points")

    def lowest_layers(self, atom: int) -> tuple[int, list[Factored]]:
        """The lowest power of h in an atom, and the coefficients of that power and of the next two."""
        terms = list(self.ring.atoms[atom].terms())
        lowest = min(m[2] for m, _ in terms)
        layers = ({(*m[:2], 0): c for m, c in terms if m[2] == lowest + k} for k in range(self.order + 1))
        return int(lowest), [self.ring.of(self.ring.context.from_dict(layer)) for layer in layers]

    def series(self, blend: Formula) -> list[Factored] | None:
        """The coefficients of 1, h and h^2, as far as the order; None if it has a pole all along the side."""
        ring, (scale, powers) = self.ring, self.value(blend)
        parts = [(*self.layers(atom), e) for atom, e in powers.items()]
        if (shift := sum(lowest * e for lowest, _, e in parts)) < 0:
            return None
        first = ring.product([((scale, {}), 1), *((a[0], e) for _, a, e in parts)])

        def logarithmic(k: int, power: int, times: Fraction) -> list[Factored]:
            return [ring.product([(a[k], power), (a[0], -power), (self.plain(times * e), 1)]) for _, a, e in parts]

        # The logarithm of a product is the sum of its factors' logarithms, and log(1 + x) = x - x^2/2 + ….
        ratios = [ring.of(1)]
        if self.order >= shift + 1:
            ratios.append(ring.sum(logarithmic(1, 1, Fraction(1))))
        if self.order >= shift + 2:
            half_square = ring.product([(ratios[1], 2), (self.plain(Fraction(1, 2)), 1)])
            ratios.append(ring.sum([half_square, *logarithmic(2, 1, Fraction(1)), *logarithmic(1, 2, Fraction(-1, 2))]))
        return ([ring.of(0)] * min(shift, 3) + [ring.product([(first, 1), (x, 1)]) for x in ratios])[: self.order + 1]

    def factor(self) -> Factored | None:
        """b1, or 1 for the order 0; None if the identities fail, or if it is 0."""
        ring, d, found = self.ring, self.scheme.d, {}
        for label, blend in self.scheme.blends.items():
            if (series := self.series(blend)) is None:
                return None
            found[label] = series
        places = [(label, j, k) for k, own in enumerate(self.rows) for j, label in enumerate(own)]
        values, moved = dict(self.coordinates), [U, Fraction(0)]
        for m, c in itertools.product(range(1, self.order + 1), (0, 1)):
            terms = (ring.product([(found[x][m], 1), (self.plain(Fraction(at[c], d)), 1)]) for x, *at in places)
            values[f"{'ab'[c]}{m}"] = ring.sum(list(terms))
            moved[c] = node("+", moved[c], node("*", node("name", f"{'ab'[c]}{m}"), node("^", V, m)))
        expected, value = dict.fromkeys(found, Fraction(0)), ring.evaluator(values | {"v": ring.of(0)})
        for label, *at in places:
            product = node("*", *(bernstein(d, k, x) for k, x in zip(at, moved, strict=True)))
            expected[label] = node("+", expected[label], product)
        for label, f in expected.items():
            for m, own in enumerate(found[label]):
                if ring.sum([own, value(node("*", Fraction(-1, math.factorial(m)), f))])[0] != 0:
                    return None
                f = derivative(f, V)
        factor = values.get("b1", ring.of(1))
        return factor if factor[0] != 0 else None

    def quotient(self, factor: Factored, hint: list[Any]) -> list[Formula]:
        """A numerator and a denominator in u, whose quotient is a positive multiple of the factor."""
        parts = [node("+", *(node("*", self.claim.number(c), node("^", U, k)) for k, c in enumerate(x))) for x in hint]
        ratio = self.ring.product([(factor, -1), (self.plain(parts[0]), 1), (self.plain(parts[1]), -1)])
        require(self.ring.sign(ratio) > 0, "the quotient is no positive multiple of the cross-derivative's factor")
        return parts


def contact(claim: Claim) -> None:
    """The identities hold on each side, and its factor is positive from one end to the other."""
    case, hints = Case(claim), claim.grounds["factors"]
    require(len(hints) == len(case.p) * (claim.name != "boundary"), "there are too few or too many factors")
    for i in range(len(case.p)):
        side = Side(case, i)
        if (factor := side.factor()) is None:
            raise Rejected(f"the claim fails on side {i}")
        ring = side.ring
        pieces = [ring.expanded(side.plain(node("*", *side.quotient(factor, hints[i]))))] if hints else []
        for _ in range(2000):
            if not pieces:
                break
            piece, (theta, t, h) = pieces.pop(), ring.context.gens()
            signs = ring.bernstein_signs(piece)
            ends = (signs.get((end * int(piece.degrees()[1]), 0), 0) for end in (0, 1))
            require(min(ends) > 0, "the factor of the cross-derivative is not positive")
            pieces += [piece.compose(theta, (t + end) / 2, h) for end in (0, 1) if -1 in signs.values()]
        require(not pieces, "the factor of the cross-derivative was not seen to be positive")


def gap(claim: Claim) -> None:
    """An identity fails on one side."""
    require(Side(Case(claim), claim.grounds["side"]).factor() is None, "the identities hold on that side")


def turn(claim: Claim) -> None:
    """On one side the factor is negative, zero or infinite at some point."""
    side, t = Side(Case(claim), claim.grounds["side"]), claim.number(claim.grounds["at"])
    require(sign_of(t) >= 0 and sign_of(minus(1, t)) >= 0, "the point is not on the side")
    if (factor := side.factor()) is not None:
        above, below = (sign_of(substitution({U: t})(x)) for x in side.quotient(factor, claim.grounds["factor"]))
        require(above * below <= 0 and (above or below), "the factor of the cross-derivative is positive there")


# The report.

MEANINGS = {
    "boundary": "each side is the Bezier curve of row 0, at even speed",
    "g1": "on each side the patch has the position and tangent plane of its first two rows, and leaves in their direction",
    "g2": "on each side the patch has second-order contact with the tensor product of its first three rows",
}


def visible(line: str) -> str:
    """Escapes each character that might be invisible, move others, or pass for another."""
    return re.sub("[^ -~√αβδεζηθλμξπστφψωΓΔΘΛΞΠΣΦΨΩ]", lambda found: f"\\u{{{ord(found[0]):x}}}", line)


def report(claim: Claim) -> list[str]:
    """The statement, from the tree that was checked, and all that it is meant for."""

    def number(coefficients: list[Fraction]) -> str:
        theta = f"(2*cos(2*pi/{claim.conductor}))"
        return " + ".join(f"({c})*{theta}^{k}" if k else str(c) for k, c in enumerate(coefficients) if c) or "0"

    def point(pair: list[Any]) -> str:
        return f"({number(pair[0])}, {number(pair[1])})"

    def polygon(given: dict[str, Any] | None) -> str:
        if given is None or given["kind"] == "vertices":
            return "the vertices " + ", ".join(map(point, given["vertices"])) if given else "none; the unit square"
        kind = "every strictly convex one" if given["kind"] == "convex" else f"the {given['kind']} regular one"
        return f"{kind} with " + ("n sides, for every n >= 3" if given["sides"] == "any" else f"{given['sides']} sides")

    def parameter(name: str, low: Fraction | None, high: Fraction | None) -> str:
        text = f"{low} <= " * (low is not None) + name + "i]" * ("[" in name) + f" <= {high}" * (high is not None)
        return "every real " * (low is high is None) + text + " at each vertex i" * ("[" in name)

    grounds, side = claim.grounds, claim.side
    statement = written(claim.tree, "\n") + f" with θ = 2cos(2π/{claim.theta})" * bool(claim.theta)
    if side is None:
        points = "the interior" if claim.interior else "the interior and the boundary"
    else:
        points = f"side {side}, from vertex {side - 1} to vertex {side}, with{'out' * claim.interior} its ends"
    lines = [
        *statement.split("\n"),
        f"polygon: {polygon(claim.polygon)}",
        f"points: {points}, wherever the statement is defined",
        f"parameters: {', '.join(parameter(name, *ends) for name, ends in claim.parameters.items()) or 'none'}",
    ]
    if claim.name:
        points = "points: all but finitely many of each side; where a whole side is 0/0, by the limit from inside"
        lines = [f"{claim.name}: {MEANINGS[claim.name]}, for every net", lines[1], points]
        lines += [f"fails on side {grounds['side']}"] if "side" in grounds else []
    if claim.scheme:
        lines.append(f"scheme: for d = {claim.scheme['degree']}{''.join(', ' + x for x in claim.scheme['set'])}")
        lines += [f"  | {line}".rstrip() for line in claim.scheme["lines"]]
    if grounds["kind"] == "witness":
        variables = ["u", "v", *claim.ranges(len(claim.vertices(grounds["polygon"] or claim.polygon)))]
        place = zip(variables, grounds["point"] + grounds["values"], strict=True)
        lines.append("fails at: " + ", ".join(f"{name} = {number(value)}" for name, value in place))
        lines += [f"on the polygon: {polygon(grounds['polygon'])}"] * bool(grounds["polygon"])
    verdict = "refuted" if grounds["kind"] in ("witness", "gap", "turn") else "proved"
    return [f"verified by {grounds['kind']}: {verdict}", *(f"  {visible(line)}" for line in lines)]


def verified(text: str) -> str:
    """What a certificate shows. Raises Rejected if it shows nothing."""
    certificate = load(text)
    claim, checks = Claim(certificate), (witness, expansion, signs, telescoping, contact, gap, turn)
    check = next(own for own in checks if own.__name__ == claim.grounds["kind"])
    require(not claim.scheme or check is not telescoping, "a scheme's net changes with the number of sides")
    check(claim)
    if claim.scheme and not claim.name:
        # The file has the statement a second time, with the blending functions written out.
        check(Claim(certificate | {"scheme": None}))
    return "\n".join(report(claim))


if __name__ == "__main__":
    sys.setrecursionlimit(8000)
    sys.set_int_max_str_digits(0)
    try:
        require(len(sys.argv) == 2, "usage: python checker.py CERTIFICATE.json")
        with open(sys.argv[1], encoding="utf-8") as file:
            sys.stdout.buffer.write((verified(file.read()) + "\n").encode())
    except (Rejected, OSError, UnicodeError) as fault:
        sys.exit(f"rejected: {visible(str(fault))[:300]}")
    except Exception as fault:  # noqa: BLE001  Whatever goes wrong, nothing has been verified.
        sys.exit(f"rejected: this is no certificate that can be checked ({visible(repr(fault))[:300]})")
