"""What the command can do beyond studies, Python does alike."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import polypatch as pp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CUBE = (
    [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)],
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)],
)
TOP = [(1, 5), (5, 7), (7, 3), (3, 1)]
PLACES = np.array([[0.5, 0.25], [0.625, 0.5]])


def command(line):
    words = [sys.executable, "-m", "polypatch", *line.split()]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def hole():
    return pp.read("hole.json")


def sphere():
    return pp.read("sphere.json")


@pytest.fixture(autouse=True)
def inputs(in_an_empty_folder):
    for file, name in [("hole", "five-sided-hole"), ("sphere", "sphere-triangle"), ("fillets", "fillets")]:
        pp.example(name).write(f"{file}.json")
    lines = [f"v {x} {y} {z}" for x, y, z in CUBE[0]] + [f"f {' '.join(str(k + 1) for k in own)}" for own in CUBE[1]]
    Path("cube.obj").write_text("\n".join(lines))
    Path("lid.obj").write_text("\n".join(lines + [f"t crease 2/1/0 {a} {b} 10" for a, b in TOP]))


DOCUMENTS = {
    "fill fillets.json --middle 0,0,2": lambda: pp.fill("fillets.json", middle=(0, 0, 2)),
    "fill fillets.json --as shk --shape 1/4 --domain affine": lambda: pp.fill(
        "fillets.json", scheme="shk", shape=0.25, domain="affine"
    ),
    "fill fillets.json --tolerance 1e-2 --nurbs-degree 4": lambda: pp.fill("fillets.json", tolerance=1e-2, degree=4),
    "spline lid.obj": lambda: pp.spline(CUBE, creases=TOP),
    "spline cube.obj --order 2 --shape 1/3 --to quads": lambda: pp.spline(CUBE, order=2, shape="1/3", to="quads"),
    "elevate hole.json --keep-middle": lambda: hole().elevate(keep_middle=True),
    "elevate sphere.json --by 2 --matrix": lambda: sphere().elevate(2, matrix=True),
    "reduce hole.json --approximate": lambda: hole().reduce(approximate=True),
    "reduce t^3 --approximate": lambda: pp.Polynomial("t^3").bezier().reduce(approximate=True),
    "net dome kato --sides 5 --degree 3": lambda: pp.dome("kato", sides=5, degree=3),
    "net polynomial u*v --sides 5 --graph": lambda: pp.represent("u*v", sides=5).graph(),
    "net identity --sides 6 --degree 2": lambda: pp.represent("(u, v)", sides=6, degree=2),
    "net centre hole.json": lambda: hole().with_middle(),
    "net centre hole.json --middle 0,0,3": lambda: hole().with_middle((0, 0, 3)),
    "net part displacement:2 hole.json": lambda: hole().part("displacement:2"),
    "net copy hole.json --as shk --rings 1 --rotate 18": lambda: hole().read_as("shk", rings=1, rotate=18),
    "join sphere.json --side 1 --sides 5 --continuity G1 --stretch 2": lambda: sphere().join(
        1, sides=5, continuity="G1", stretch=2
    ),
}

FILES = {
    "mesh hole.json --resolution 3 --net -o out.ply": lambda path: hole().write_mesh(path, 3, net=True),
    "plot net hole.json --view 20,30 -o out.svg": lambda path: hole().plot_net(view=(20, 30)).write(path),
    "plot surface sphere.json --shading mean -o out.png": lambda path: sphere().plot("mean").write(path),
    "plot contours s[0] --sides 5 --bands 7 -o out.svg": lambda path: pp.plot_contours("s[0]", sides=5, bands=7).write(
        path
    ),
    "plot blend gb --sides 5 --degree 3 --label 0,1,1 -o out.svg": lambda path: pp.plot_blend(
        "gb", (0, 1, 1), sides=5, degree=3
    ).write(path),
    "plot domain --sides 8 --domain enlarged --title T -o out.svg": lambda path: pp.plot_domain(
        sides=8, domain="enlarged", title="T"
    ).write(path),
    "plot polygon --sides 6 --split -o out.svg": lambda path: pp.plot_polygon(sides=6, split=True).write(path),
    "plot labels gb --sides 5 --degree 3 -o out.svg": lambda path: pp.plot_labels("gb", sides=5, degree=3).write(path),
    "view sphere.json --up y --range -1,1/2 --resolution 6 -o out.html": lambda path: sphere().view(
        path, up="y", range=(-1, "1/2"), resolution=6
    ),
    "view sphere.json --view 10,20 -o out.html": lambda path: sphere().view(path, view=(10, 20)),
}


@pytest.mark.parametrize("line", DOCUMENTS)
def test_documents_are_the_commands(line):
    command(f"{line} -o out.json")
    assert DOCUMENTS[line]() == pp.read("out.json")


@pytest.mark.parametrize("line", FILES)
def test_files_are_the_commands(line):
    command(line)
    theirs = Path(line.split()[-1])
    FILES[line](theirs.with_stem("own"))
    assert theirs.with_stem("own").read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize("goal", [None, "tensor", "quads", "nurbs"])
def test_evaluation_is_the_commands(goal):
    patch = pp.example("box-corner", scheme="shk")
    shape = patch.to_nurbs("1e-3") if goal == "nurbs" else patch.convert(goal) if goal else patch
    shape.write("shape.json")
    which = 1 if goal in ("quads", "nurbs") else 0
    places = PLACES if which else np.array([[0.5, 0.5], [0.625, 0.5]])
    line = f"eval shape.json --patch {which} --json --derivatives 2 " + " ".join(f"--at {u},{v}" for u, v in places)
    theirs = json.loads(command(f"{line} --normal --curvature"))
    jets = np.stack([theirs[key] for key in ("points", "du", "dv", "duu", "duv", "dvv")], axis=1)
    assert np.array_equal(shape.derivatives(places, 2, patch=which), jets)
    assert np.allclose(shape.evaluate(places, patch=which), jets[:, 0])
    assert np.allclose(shape.normals(places, patch=which), theirs["normal"])
    assert np.array_equal(shape.curvatures(places, patch=which)[:, 1], theirs["gaussian_curvature"])
    assert np.allclose(np.array(shape.derivatives_at(*places[1], 2, patch=which), dtype=float), jets[1])
    assert np.allclose(np.array(shape.decimals_at(*places[1], 100, patch=which), dtype=float), jets[1, 0])


def test_a_collapsed_side_has_the_limit_of_its_normals():
    cone = pp.patch("tensor", [[(0, 0, 1), (0, 0, 1)], [(1, 0, 0), (0, 1, 0)]], degree=1)
    assert np.allclose(cone.normals([[0, 0.5], [0.5, 0.5]]), 3**-0.5)


def test_a_mesh_of_a_closed_surface_is_closed_and_faces_outwards():
    vertices, normals, triangles = pp.spline(CUBE).mesh(2)
    assert len(vertices) - len(triangles) // 2 == 2
    assert (np.einsum("ij,ij->i", vertices - 0.5, normals) > 0).all()


def test_points_and_ribbons_go_back_in_as_they_came_out():
    patch, ribbons = sphere(), pp.example("ribbons")
    shape = {"degree": patch.degree, "polygon": patch.polygon}
    assert pp.patch(patch.scheme, patch.points, homogeneous=True, **shape) == patch
    with pytest.warns(UserWarning, match="homogeneous"):
        pp.patch(patch.scheme, patch.points, **shape)
    assert pp.Ribbons(ribbons.sides, homogeneous=True) == ribbons == pp.Ribbons([own[..., :3] for own in ribbons.sides])


def test_a_polygon_that_is_not_scaled_is_noted():
    wide = pp.example("dome").read_as(polygon="0,0 4,0 5,3 2,5 -1,2")
    with pytest.warns(UserWarning, match="past the unit square"):
        assert wide.convert().at(2, 2) == wide.at(2, 2)


def test_subdivision_and_the_symbolic_blossom_are_the_commands():
    command("subdivide cube.obj --doo-sabin -o finer.obj")
    assert pp.spline(pp.subdivide(CUBE, doo_sabin=True), order=2) == pp.spline("finer.obj", order=2)
    assert pp.Polynomial("u^2*v").bezier().blossom_form() == pp.Polynomial(command("blossom u^2*v"))


def test_errors_have_kinds():
    jobs = {
        "invalid": lambda: pp.dome("gb", degree=3),
        "syntax": lambda: pp.prove("u +"),
        "undefined": lambda: pp.Number(1) / 0,
        "limit": lambda: pp.Polygon.regular(10**6),
        "io": lambda: pp.read("missing.json"),
    }
    for kind, job in jobs.items():
        with pytest.raises(pp.Error) as raised:
            job()
        assert raised.value.kind == kind


def test_a_polygon_means_what_it_did_beside_sides_and_as_a_regular_one():
    square, oblong = "0,0 1,0 1,1 0,1", "0,0 2,0 2,1 0,1"
    assert len(pp.coefficients("warren", degree=3, polygon=square).labels) == 16
    with pytest.raises(pp.Error, match="4 sides"):
        pp.coefficients("spatch", degree=1, sides=5, polygon=square)
    assert len(pp.Scheme("toric").labels(degree=1, sides=4, polygon=oblong)) == 4
    assert len(pp.Scheme("toric").labels(degree=1, polygon=oblong)) == 6
    assert pp.simplify("u + v", on_side=1) == (pp.Polynomial("t"), 1)
    assert np.array_equal(hole().evaluate(PLACES, outside=1), hole().evaluate(PLACES))
