"""The checker as a module, the product's verdicts, and random statements to hold one against the other."""

import importlib.util
import json
import subprocess
from pathlib import Path

from common import BINARY, ROOT

CHECKER = ROOT / "examples/checker.py"
PROVED, REFUTED, REFUSED, UNDECIDED = range(4)

specification = importlib.util.spec_from_file_location("checker", CHECKER)
checker = importlib.util.module_from_spec(specification)
specification.loader.exec_module(checker)


def outcome(certificate):
    """What the checker prints for a certificate, or for the text of one."""
    try:
        return checker.verified(certificate if isinstance(certificate, str) else json.dumps(certificate))
    except checker.Rejected as cause:
        return f"rejected: {cause}"


def is_accepted(certificate):
    return outcome(certificate).startswith("verified")


def forged(statement, **others):
    """A certificate that claims an identity on the unit square, but for the keys given."""
    header = {"format": "polypatch-certificate/1", "statement": statement, "polygon": None, "parameters": []}
    return header | {"side": None, "interior": False, "conductor": 1, "grounds": {"kind": "expansion"}} | others


def witness(u, v, *values, polygon=None):
    return {"kind": "witness", "polygon": polygon, "point": [[str(u)], [str(v)]], "values": [[str(x)] for x in values]}


def prove(statement, *options):
    command = [BINARY, "prove", "--threads=1", "--json", *options, "--", statement]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def certify(statement, *options):
    """The product's exit status, and its certificate if it wrote one."""
    path = Path("made.json")
    path.unlink(missing_ok=True)
    status = prove(statement, *options, f"--certificate={path}").returncode
    return status, json.loads(path.read_text(encoding="utf-8")) if path.exists() else None


SPELLINGS = {
    "+": ["+"],
    "-": ["-", "\u2212", "\u2013", "\u2010", "\u2011"],
    "*": ["*", "·", "×", "\u22c5", "\u2217", "\u2219", "\u2062"],
    "/": ["/", "÷", "\u2215", "\u2044"],
    "^": ["^", "**", "··", "×*"],
    ">=": [">=", "≥", "\u2a7e", "\u2267"],
    "<=": ["<=", "≤", "\u2a7d", "\u2266"],
    "!=": ["!=", "≠"],
    "==": ["=="],
    "<": ["<"],
    ">": [">"],
    " ": [" ", "\t", "\n", "\r\n", " # u + 1\n", "#with θ = 2cos(2π/7)\r\n", *"\xa0\xad\u2003\u2028\u3000\ufeff"]
    + [*"\u200b\u200c\u200d\u200e\u200f\u2060"],
}
NAMES = ["u", "v", "n", "a", "i", "j", "t", "x", "pi", "θ", "sum", "ξ_1", "let", "and"]
FUNCTIONS = ["f", "g", "u", "x", "lambda", "sum", "prod", "over", "B", "sqrt", "at", "diff", "if", "cos"]


class Formulas:
    """Random formulas, most of which have a meaning. A scope maps a name with its bracket to its arity.

    Nothing here knows what a formula means. It is written with no regard to precedence or to hidden names.
    """

    def __init__(self, source, has_polygon, variables):
        self.source, self.has_polygon, self.variables = source, has_polygon, variables

    def pick(self, *choices):
        return self.source.choice(choices)

    def spelt(self, sign):
        return self.pick(*SPELLINGS[sign]) if self.source.random() < 0.3 else sign

    def joined(self, left, sign, right):
        return left + self.pick("", self.spelt(" ")) + self.spelt(sign) + self.pick("", self.spelt(" ")) + right

    def whole(self, scope):
        """Most often a small integer."""
        counters = [name for name in scope if name in ("i", "j")]
        if self.source.random() < 0.8:
            return self.pick("0", "1", "2", "2", "3", *counters * 3)
        a, b = self.whole(scope), self.whole(scope)
        return self.pick(
            *(f"({a} - {b})", f"min({a}, {b}, 2)", f"max({a}, {b})", f"mod(-{a}, {b})", f"floor(-{a}/2)"),
            *(f"binom({a}, {b})", f"factorial({a})", "(v/v)", "(√2*√2)", "(u - u)", "(n - 3)", self.atom(scope)),
        )

    def atom(self, scope):
        plain = [name for name in scope if name[-1] not in "(["]
        chance = self.source.random()
        if chance < 0.6:
            return self.pick(*self.variables, *plain * 2)
        if chance < 0.75 and self.has_polygon:
            return self.pick("n", *(f"{name}[{self.whole(scope)}]" for name in checker.INDEXED))
        if chance < 0.98:
            return self.pick("0", "1", "2", "3", "7", "0.5", ".25", "2.", "1e1", "25E-1", "√2", "3√2", "√(1/2)", "2θ")
        return self.pick(*NAMES, "x[0]", "(1, 2)", "(u < 1)", "π", "2u", "nothing")

    def condition(self, scope):
        text = self.whole(scope)
        for _ in range(self.pick(1, 1, 1, 2)):
            text = self.joined(text, self.pick("==", "!=", "<", "<=", ">", ">="), self.whole(scope))
        if self.source.random() < 0.3:
            return self.pick("{} and {}", "{} or {}", "{} and ({})").format(text, self.condition(scope))
        return text

    def definition(self, scope, depth):
        if self.source.random() < 0.4:
            name = self.pick(*NAMES)
            return f"let {name} = {self.formula(scope, depth)}; ", scope | {name: 0}
        name, opening = self.pick(*FUNCTIONS), self.pick("(", "(", "[")
        own = self.source.sample(NAMES[:8], self.pick(1, 1, 2, 3))
        body = self.formula(scope | dict.fromkeys(own, 0), depth)
        head = name + opening + ", ".join(own) + checker.CLOSING[opening]
        return f"let {head} = {body}; ", scope | {name + opening: len(own)}

    def defined(self, scope, depth):
        """Definitions, and a formula that may use them."""
        text = ""
        for _ in range(self.pick(1, 2, 3)):
            definition, scope = self.definition(scope, depth - 1)
            text += definition
        return text + self.formula(scope, depth)

    def formula(self, scope, depth):
        def part(*counter):
            return self.formula(scope | dict.fromkeys(counter, 0), depth - self.pick(1, 1, 2))

        if depth <= 0:
            return self.atom(scope)
        functions = [name for name in scope if name[-1] in "(["]
        forms = ["operator"] * 6 + ["call"] * 5 * bool(functions)
        match self.pick(*forms, "brackets", "power", "sign", "let", "at", "at", "diff", "sum", "sum", "if", "other"):
            case "operator":
                return self.joined(part(), self.pick(*"++--**//"), part())
            case "call":
                name = self.pick(*functions)
                arguments = (part() if self.pick(0, 1) else self.pick(*self.variables) for _ in range(scope[name]))
                return name + ", ".join(arguments) + checker.CLOSING[name[-1]]
            case "brackets":
                return f"({self.joined(part(), self.pick(*'+-'), part())})"
            case "power":
                base = self.pick(self.atom(scope), f"({part()})")
                if self.source.random() < 0.3:
                    return base + self.pick("²", "³", "⁰", "⁻¹", "⁻⁰²", "²^2")
                return self.joined(base, "^", self.pick("", "", self.spelt("-"), "1^") + self.whole(scope))
            case "sign":
                return self.spelt(self.pick(*"+--")) + part()
            case "let":
                return f"({self.defined(scope, depth - 1)})"
            case "at":
                return f"at({part()}, {self.atom(scope)}, {self.pick(self.atom(scope), part())})"
            case "diff":
                return f"diff({part()}, {self.pick(*self.variables * 6, self.atom(scope))})"
            case "sum":
                counter = self.pick("i", "i", "j", "j", *NAMES[:4])
                ends = "" if self.has_polygon and self.pick(0, 1) else f"{self.whole(scope)}, {self.whole(scope)}, "
                return f"{self.pick('sum', 'sum', 'prod')}({counter}, {ends}{part(counter)})"
            case "if":
                return f"if({self.condition(scope)}, {part()}, {part()})"
        angle = self.pick("pi", "π", "2π", "(v/v)*pi", f"{self.whole(scope)}*pi") + self.pick("/2", "/3", "/4", "/5")
        wave = f"{self.pick('cos', 'sin', 'tan')}({angle})"
        return self.pick(wave, f"B({self.whole(scope)}, {self.whole(scope)}, {part()})", f"sqrt({self.whole(scope)})")
