"""Patches, tables, surfaces and proofs."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import polypatch as pp

ROOT = Path(__file__).parents[2]


def test_a_table_converts_a_net():
    dome = pp.example("dome")
    (piece,) = pp.coefficients(dome.scheme, polygon=dome.polygon, degree=dome.degree).pieces
    by_table = np.tensordot(np.asarray(piece.blends), dome.points.astype(float), (0, 0))
    assert np.allclose(by_table, np.asarray(dome.convert().pieces[0].net.points))
    assert sum(blend[1, 2] for blend in piece.blends) == piece.weights[1][2]


def test_doubles_agree_with_exact_values_for_any_layout_of_points():
    hole = pp.example("five-sided-hole", scheme="gregory")
    points = np.random.default_rng(1).integers(30, 70, (6, 2)) / 100
    exact = np.array([hole.at(*point) for point in points], dtype=float)
    assert np.allclose(hole.evaluate(np.asfortranarray(points)[::-2]), exact[::-2], rtol=0, atol=1e-12)
    assert np.allclose(hole.evaluate(points[0].tolist()), exact[0])
    assert hole.evaluate(np.empty((0, 2))).shape == (0, 3)
    sphere = pp.example("sphere-triangle")
    assert np.allclose(abs(sphere.curvatures([0.5, 0.5])), 1)
    assert np.allclose(abs(sphere.normals([0.5, 0.5])), abs(sphere.evaluate([0.5, 0.5])))


def test_a_patch_extrapolates_when_asked():
    sphere = pp.example("sphere-triangle")
    exact = np.array(sphere.at(2, -1, outside=True), dtype=float)
    assert np.isclose(np.linalg.norm(exact), 1)
    assert np.allclose(sphere.evaluate([2, -1], outside=True), exact)
    assert np.allclose(abs(sphere.curvatures([2, -1], outside=True)), 1)


def test_a_scheme_from_text_is_the_built_in_one():
    own, built_in = (pp.example("five-sided-hole", scheme=s) for s in (pp.example("gregory"), "gregory"))
    assert own.at("2/5", "1/2") == built_in.at("2/5", "1/2")
    assert pp.verify("g1", scheme=own.scheme, sides=5, degree=3)
    assert not pp.verify(scheme=own.scheme, sides=5, degree=3)


def test_a_fill_meets_its_neighbours():
    fillets = pp.example("fillets")
    seams = pp.Surface([fillets, pp.fill(fillets)]).seams()
    assert [seam.verdict.outcome for seam in seams if len(fillets) in seam.patches] == ["proved"] * 3


def test_a_spline_reports_repairs_and_goes_to_cad():
    corners = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
    with pytest.warns(UserWarning, match="turned"):
        ball = pp.spline((corners, np.array([(0, 1, 2), (0, 1, 3), (1, 2, 3), (2, 0, 3)])))
    faces = ball.to_nurbs("1/1000")
    faces.write("ball.step")
    assert 0 < faces.bound <= 1e-3 and "MANIFOLD_SOLID_BREP" in Path("ball.step").read_text()
    ball.write(Path("ball.json"))
    assert pp.read("ball.json") == ball
    assert len(pp.spline(ROOT / "examples/cube.obj", order=2)) == 8


def test_a_refutation_has_a_witness_and_a_proof_a_certificate():
    witness = pp.prove("e*u < 1/2", parameters={"e": (0, 1)}).witness
    assert witness.parameters["e"] * witness.point[0] == witness.left >= witness.right
    verdict = pp.prove("sum(i, lambda[i]*x[i]) == u", sides="any", polygon="any", certificate=True)
    assert verdict and json.loads(verdict.certificate)["grounds"]["kind"] == "telescoping"
    assert "\\lambda" in verdict._repr_latex_()
    assert "pseudoaffinity" in [claim.name for claim in pp.claims()]


def test_a_report_is_written_and_checked():
    Path("own.toml").write_text("title = 'Own'\n[[section]]\nclaim = 'pseudoaffinity'\nsides = 5")
    assert "proved" in pp.report("own.toml", "out").files["own.md"]
    assert pp.report("own.toml", "out", check=True).drift is None
    Path("out/own.md").write_text("changed")
    assert "-changed" in pp.report("own.toml", "out", check=True).drift


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("polypatch"), "prove", "--sides=5", "L[0] <= 1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "refuted" in done.stdout


def test_a_fair_fill_takes_curves_and_points():
    curves = pp.Ribbons([[[(0, 0, 0), (2, 0, 0)]], [[(2, 0, 0), (2, 2, 0), (0, 2, 0)]], [[(0, 2, 0), (0, 0, 0)]]])
    assert curves.sides[1].shape == (1, 3, 4)
    assert pp.prove("Z == 0", of=pp.fill(curves))
    assert not pp.prove("Z <= 1/5", of=pp.fill(curves, points=np.array([[0.7, 0.7, 0.25]])))
    with pytest.raises(pp.Error, match="x, y and z"):
        pp.fill(curves, points=[1, 2, 3])


def test_a_g2_fill_warns_of_the_corners_at_which_that_cannot_hold():
    fillets = pp.example("fillets")
    with pytest.warns(UserWarning, match="curvatures differ"):
        corner = pp.fill(fillets, continuity="G2")
    assert all(seam.verdict for seam in pp.Surface([fillets, corner]).seams("G2"))
    assert pp.verify(of=corner) and "patch 1" in pp.prove("Z <= 0", of=fillets).reason
