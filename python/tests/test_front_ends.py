"""One table of requests, each of which must give the same through the command, a study and Python."""

import hashlib
import json
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import polypatch as pp

PENTAGON = "0,0 4,0 5,3 2,5 -1,2"
GOLDEN = "(sqrt(5)-1)/2"
MIXTURE = """
net labels
param a = 0
require a >= 0
points [i] for i in 0..n-1
surface sum(i, ((1 - a)*lambda[i] + a*lambda[i+1])*P[i])
"""

# The command's name, its subject, and its options by their keys in a study.
REQUESTS = [
    ("coefficients", "spatch", {"sides": 5, "degree": 2}),
    ("coefficients", "warren", {"sides": 5, "degree": 3}),
    ("coefficients", "gregory", {"sides": 5, "degree": 2, "domain": "affine", "to": "quads"}),
    ("coefficients", "spatch", {"sides": 6, "degree": 1, "domain": "enlarged", "rotate": 30}),
    ("coefficients", "spatch", {"polygon": PENTAGON, "degree": 1}),
    ("coefficients", "toric", {"polygon": "0,0 2,0 2,1 0,1", "degree": 1, "to": "quads"}),
    ("coefficients", "mixture.scheme", {"sides": 4, "degree": 1, "set": {"a": GOLDEN}}),
    ("coefficients", "spatch", {"degree": 1}),
    ("coefficients", "spatch", {"sides": 5, "degree": 1, "to": "nurbs"}),
    ("coefficients", "gregory", {"sides": 8, "degree": 9, "max_megabytes": 1}),
    ("convert", "dome.sp", {}),
    ("convert", "dome.sp", {"polygon": PENTAGON}),
    ("convert", "dome.sp", {"domain": "affine", "to": "triangle"}),
    ("convert", "dome.sp", {"rotate": "best"}),
    ("convert", "dome.sp", {"rotate": "best", "to": "quads"}),
    ("convert", "dome.sp", {"polygon": "0,0 1,0 0,1"}),
    ("matrix", "bernstein(3)", {"to": "bernstein(3)", "map": "a*t", "param": "a"}),
    ("matrix", "bernstein(4)", {"to": "bernstein(3)", "fit": True, "keep": 1}),
    ("matrix", "bernstein(4)", {"to": "bernstein(3)", "keep": 1}),
    ("matrix", "triangle(2)", {"gram": 1}),
    ("matrix", "[u, v]", {"to": "mixture.scheme(1)", "sides": 4, "param": "a"}),
    ("matrix", "gb(3)", {"to": "gb(4)"}),
    ("prove", "sum(i, l[i]*x[i]) == u", {"sides": 7, "domain": "affine"}),
    ("prove", "x[0] >= 1/2", {"sides": 5, "rotate": 180}),
    ("prove", "sum(i, lambda[i]*x[i]) == u", {"sides": "any", "polygon": "any"}),
    ("prove", "u >= 1/2√5 - 1", {}),
    ("prove", "blend[0] >= 0", {"scheme": "mixture.scheme", "set": {"a": GOLDEN}, "sides": 4, "degree": 1}),
    ("prove", "blend[0] >= 0", {"scheme": "mixture.scheme", "set": {"a": "sqrt(5)"}, "sides": 4, "degree": 1}),
    ("coefficients", "mixture.scheme", {"sides": 4, "degree": 1, "set": {"a": "1 - sqrt(2)"}}),
    ("verify", "partition-of-unity", {"scheme": "warren", "sides": 5, "degree": 3}),
    ("prove", "l[0] >= 0", {}),
    ("prove", "u == u", {"sides": "any", "rotate": 15}),
    ("verify", "pseudoaffinity", {"polygon": PENTAGON}),
    ("verify", "h-at-most-one", {"sides": 5, "domain": "inscribed"}),
    ("verify", "g1", {"scheme": "kato", "sides": 5, "degree": 2}),
    ("verify", "g1", {"sides": 5}),
    ("verify", "facing", {"of": "dome.sp"}),
    ("verify", "convex", {"of": "dome.sp", "polygon": PENTAGON}),
    ("verify", "regular", {}),
    ("prove", "Z >= 1", {"of": "dome.sp"}),
    ("prove", "Z >= 1", {"of": "dome.sp", "sides": 4}),
]


@pytest.fixture(autouse=True)
def inputs(in_an_empty_folder):
    Path("mixture.scheme").write_text(MIXTURE)
    pp.example("dome").write("dome.sp")


def noted(job):
    """The job's result or its error, and the number of its warnings."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            return job(), len(notes)
        except pp.Error as error:
            return error, len(notes)


def by_command(name, subject, options):
    words = []
    for key, value in options.items():
        values = (
            [f"{name}={own}" for name, own in value.items()]
            if key == "set"
            else value
            if isinstance(value, list)
            else [value]
        )
        flag = f"--{key.replace('_', '-')}"
        words += (
            [value]
            if (name, key) in (("matrix", "to"), ("compose", "inner"))
            else [flag if own is True else f"{flag}={own}" for own in values]
        )
    output = [] if name in ("prove", "verify", "blossom") else ["-o", "result.json"]
    line = [sys.executable, "-m", "polypatch", name, subject, *words, *output, "--json"]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def by_study(name, subject, options):
    keys = {{"prove": "statement", "verify": "claim"}.get(name, name): subject, **options}
    settings = {f"set.{name}": value for name, value in keys.pop("set", {}).items()}
    lines = [f"{key} = {json.dumps(value)}" for key, value in (keys | settings).items()]
    Path("study.toml").write_text("\n".join(["title = 'One'", "[[section]]", *lines]))
    return pp.report("study.toml").files["study.md"]


def by_python(name, subject, options):
    keywords = dict(options)
    if "set" in keywords and "scheme" in keywords:
        keywords["scheme"] = pp.Scheme(keywords["scheme"]).set(**keywords.pop("set"))
    elif "set" in keywords:
        subject = pp.Scheme(subject).set(**keywords.pop("set"))
    if name == "matrix":
        keywords |= {"target": keywords.pop("to", None), "parameters": keywords.pop("param", ())}
    if name == "convert":
        return pp.read(subject).convert(**keywords)
    result = getattr(pp, name)(subject, **keywords)
    return result[0] if name == "verify" else result


def digest(result):
    """As the manual of studies describes it."""
    if isinstance(result, pp.Matrix):
        written = json.loads(Path("result.json").read_text())["entries"]
        return hashlib.sha256("".join(f"{x}\n" for row in written for x in row).encode()).hexdigest()
    nets = [
        net
        for piece in result.pieces
        for net in ([piece.weights, *piece.blends] if isinstance(result, pp.Table) else [piece.net.points])
    ]
    values = [x._core.coefficients() for net in nets for x in net._objects.flat]
    return hashlib.sha256("".join(" ".join(own) + " \n" for own in values).encode()).hexdigest()


@pytest.mark.parametrize("asked", REQUESTS, ids=str)
def test_all_three_agree(asked):
    run = by_command(*asked)
    page, study_notes = noted(lambda: by_study(*asked))
    result, python_notes = noted(lambda: by_python(*asked))
    if run.returncode == 2:
        assert isinstance(page, pp.Error) and isinstance(result, pp.Error)
        assert page.kind == result.kind
        assert not any(mark in f"{page} {result}" for mark in ("--", "‹")) and "‹" not in run.stderr
        return
    assert len(run.stderr.splitlines()) == study_notes == python_notes
    if isinstance(result, pp.Verdict):
        (found,) = json.loads(run.stdout)["results"]
        assert (found["verdict"], found["reason"]) == (result.outcome, result.reason)
        assert result.outcome in page and result.reason in page
    else:
        assert pp.read("result.json") == result
        assert digest(result) in page


def test_a_study_notes_the_keys_that_it_ignores():
    for options in [{"domain": "bogus"}, {"rotate": 30}, {"set": {"a": 1}}]:
        with pytest.warns(UserWarning, match="study.toml: line 2: .* ignored"):
            assert "proved" in by_study("prove", "u*v == v*u", options)


def test_an_irrational_setting_has_its_value_and_is_stored():
    scheme = pp.Scheme("mixture.scheme").set(a=GOLDEN)
    patch = pp.patch(scheme, [1, 0, 0, 0], sides=4, degree=1)
    assert patch.at(*patch.polygon.vertices[1]) == (pp.Number(GOLDEN),)
    patch.write("patch.json")
    assert pp.read("patch.json") == patch and scheme.set(a=0) == pp.Scheme("mixture.scheme").set(a=0)


ARCH = [0, 0, 0, 1, 2, 2, 2], [(0, 0), (1, 2), (3, 2), (4, 0)], 2
KITE = "0,0 1,0 a,b 0,1"
# A request as above, and the same in Python.
WITH_VALUES = [
    (
        "subdivide",
        "arch.json",
        {"at": "a", "param": "a=1..2"},
        lambda: pp.BSpline(*ARCH).insert("a", parameters="a=1..2"),
    ),
    ("subdivide", "arch.json", {"piece": 1}, lambda: pp.BSpline(*ARCH).pieces[1]),
    ("elevate", "arch.json", {"by": 2}, lambda: pp.BSpline(*ARCH).elevate(2)),
    ("reduce", "arch.json", {"fit": True, "keep": 1}, lambda: pp.BSpline(*ARCH).reduce(fit=True, keep=1)),
    (
        "subdivide",
        "t^3",
        {"at": "a", "param": "a", "piece": 1},
        lambda: pp.Net("t^3", parameters="a").subdivide("a")[1],
    ),
    (
        "elevate",
        "u*v/w",
        {"param": "w", "basis": "tensor"},
        lambda: pp.Net("u*v/w", parameters="w", basis="tensor").elevate(),
    ),
    (
        "compose",
        "t^2",
        {"inner": "a*t", "param": "a"},
        lambda: pp.Net("t^2", parameters="a").compose(pp.Net("a*t", parameters="a")),
    ),
    (
        "coefficients",
        "spatch",
        {"polygon": KITE, "degree": 1, "param": ["a", "b"]},
        lambda: pp.coefficients("spatch", polygon=[(0, 0), (1, 0), ("a", "b"), (0, 1)], degree=1, parameters="a b"),
    ),
    (
        "coefficients",
        "mixture.scheme",
        {"sides": 4, "degree": 1, "set": {"a": "k^2"}, "param": "k"},
        lambda: pp.coefficients("mixture.scheme", sides=4, degree=1, set={"a": "k^2"}, parameters="k"),
    ),
]


@pytest.mark.filterwarnings("ignore:proved")
@pytest.mark.parametrize("asked", WITH_VALUES, ids=lambda asked: str(asked[:3]))
def test_all_three_agree_on_knots_and_parameters(asked):
    pp.BSpline(*ARCH).write("arch.json")
    run, page, result = by_command(*asked[:3]), by_study(*asked[:3]), asked[3]()
    assert run.returncode == 0 and pp.read("result.json") == result == pickle.loads(pickle.dumps(result))
    is_table = isinstance(result, pp.SymbolicTable)
    arrays = [own for piece in result.pieces for own in (piece.weights, piece.blends)] if is_table else [result.points]
    lines = "".join(f"{x}\n" for array in arrays for x in np.asarray(array, dtype=object).flat)
    assert hashlib.sha256(lines.encode()).hexdigest() in page


def test_all_three_agree_on_a_blossom():
    asked = "blossom", "a*t^2", {"at": ["1/3", "b"], "param": ["a", "b"]}
    value = pp.Net("a*t^2", parameters="a").blossom("1/3", "b", parameters="b")
    assert json.loads(by_command(*asked).stdout)["value"] == [value] == ["a*b/3"] and value in by_study(*asked)


@pytest.mark.parametrize("equations", ["L[2] + L[0] == a + b*L[1]", "a^3 == b and b == 2", "a*b == 1", "a*u == b + v"])
def test_all_three_solve_alike(equations):
    line = [sys.executable, "-m", "polypatch", "solve", equations, "--for=a,b", "--sides=7"]
    shown = subprocess.run(line, capture_output=True, text=True, check=False).stdout.strip()
    assert repr(pp.solve(equations, unknowns="a b", sides=7)) == shown
    page = by_study("solve", ["a", "b"], {"equations": equations, "sides": 7})
    heading, *lines = shown.splitlines()
    assert heading in page
    assert all(f"`{line.strip()}`" in page for line in lines if line.startswith(" "))
