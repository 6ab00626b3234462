"""What Python users expect of any package: errors, pickles, threads, Ctrl-C, stubs and documentation."""

import doctest
import importlib
import importlib.metadata
import inspect
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import sympy

import polypatch as pp

ROOT = Path(__file__).parents[2]
X = sympy.Symbol("x")


def one_of_each():
    sphere, table = pp.example("sphere-triangle"), pp.coefficients("spatch", sides=4, degree=1)
    return [
        pp.Number("cos(pi/7)"),
        pp.Polynomial("(u*sqrt(5), 1/3 - v^2)"),
        pp.Polynomial(0, "u v"),
        sphere.bezier(),
        pp.Polygon.regular(5),
        pp.Scheme("tpatch", rings=1),
        pp.Scheme.parse("net simplex\nparam a = 1\nsurface over(m, a*P[m])").set(a="1/3"),
        sphere,
        pp.example("ribbons"),
        pp.example("fillets"),
        sphere.convert("quads"),
        table,
        table.pieces[0],
        pp.prove("e*u < 1/2", parameters="e=0..1"),
        pp.verify("pseudoaffinity", sides=range(3, 5)),
    ]


def one_of_each_derived():
    return [
        pp.matrix("bernstein(2)", "bernstein(2)", map="a*t", parameters="a"),
        pp.BSpline([0, 0, 0, 1, 2, 2, 2], [(0, 0), (1, 2), (3, 2), (4, 0)], 2),
        pp.Net.curve([(1, 0), (1, 1), (0, 1)], weights=[1, "w", 1], parameters="w"),
        pp.coefficients("tpatch", sides=3, degree=1, shape="e", parameters="e", to="triangle"),
        pp.solve("a^3 == 2", unknowns="a"),
        pp.solve("e*B(3, 1, u) <= 1/2", unknowns="e"),
        pp.example("sphere-triangle").to_nurbs("1/10"),
        pp.read(ROOT / "tests/fixtures/format-1-derived/surface.json"),
    ]


def test_stored_pickles_of_derived_results_open():
    values = pickle.loads((ROOT / "tests/fixtures/pickle-1/derived.pickle").read_bytes())
    roof = values[-1]
    assert values == one_of_each_derived()
    assert roof.seams() == [] and [seam.verdict.outcome for seam in pp.Surface(roof.patches).seams()] == ["refuted"]


def test_objects_pickle():
    others = [pp.example("dome").to_nurbs("1/100"), pp.claims()[0], pp.example("fillets").convert()]
    for own in one_of_each() + others:
        copy = pickle.loads(pickle.dumps(own))
        assert type(copy) is type(own) and copy == own
    assert str(pickle.loads(pickle.dumps(pp.Error("why")))) == "why"


def test_stored_pickles_open():
    *values, verdict, verdicts = pickle.loads((ROOT / "tests/fixtures/pickle-1/objects.pickle").read_bytes())
    assert values == one_of_each()[:-2]
    assert verdict.witness.left >= 0.5 and [own.outcome for own in verdicts] == ["proved"] * 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pp.Number(1) / 0, "zero"),
        (lambda: pp.Number(float("nan")), "finite"),
        (lambda: pp.Number(None), "exact number"),
        (lambda: pp.Number(3) ** 10**9, "limit"),
        (lambda: pp.Polynomial("u +"), "expected"),
        (lambda: pp.Polynomial("u")(1, 2), "2"),
        (lambda: pp.Bezier.curve([(1, 2), (3,)]), "dimension"),
        (lambda: pp.Polygon([(0, 0), (1, 0), (2, 0)]), "collinear"),
        (lambda: pp.Scheme("gregroy"), "gregory"),
        (lambda: pp.Scheme.parse("net ribbons\nsurface P[0,0,0] +"), "line 2"),
        (lambda: pp.coefficients("spatch", sides=-1, degree=2), "negative"),
        (lambda: pp.coefficients("gregory", sides=97, degree=90), "limit"),
        (lambda: pp.read("missing.json"), "missing.json"),
        (lambda: pp.example("dome").evaluate([[5, 5]]), "outside"),
        (lambda: pp.example("dome").evaluate([[np.nan, 0.5]]), "NaN"),
        (lambda: pp.example("dome").evaluate([1, 2, 3]), "shape"),
        (lambda: pp.example("dome").write("no/folder.json"), "no/folder.json"),
        (lambda: pp.spline(([(0, 0, 0)], [(0, 1, 2)])), "vertex"),
        (lambda: pp.prove("L[0] >= 0", sides="five"), "count"),
    ],
)
def test_bad_input_is_an_error(call, words):
    with pytest.raises(pp.Error, match=words):
        call()


def test_another_thread_runs_during_a_long_call_and_ctrl_c_stops_it():
    # A shell starts a background job with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can only fire if the call has let go of the GIL. Left alone, the call takes many minutes.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        pp.verify("gb-deficiency", sides=11, degree=range(12, 30))
    assert pp.prove("u >= 0")


def test_the_stubs_are_the_modules():
    assert subprocess.call([sys.executable, "-m", "mypy.stubtest", "polypatch._native"]) == 0


def test_everything_public_has_a_docstring():
    for own in (getattr(pp, name) for name in pp.__all__ if name != "__version__"):
        members = [x for name, x in vars(own).items() if not name.startswith("_")] if inspect.isclass(own) else []
        assert all(x.__doc__ for x in [own, *members] if callable(x) or isinstance(x, property)), own


def test_the_docstrings_and_the_manual_are_right():
    modules = [importlib.import_module(f"polypatch.{own.name}") for own in pkgutil.iter_modules(pp.__path__)]
    results = [doctest.testmod(module) for module in [pp, *modules]]
    for page in ("README.md", "docs/python.md"):
        text = (ROOT / page).read_text().replace("\n```", "\n\n```")
        test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        results.append(doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test))
        assert results[-1].attempted
    assert sum(result.failed for result in results) == 0


def test_the_notebook_runs_and_shows_mathematics_and_the_viewer():
    notebook = nbformat.read(ROOT / "examples/own-scheme.ipynb", 4)
    nbclient.NotebookClient(notebook).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("\\textbf{proved}" in data.get("text/latex", "") for data in shown)
    assert any("<iframe" in data.get("text/html", "") for data in shown)


@pytest.mark.parametrize(
    "source",
    [
        sympy.E * X,
        sympy.I + X,
        sympy.oo * X,
        sympy.nan,
        sympy.zoo,
        sympy.EulerGamma,
        sympy.Symbol("a-b"),
        (X, sympy.E),
        None,
        True,
        float("nan"),
    ],
)
def test_what_is_no_variable_does_not_become_one(source):
    with pytest.raises(pp.Error):
        pp.Polynomial(source)


def test_sympy_names_that_are_variables_stay():
    assert pp.Polynomial(sympy.Symbol("E") * sympy.cos(sympy.pi / 7) + sympy.Symbol("x_1")).variables == ("E", "x_1")


def test_python_and_numpy_keep_their_rules():
    patch, values = pp.example("dome"), pp.Polynomial("t^2").bezier().points
    with pytest.raises(ValueError, match="read-only"):
        patch.points[0, 2] = 99
    with pytest.raises(ValueError, match="copy"):
        np.array(values, copy=False)
    for call in (
        lambda: pp.Surface([1]),
        lambda: pp.fill(3),
        lambda: patch.meets(0, 1, 0),
        lambda: patch.bezier().compose(2),
    ):
        with pytest.raises(TypeError):
            call()
    assert pp.Number("0.1") != np.float32(0.1) and pp.Number("0.5") == np.float32(0.5)
    assert pp.Number(1) != Decimal("nan") and pp.Number(1) < Decimal("inf") and pp.Number(1) > np.float32("-inf")
    assert pp.fill(ROOT / "examples/ribbons.json") == pp.fill(pp.example("ribbons"))
    long = pp.Number(10**60000) ** 2 / 3
    assert pickle.loads(pickle.dumps(long)) == long


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pp.Polynomial("uv + 1"), r"u\*v"),
        (lambda: pp.prove("1/2√5 < 1"), "divisor"),
        (lambda: pp.Scheme.parse("net simplex\nparam n = 1\nsurface over(m, P[m])"), "hides"),
    ],
)
def test_a_doubtful_reading_warns_in_the_callers_name(call, words):
    with pytest.warns(UserWarning, match=words) as caught:
        call()
    assert caught[0].filename == __file__


def test_the_wheel_has_the_current_notices():
    notices = subprocess.run([sys.executable, ROOT / ".ci/notices.py"], check=True, capture_output=True).stdout
    (shipped,) = (own for own in importlib.metadata.files("polypatch") if own.name == "NOTICES.txt")
    assert shipped.read_binary() == notices
    assert b"Bitstream" in notices and b"tiny-skia" in notices
