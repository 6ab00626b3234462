"""On seeded statements the checker reads as the product does, and no mutant that it accepts is false."""

import copy
import json
import random
import re
from collections import Counter

import pytest
from statements import PROVED, REFUSED, REFUTED, Formulas, certify, forged, is_accepted, outcome, prove, witness

TRIANGLE = {"kind": "vertices", "vertices": [[["0"], ["0"]], [["2"], ["0"]], [["0"], ["2"]]]}
# Each has the command's options, and the same as keys of a certificate.
SCOPES = {
    "square": ([], {}),
    "parameter": (["--param=a"], {"parameters": ["a"]}),
    "triangle": (["--polygon=0,0 2,0 0,2"], {"polygon": TRIANGLE}),
    "side": (["--polygon=0,0 2,0 0,2", "--on-side=2"], {"polygon": TRIANGLE, "side": 2}),
    "any": (["--sides=3", "--polygon=any"], {"polygon": {"kind": "convex", "sides": 3}}),
}


def formulas(scope, seed, count):
    """Pairs of a formula and of what must close a text that has it."""
    source, keys = random.Random(f"{scope} {seed}"), SCOPES[scope][1]
    maker = Formulas(source, "polygon" in keys, ["u", "v", *keys.get("parameters", [])])
    for _ in range(count):
        ending = source.choice(["", ";", " with θ = 2cos(2π/5)", ", with θ=2cos(2π/8) # u", "\nwith θ = 2cos(2π/12)"])
        yield f"({source.choice([maker.defined, maker.formula])({}, source.choice([2, 3]))})", ending


def number(coefficients, field):
    if isinstance(coefficients, str):
        return coefficients
    return " + ".join(f"({c})*(2*cos(2*pi/{field['conductor']}))^{k}" for k, c in enumerate(coefficients))


def printed(certificate):
    return outcome(certificate).partition("\n")[2].rpartition("\n  polygon: ")[0]


@pytest.mark.parametrize("scope", SCOPES)
def test_both_refuse_the_same_formulas_and_print_what_they_read(scope, seed=0):
    (options, keys), tally = SCOPES[scope], Counter()
    for formula, ending in formulas(scope, seed, 70):
        certificate = forged(f"{formula} == {formula}{ending}", **keys)
        verdict = prove(certificate["statement"], *options)
        assert is_accepted(certificate) == (verdict.returncode == PROVED), (certificate, verdict.stderr)
        tally[verdict.returncode] += 1
        if verdict.returncode == PROVED:
            # Both sides are printed alike, so the first half is the left one.
            left = printed(certificate).partition(" with θ")[0].strip()
            left = left[: len(left) // 2 - 2]
            assert prove(f"{left} == {formula}{ending}", *options).returncode == PROVED, (formula, left)
    assert min(tally[PROVED], tally[REFUSED]) >= 5


@pytest.mark.parametrize("scope", ["square", "triangle"])
def test_both_give_a_formula_the_same_value(scope, seed=1):
    options, count = SCOPES[scope][0], 0
    for formula, ending in formulas(scope, seed, 70):
        simplified = prove(formula + ending, *options)
        if simplified.returncode == REFUSED:
            continue
        (result,) = json.loads(simplified.stdout)["results"]
        value = f"(let θ = {number(['0', '1'], result.get('field') or {'conductor': 1})}; {result['value']})"
        true, false = (f"{formula} == {value}{error}{ending}" for error in ("", " + u/1000"))
        (status, proof), (other_status, refutation) = certify(true, *options), certify(false, *options)
        assert (status, other_status) == (PROVED, REFUTED), true
        assert is_accepted(proof) and is_accepted(refutation), (true, outcome(proof), outcome(refutation))
        assert not is_accepted(proof | {"statement": false}) and not is_accepted(refutation | {"statement": true}), true
        count += 1
    assert count >= 25


@pytest.mark.parametrize("scope", ["parameter", "side", "any"])
def test_both_give_a_formula_the_same_value_at_a_witness(scope, seed=2):
    options, count = SCOPES[scope][0], 0
    for formula, ending in formulas(scope, seed, 70):
        status, refutation = certify(f"{formula} == 1/7{ending}", *options)
        if status == REFUTED and refutation:
            found = json.loads(prove(refutation["statement"], *options).stdout)["results"][0]["witness"]
            assert is_accepted(refutation), (refutation, outcome(refutation))
            true = f"{formula} == {number(found['left'], found.get('field'))}{ending}"
            assert "holds at the witness" in outcome(refutation | {"statement": true}), true
            count += 1
    assert count >= 25


@pytest.mark.parametrize("scope", ["square", "triangle"])
def test_both_find_a_formula_undefined_at_the_same_points(scope, seed=3):
    (options, keys), tally = SCOPES[scope], Counter()
    for formula, ending in formulas(scope, seed, 140):
        if not is_accepted(forged(f"{formula} == {formula}{ending}", **keys)):
            continue
        for u, v in ((0, 0), (0, 1)):
            is_defined = prove(f"at({formula}, {u}, {v}){ending}", *options).returncode != REFUSED
            refutation = forged(f"0*{formula} == 1{ending}", grounds=witness(u, v), **keys)
            assert is_accepted(refutation) == is_defined, refutation
            tally[is_defined] += 1
    assert min(tally[True], tally[False]) >= 5


EVERY = ["--polygon=any", "--sides=any"]
GENUINE = [
    ("sum(i, l[i]*x[i]) == u", "--sides=5", "--domain=affine"),
    ("h[0] == s[1]", "--sides=6", "--on-side=1"),
    ("lambda[0]*x[0] + lambda[1]*x[1] == u", "--polygon=any", "--sides=4", "--on-side=1"),
    ("let f(t) = t*(1 - t); diff(f(u), u)*a == 2 - 4*u", "--param=a=2..2"),
    ("sum(i, lambda[i]*x[i]) == u", *EVERY),
    ("sum(i, l[i]*y[i]) == v", "--sides=any"),
    ("L[0]*prod(j, 1, n - 1, L[j]) == prod(j, L[j])", *EVERY),
    ("sum(i, sum(j, r[i]*(x[j + 1] - x[j] + 1))) == n*sum(i, 1, n, r[i - 1])", "--param=r[]", *EVERY),
    ("(u - 1/3)^2 + (v - 1/2)^2 + 1/50 > 0",),
    ("lambda[0] > 0", "--sides=4", "--interior"),
    ("sum(i, l[i]^2) >= 1/4", "--sides=3", "--domain=affine"),
    ("u*(1 - u) > 0", "--polygon=0,0 1,0 1,2 0,1", "--on-side=1", "--interior"),
    ("u^2 - a*u + a^2 + e + 1/100 > 0", "--param=a", "--param=e=0..1"),
    ("w*u/(1 + v) + (2*v - 1)^2 >= 0", "--param=w=0..", "--param=b"),
    ("e*l[0] <= 3/2", "--sides=6", "--domain=affine", "--param=e=0..2"),
    ("sum(i, l[i]*x[i]) == u", "--polygon=any", "--sides=4"),
    ("n*lambda[0] < 4", "--sides=any", "--domain=affine"),
    ("u/(1 + v) > v", "--sides=4", "--on-side=2", "--interior"),
]
WORDS = [
    ["0", "1", "2", "3", "4", "n", "u", "v", "i", "j", "a"],
    ["+", "-", "*", "/", "^"],
    ["==", ">=", "<=", ">", "<"],
    ["x", "y", "L", "l", "lambda", "s", "h", "r"],
    ["sum", "prod"],
]
HEADERS = {
    "side": [None, -1, 0, 1, 2, 7],
    "interior": [False, True],
    "conductor": [1, 2, 3, 4, 5, 10, 12],
    "parameters": [[], ["a"], ["a=0..1"], ["a", "e"], ["a=0..", "e=-1..1"], ["w", "b"], ["w=..0", "b"], ["e=0..1"]],
    "polygon": [None, TRIANGLE]
    + [{"kind": kind, "sides": n} for kind in ("inscribed", "affine", "convex") for n in (3, 4, 5, "any")],
    "grounds": [{"kind": "expansion"}, {"kind": "telescoping", "terms": []}, witness(0, 0), witness("1/2", "1/2")],
}


def reworded(text, source, groups=WORDS):
    words = re.findall(r"\w+|[=<>]=|.", text)
    k = source.choice([k for k, word in enumerate(words) if any(word in group for group in groups)])
    words[k] = source.choice(next(group for group in groups if words[k] in group))
    return "".join(words)


def mutated(value, source):
    """Changes one part of a JSON value, at any depth."""
    if isinstance(value, dict | list) and value and source.random() < 0.85:
        key = source.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = mutated(value[key], source)
        return value
    if isinstance(value, list) and value:
        return source.choice([value[1:], value[:-1], value[::-1], value + value[-1:], [], None])
    if isinstance(value, str) and "[" in value:
        return reworded(value, source)
    if isinstance(value, int):
        return source.choice([value + 1, value - 1, -value, 2 * value, bool(value), float(value), str(value)])
    return source.choice(["0", "1", "-1", "2", "1/2", "-1/2", None, 0, [], {}])


def options_for(certificate):
    polygon = certificate["polygon"] or {"kind": None}
    options = [f"--param={text}" for text in certificate["parameters"]] + ["--interior"] * certificate["interior"]
    options += [f"--on-side={certificate['side']}"] * (certificate["side"] is not None)
    if polygon["kind"] == "vertices":
        return [*options, "--polygon=" + " ".join(f"{x},{y}" for (x,), (y,) in polygon["vertices"])]
    if polygon["kind"]:
        kind = "--polygon=any" if polygon["kind"] == "convex" else f"--domain={polygon['kind']}"
        options += [kind, f"--sides={polygon['sides']}"]
    return options


@pytest.mark.parametrize("case", GENUINE, ids=lambda case: " ".join(case))
def test_a_mutant_that_is_accepted_is_true(case, seed=0):
    source, (_, genuine) = random.Random(f"{case} {seed}"), certify(*case)
    assert is_accepted(genuine)
    verdicts, rejected = {}, 0
    for _ in range(40 if "--sides=any" in case else 100):
        mutant = copy.deepcopy(genuine)
        # A changed hint matters only beside a changed claim, so most mutants have several changes.
        for part in source.choices(["statement", "header", "grounds"], k=source.choice([1, 2, 2, 3])):
            if part == "statement":
                mutant["statement"] = reworded(mutant["statement"], source)
            elif part == "header":
                key = source.choice(list(HEADERS))
                mutant[key] = copy.deepcopy(source.choice(HEADERS[key]))
            else:
                mutant["grounds"] = mutated(mutant["grounds"], source)
        if not is_accepted(mutant):
            rejected += 1
            continue
        claim = (mutant["statement"], *options_for(mutant))
        if claim not in verdicts:
            verdicts[claim] = prove(*claim).returncode
        opposite = PROVED if mutant["grounds"]["kind"] == "witness" else REFUTED
        assert verdicts[claim] not in (opposite, REFUSED), mutant
    assert verdicts and rejected


def cyclic(source, shifts, counters, depth):
    """A formula for every n. The `shifts` move each sum's counter and range, which leaves its value as it is."""

    def part(inner=counters):
        return cyclic(source, shifts, inner, depth - 1)

    if depth == 0:
        counter = source.choice([*counters.values(), *counters.values(), "0"])
        index = f"{counter} + {source.choice([-1, 0, 0, 1, 3, 'n'])}"
        return source.choice(["u", "n", "2", "x[0]", *(f"{name}[{index}]" for name in "xxyrrL")])
    match source.choice(["sum"] * (5 - 2 * len(counters)) + ["+", "-", "*", "/", "diff", "at", "let"]):
        case "sum":
            name, shift, first = source.choice("ij"), shifts.choice([0, 1, 2]), source.choice([0, 1])
            ends = f"{first - shift}, n + {first - shift - source.choice([1, 1, 1, 2, 3])}"
            body = part(counters | {name: f"{name} + {shift}"})
            return f"{source.choice(['sum', 'sum', 'prod'])}({name}, {ends}, {body})"
        case "diff":
            return f"diff(u*{part()}, u)"
        case "at":
            return f"at({part()}, {cyclic(source, shifts, counters, 0)}, v)"
        case "let":
            return f"(let f(t) = sum(i, t*x[i]); f({part()}))"
        case sign:
            return f"({part()} {sign} {part()})"


@pytest.mark.parametrize("sides", [3, 4])
def test_sums_round_polygons_so_small_that_offsets_meet(sides, seed=0):
    source, tally = random.Random(f"{sides} {seed}"), Counter()
    keys = {"polygon": {"kind": "convex", "sides": sides}, "parameters": ["r[]"]}
    for _ in range(25):
        shape = source.random()
        true = " == ".join(cyclic(random.Random(shape), source, {}, 2) for _ in range(2))
        for statement in (true, reworded(true, source, WORDS[:2] + WORDS[3:])):
            status, genuine = certify(statement, *options_for(forged(statement, **keys)))
            assert genuine is None or is_accepted(genuine), (statement, outcome(genuine))
            if status in (REFUTED, REFUSED):
                assert not is_accepted(forged(statement, grounds={"kind": "telescoping", "terms": []}, **keys))
            tally[genuine and genuine["grounds"]["kind"]] += 1
    assert min(tally["telescoping"], tally["witness"]) >= 5
