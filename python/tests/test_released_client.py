"""A program written against the first release of the package. It must keep working as it stands, so lines are only added."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import polypatch as pp

CUBE = Path(__file__).parents[2] / "examples/cube.obj"


def test_numbers_and_polynomials():
    x = pp.Number("cos(pi/5)")
    assert (4 * x**2 - 2 * x).as_fraction() == Fraction(1) and x.conductor in (5, 10) and len(x.coefficients) == 2
    assert str(x.decimal(3)) == "0.809" and str(x.sympy()) == "1/4 + sqrt(5)/4"
    polynomial = pp.Polynomial("u^2*v", variables="u v")
    assert polynomial.degree == 3 and polynomial.diff("u") == pp.Polynomial("2*u*v")
    cubic = polynomial.bezier(degree=3, tensor=False)
    assert cubic.elevate(by=1).reduce(by=1) == cubic and cubic.blossom((1, 0), (1, 0), (0, 1)) == pp.Number("1/3")
    curve = cubic.compose(pp.Bezier.curve([(1, 0), (0, 1)], rational=False))
    assert list(curve.degrees) == [3] and not curve.is_rational and len(curve.subdivide("1/2")) == 2


def test_patches_and_tables():
    pentagon = pp.Polygon.regular(5, domain="affine")
    points = [(u, v, u * v) for u, v in pentagon.vertices]
    patch = pp.patch("spatch", points, degree=1, polygon=pentagon, weights=[1] * 5)
    assert patch.polygon == pentagon and patch.degree == 1 and len(patch.labels) == len(patch.points) == 5
    assert patch.elevate(by=1).at("1/2", "1/2", outside=False) == patch.at(u="1/2", v="1/2")
    places = np.full((4, 2), 0.5)
    assert [own(places).shape for own in (patch.evaluate, patch.normals, patch.curvatures)] == [(4, 3), (4, 3), (4, 2)]
    table = pp.coefficients("spatch", degree=1, polygon=pentagon, to="quads", max_megabytes=10)
    (blends, weights, chart), (net, _) = table.pieces[0], patch.convert("quads", max_megabytes=10).pieces[0]
    assert np.allclose(np.tensordot(np.asarray(blends), patch.points.astype(float), (0, 0)), np.asarray(net.points))
    assert weights.shape == blends.shape[1:] and chart.is_rational
    table.write("table.json")
    assert pp.read(Path("table.json")) == table == pickle.loads(pickle.dumps(table))


def test_schemes_and_proofs():
    scheme = pp.Scheme.parse("net simplex\nparam a = 2\nsurface over(m, a*P[m]*prod(i, lambda[i]^m[i]))").set(a=1)
    assert len(scheme.labels(degree=1, sides=5)) == 5 and pp.verify("boundary", scheme=scheme, sides=5, degree=1)
    proof = pp.prove("e*lambda[0] > 0", sides=5, parameters={"e": (1, 2)}, interior=True, certificate=True)
    assert proof.outcome == "proved" and proof.witness is None and proof.certificate
    witness = pp.prove("s[0] + h[0] <= 1", sides=5, max_degree=50, max_pieces=100).witness
    assert witness.left > witness.right and len(witness.point) == 2
    assert [own.claim for own in pp.verify("pseudoaffinity", sides=range(3, 5))] == ["pseudoaffinity"] * 2
    assert "pseudoaffinity" in [name for name, statement, formula, paper, place in pp.claims()]
    with pytest.raises(pp.Error):
        pp.prove("u ==")


def test_surfaces_and_files():
    fillets = pp.example("fillets")
    corner = pp.Surface([fillets, pp.fill(fillets, loop=0)])
    assert [(len(patches), bool(verdict)) for patches, sides, verdict in corner.seams("G1")] == [(2, True)] * 3
    ball = pp.spline(CUBE, order=2, steps=0, sharpness=10)
    assert ball == pp.Surface(ball.patches)
    faces = ball.to_nurbs("1/100", angle=1, degree=4)
    assert 0 < faces.bound <= 0.01 and len(faces.faces[0].knots) == 2
    faces.write("ball.step", title="ball", units="cm")
    ball.write_mesh("ball.obj", 2)
    ball.view("ball.html", title="A ball", shading="mean", check=False)
    ball.write("ball.json")
    assert json.loads(Path("ball.json").read_text())["kind"] == "surface" and "A ball" in Path("ball.html").read_text()
    assert pp.example("five-sided-hole").read_as("gregory") == pp.example("five-sided-hole", scheme="gregory")


def test_a_report():
    Path("own.toml").write_text("title = 'Own'\n[[section]]\nclaim = 'pseudoaffinity'\nsides = 5")
    assert "proved" in pp.report("own.toml", "out").files["own.md"]
    assert pp.report("own.toml", "out", check=True).drift is None
