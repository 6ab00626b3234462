"""polypatch beside z3 on well-known inequalities, with 5 s for each: python benches/inequalities.py BINARY [-v].

z3 gets each quotient as a quotient of polynomials with its denominator cleared, and each root as a new variable.
"""

import re
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import z3
from provers import race

SECONDS = 5

# The test problems of Muñoz and Narkawicz, "Formalization of Bernstein polynomials and applications to global
# optimization", and some of Dixon and Szegő's. Each has a bound just below its minimum, and one just above.
BOXES = {
    "Schwefel": (
        "a=-10..10 b=-10..10 c=-10..10",
        "(a - b^2)^2 + (b - 1)^2 + (a - c^2)^2 + (c - 1)^2",
        "-6e-10",
        "1e-9",
    ),
    "reaction": ("a=-5..5 b=-5..5 c=-5..5", "-a + 2*b - c - 0.835634534*b*(1 + b)", "-36.7126907", "-36.7126"),
    "Caprasse": (
        "a=-1/2..1/2 b=-1/2..1/2 c=-1/2..1/2 e=-1/2..1/2",
        "-a*c^3 + 4*b*c^2*e + 4*a*c*e^2 + 2*b*e^3 + 4*a*c + 4*c^2 - 10*b*e - 10*e^2 + 2",
        *("-3.1801", "-3.18009"),
    ),
    "Lotka": ("a=-2..2 b=-2..2 c=-2..2 e=-2..2", "a*b^2 + a*c^2 + a*e^2 - 1.1*a + 1", "-20.801", "-20.799"),
    "Butcher": (
        "a=-1..0 b=-1/10..9/10 c=-1/10..1/2 e=-1..-1/10 f=-1/10..-1/20 g=-1/10..-3/100",
        "g*b^2 + f*c^2 - a*e^2 + e^3 + e^2 - a/3 + 4*e/3",
        *("-1.44", "-1.439"),
    ),
    "magnetism": (
        " ".join(f"{name}=-1..1" for name in "abcefgk"),
        "a^2 + 2*b^2 + 2*c^2 + 2*e^2 + 2*f^2 + 2*g^2 + 2*k^2 - a",
        *("-0.25001", "-0.2499"),
    ),
    "heart dipole": (
        "a=-0.1..0.4 b=0.4..1 c=-0.7..-0.4 e=-0.7..0.4 f=0.1..0.2 g=-0.1..0.2 k=-0.3..1.1 m=-1.1..-0.3",
        "-a*g^3 + 3*a*g*k^2 - c*k^3 + 3*c*k*g^2 - b*f^3 + 3*b*f*m^2 - e*m^3 + 3*e*m*f^2 - 0.9563453",
        *("-1.7435", "-1.7434"),
    ),
    "camel": ("a=-3..3 b=-2..2", "4*a^2 - 2.1*a^4 + a^6/3 + a*b - 4*b^2 + 4*b^4", "-1.0316284535", "-1.0316284534"),
    "Goldstein and Price": (
        "a=-2..2 b=-2..2",
        (
            "(1 + (a + b + 1)^2*(19 - 14*a + 3*a^2 - 14*b + 6*a*b + 3*b^2))"
            "*(30 + (2*a - 3*b)^2*(18 - 32*a + 12*a^2 + 48*b - 36*a*b + 27*b^2))"
        ),
        *("2.9999999", "3.0000001"),
    ),
    "Kepler": (
        " ".join(f"{name}=4..6.36" for name in "abcefg"),
        (
            "a*e*(-a + b + c - e + f + g) + b*f*(a - b + c + e - f + g) + c*g*(a + b - c + e + f - g)"
            " - b*c*e - a*c*f - a*b*g - e*f*g"
        ),
        *("127.9999", "128.0001"),
    ),
}

# `cyc(E)` is the sum over the cyclic shifts of the variables. A `+` after them means that none is negative.
TEXTBOOK = {
    "squares": ("abc", "cyc(a^2) >= cyc(a*b)"),
    "AM-GM in three": ("abc+", "cyc(a^3) >= 3*a*b*c"),
    "AM-GM in four": ("abce", "cyc(a^4) >= 4*a*b*c*e"),
    "AM-GM in five": ("abcef+", "cyc(a^5) >= 5*a*b*c*e*f"),
    "AM-HM in four": ("abce+", "cyc(a)*cyc(1/a) >= 16"),
    "Schur, degree 3": ("abc+", "cyc(a*(a - b)*(a - c)) >= 0"),
    "Schur, degree 4": ("abc", "cyc(a^2*(a - b)*(a - c)) >= 0"),
    "Schur, degree 7": ("abc+", "cyc(a^5*(a - b)*(a - c)) >= 0"),
    "Nesbitt": ("abc+", "cyc(a/(b + c)) >= 3/2"),
    "Shapiro in four": ("abce+", "cyc(a/(b + c)) >= 2"),
    "Shapiro in five": ("abcef+", "cyc(a/(b + c)) >= 5/2"),
    "Iran 1996": ("abc+", "cyc(a*b)*cyc(1/(a + b)^2) >= 9/4"),
    "Vasile Cîrtoaje": ("abc", "cyc(a^2)^2 >= 3*cyc(a^3*b)"),
    "Motzkin": ("abc", "a^4*b^2 + a^2*b^4 + c^6 >= 3*a^2*b^2*c^2"),
    "Robinson": ("abc", "cyc(a^6) - cyc(a^4*b^2 + a^2*b^4) + 3*a^2*b^2*c^2 >= 0"),
    "Choi and Lam": ("abce", "a^2*b^2 + b^2*c^2 + c^2*a^2 + e^4 >= 4*a*b*c*e"),
    "Lax and Lax": ("abcef", "cyc((a - b)*(a - c)*(a - e)*(a - f)) >= 0"),
    "Horn": ("abcef+", "cyc(a)^2 >= 4*cyc(a*b)"),
    "Turkevich": ("abce+", "cyc(a^4) + 2*a*b*c*e >= cyc(a^2*b^2) + a^2*c^2 + b^2*e^2"),
    "Cauchy and Schwarz": ("abce", "(a^2 + b^2)*(c^2 + e^2) >= (a*c + b*e)^2"),
    "Newton": ("abce", "(cyc(a*b) + a*c + b*e)^2 >= 9/4*cyc(a)*cyc(a*b*c)"),
    "Hölder": ("abc+", "(1 + a^3)*(1 + b^3)*(1 + c^3) >= (1 + a*b*c)^3"),
    "APMO 2004": ("abc", "(a^2 + 2)*(b^2 + 2)*(c^2 + 2) >= 9*cyc(a*b)"),
    "USAMO 1997": ("abc+", "cyc(1/(a^3 + b^3 + a*b*c)) <= 1/(a*b*c)"),
    "USAMO 2003": ("abc+", "cyc((2*a + b + c)^2/(2*a^2 + (b + c)^2)) <= 8"),
    "USAMO 2004": ("abc+", "(a^5 - a^2 + 3)*(b^5 - b^2 + 3)*(c^5 - c^2 + 3) >= cyc(a)^3"),
    "Darij Grinberg": ("abc+", "cyc(a^2) + 2*a*b*c + 1 >= 2*cyc(a*b)"),
    "IMO 2006": ("abc", "cyc(a*b*(a^2 - b^2))^2 <= 81/512*cyc(a^2)^4"),
    "Minkowski": ("abce", "sqrt(a^2 + b^2) + sqrt(c^2 + e^2) >= sqrt((a + c)^2 + (b + e)^2)"),
    "IMO 2001": ("abc+", "cyc(a/sqrt(a^2 + 8*b*c)) >= 1"),
}

TRIANGLE = "a + b > c and b + c > a and c + a > b"
CONDITIONS = {
    "IMO 1964": ("abc+", TRIANGLE, "cyc(a^2*(b + c - a)) <= 3*a*b*c"),
    "IMO 1983": ("abc+", TRIANGLE, "cyc(a^2*b*(a - b)) >= 0"),
    "IMO 1984": ("abc+", "cyc(a) == 1", "cyc(a*b) - 2*a*b*c <= 7/27"),
    "IMO 1995": ("abc+", "a*b*c == 1", "cyc(1/(a^3*(b + c))) >= 3/2"),
    "IMO 2000": ("abc+", "a*b*c == 1", "(a - 1 + 1/b)*(b - 1 + 1/c)*(c - 1 + 1/a) <= 1"),
    "IMO 2005": ("abc+", "a*b*c >= 1", "cyc((a^5 - a^2)/(a^5 + b^2 + c^2)) >= 0"),
    "IMO 2008": ("abc", "a*b*c == 1", "cyc(a^2/(a - 1)^2) >= 1"),
    "USAMO 2001": ("abc+", "cyc(a^2) + a*b*c == 4", "cyc(a*b) - a*b*c <= 2"),
    "Vietnam 2002": ("abc", "cyc(a^2) == 9", "2*cyc(a) - a*b*c <= 10"),
    "Weitzenböck": (
        "abcf+",
        "16*f^2 == 2*(a^2*b^2 + b^2*c^2 + c^2*a^2) - a^4 - b^4 - c^4",
        "(a^2 + b^2 + c^2)^2 >= 48*f^2",
    ),
    "a cyclic cubic": ("abc+", "cyc(a) == 3", "cyc(a^2*b) + a*b*c <= 4"),
    "a cyclic quotient": ("abce+", "cyc(a) == 4", "cyc(a/(1 + b^2)) >= 2"),
    "on a sphere": ("abce", "cyc(a^2) == 4", "cyc(a^3) <= 8"),
    "four with product 1": ("abce+", "a*b*c*e == 1", "cyc(1/(1 + a)^2) >= 1"),
    "Chebyshev": (
        "abcefg",
        "a >= b and b >= c and e >= f and f >= g",
        "3*(a*e + b*f + c*g) >= (a + b + c)*(e + f + g)",
    ),
}


def written_out(text: str, names: str) -> str:
    """A text with each `cyc` as its sum."""
    while (start := text.find("cyc(")) >= 0:
        end = next(k for k in range(start + 4, len(text) + 1) if text.count("(", start, k) == text.count(")", start, k))
        shifts = (dict(zip(names, names[k:] + names[:k], strict=True)) for k in range(len(names)))
        words = re.split(r"(\w+)", text[start + 3 : end])
        text = f"{text[:start]}({' + '.join(''.join(own.get(x, x) for x in words) for own in shifts)}){text[end:]}"
    return text


@dataclass
class Quotient:
    """Two polynomials for z3. What has been divided by, and what defines the roots, goes into `conditions`."""

    above: Any
    below: Any = 1
    conditions: list[Any] = field(default_factory=list)

    def joined(self, other: "Quotient", above: Any, below: Any, *more: Any) -> "Quotient":
        return Quotient(z3.simplify(above + z3.RealVal(0)), below, [*self.conditions, *other.conditions, *more])

    def __add__(self, other: "Quotient") -> "Quotient":
        return self.joined(other, self.above * other.below + other.above * self.below, self.below * other.below)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.above, self.below, self.conditions)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return self.joined(other, self.above * other.above, self.below * other.below)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return self.joined(other, self.above * other.below, self.below * other.above, other.above != 0)

    def __pow__(self, exponent: int) -> "Quotient":
        return self if exponent == 1 else self * self ** (exponent - 1)

    def root(self) -> "Quotient":
        root = z3.FreshReal()
        return Quotient(root, 1, [*self.conditions, root >= 0, root * root * self.below == self.above])


def for_z3(text: str, names: str) -> tuple[list[Any], Any]:
    """What a comparison needs to have a value, and the comparison."""
    left, relation, right = re.split("([<>=]=|[<>])", text)
    code = re.sub(r"(?<![\^\d])\d[\d.]*(e-\d+)?", lambda own: f"number('{own[0]}')", f"({left}) - ({right})")
    scope: dict[str, Any] = {name: Quotient(z3.Real(name)) for name in names}
    scope |= {"number": lambda own: Quotient(z3.RealVal(str(Fraction(own)))), "sqrt": Quotient.root}
    value = eval(code.replace("^", "**"), scope)
    # Every denominator here is a square or is of variables that are not negative, unless it is a number.
    return value.conditions, eval(f"above {relation} 0", {"above": value.above})


def decide(ranges: str, hypotheses: list[str], text: str) -> list[str]:
    names, conditions = "".join(own[0] for own in ranges.split()), []
    for own in ranges.split():
        low, _, high = own[2:].partition("..")
        conditions += [z3.Real(own[0]) >= Fraction(low)] if low else []
        conditions += [z3.Real(own[0]) <= Fraction(high)] if high else []
    *hypotheses, text = (written_out(own, names) for own in [*hypotheses, text])
    *assumed, (needed, goal) = (for_z3(own, names) for own in [*hypotheses, text])
    conditions += needed + [x for own, comparison in assumed for x in [*own, comparison]]
    typed = "".join(f"assume {own}; " for own in hypotheses) + text
    return race([*(f"--param={own}" for own in ranges.split()), "--", typed], conditions, goal, SECONDS)


def ranges_of(names: str) -> str:
    return " ".join(name + "=0.." * ("+" in names) for name in names.rstrip("+"))


def main() -> None:
    suites: dict[str, dict[str, tuple[str, list[str], str]]] = {
        "bounds on boxes": {
            f"{name}, {kind}": (ranges, [], f"{text} >= {bound}")
            for name, (ranges, text, *bounds) in BOXES.items()
            for kind, bound in zip(("true", "barely false"), bounds, strict=True)
        },
        "textbook inequalities": {name: (ranges_of(own), [], text) for name, (own, text) in TEXTBOOK.items()},
        "with side conditions": {
            name: (ranges_of(own), given.split(" and "), text) for name, (own, given, text) in CONDITIONS.items()
        },
    }
    print("| Suite | Cases | polypatch | z3 | z3 alone decides | Neither decides |\n|---|---|---|---|---|---|")
    for suite, cases in suites.items():
        verdicts = {}
        for name, case in cases.items():
            results = decide(*case)
            verdicts[name] = [own.split(",")[0] for own in results]
            if "-v" in sys.argv:
                print(name, *results, sep=" | ", file=sys.stderr)
            if sorted(verdicts[name]) == ["proved", "refuted"]:
                sys.exit(f"the verdicts on {name} differ")
        decided = {name: [own in ("proved", "refuted") for own in pair] for name, pair in verdicts.items()}
        counts = [str(sum(pair[k] for pair in decided.values())) for k in (0, 1)]
        lost = [
            ", ".join(x for x, pair in decided.items() if pair == [False, z3_has]) or "none" for z3_has in (True, False)
        ]
        print(f"| {' | '.join([suite, str(len(cases)), *counts, *lost])} |", flush=True)


if __name__ == "__main__":
    main()
