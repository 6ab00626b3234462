"""Generated code, compiled and run, against exact values."""

import json
import runpy
import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from common import BINARY, ROOT, run
from playwright.sync_api import sync_playwright

CASES = {
    "gregory": ("gregory", "--sides=5", "--degree=3"),
    "gb": ("gb", "--sides=6", "--degree=5"),
    "spatch": ("spatch", "--polygon=0.1,0 0.9,0 1,0.6 0.4,1 0,0.5", "--degree=2"),
    "kato": ("kato", "--sides=3", "--degree=3"),
    "file": (str(ROOT / "examples/coons.scheme"), "--sides=5", "--degree=3"),
}
PLACES = [(0.5, 0.5), (0.4375, 0.625), (0.6875, 0.46875)]
NAMES = ["points", "du", "dv", "duu", "duv", "dvv"]
C_MAIN = """#include <stdio.h>
#include "code.h"
int main(void) {
    double points[3*POLYPATCH_POINTS], u, v, out[18];
    FILE *file = fopen("numbers.txt", "r");
    for (int k = 0; k < 3*POLYPATCH_POINTS; k++) if (fscanf(file, "%lf", points + k) != 1) return 1;
    while (fscanf(file, "%lf %lf", &u, &v) == 2) {
        polypatch_evaluate(points, u, v, out);
        for (int k = 0; k < 18; k++) printf("%.17g\\n", out[k]);
    }
}"""
RUST_MAIN = """pub mod code;
fn main() {
    let text = std::fs::read_to_string("numbers.txt").unwrap();
    let all: Vec<f64> = text.split_whitespace().map(|x| x.parse().unwrap()).collect();
    let points = std::array::from_fn(|k| [0, 1, 2].map(|c| all[3 * k + c]));
    for place in all[3 * code::POINTS..].chunks(2) {
        code::evaluate(&points, place[0], place[1]).iter().flatten().for_each(|x| println!("{x:e}"));
    }
}"""


def random_net(case):
    """Writes net.json, and returns its points, which lie within 1 of the origin."""
    run(BINARY, "net", "dome", *case, "-o", "net.json")
    net = json.loads(Path("net.json").read_text())
    points = np.random.default_rng(30).integers(-64, 65, (len(net["points"]), 3)) / 64
    net["points"] = [[*(str(Fraction(x)) for x in point), "1"] for point in points]
    Path("net.json").write_text(json.dumps(net))
    return points


def exact(places, order):
    """The exact values at those doubles, rounded."""
    at = [f"--at={Fraction(u)},{Fraction(v)}" for u, v in places]
    found = json.loads(run(BINARY, "eval", "net.json", *at, "--exact", f"--derivatives={order}", "--json"))
    return np.stack([found[name] for name in NAMES[: 3 * order or 1]], axis=1)


def corners(case):
    run(BINARY, "code", *case, "-o", "plain.py")
    text = Path("plain.py").read_text().split("of the polygon:")[1].split("The order")[0]
    return np.array(text.translate(str.maketrans("#(),", "    ")).split(), dtype=float).reshape(-1, 2)


def generated(suffix, case, points, places):
    run(BINARY, "code", *case, "--derivatives=2", "-o", f"code.{suffix}")
    if suffix == "py":
        return runpy.run_path("code.py")["evaluate"](points, *np.transpose(places))
    Path("numbers.txt").write_text(" ".join(map(str, [*points.flat, *np.ravel(places)])))
    if suffix == "h":
        Path("main.c").write_text(C_MAIN)
        run("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm", "-o", "main")
    else:
        Path("main.rs").write_text(RUST_MAIN)
        run("rustc", "--edition=2021", "-Dwarnings", "main.rs")
    return np.array(run("./main").split(), dtype=float).reshape(-1, 6, 3)


@pytest.mark.parametrize("suffix", ["h", "rs", "py"])
@pytest.mark.parametrize("name", CASES)
def test_doubles_agree_with_exact_values(name, suffix):
    points, vertices = random_net(CASES[name]), corners(CASES[name])
    near = [vertex + share * (PLACES[1] - vertex) for vertex in vertices[:2] for share in (1e-3, 1e-7, 1e-12)]
    found = generated(suffix, CASES[name], points, [*PLACES, *near, *vertices])
    assert np.isfinite(found).all()
    assert abs(found[:3] - exact(PLACES, 2)).max() < 1e-11
    assert abs(found[3:9, :1] - exact(near, 0)).max() < 1e-13
    # Each of these schemes takes a corner to a control point.
    assert all(abs(points - jet[0]).max(axis=1).min() < 1e-12 for jet in found[9:])


@pytest.mark.parametrize("name", [*CASES, "mean-value"])
def test_shaders_compile(name):
    case = CASES.get(name, (name, "--sides=5", "--degree=2"))
    for suffix in ("glsl", "wgsl"):
        run(BINARY, "code", *case, "--derivatives=2", "-o", f"code.{suffix}")
    run("naga", "code.wgsl")
    for head in ("#version 330\n", "#version 300 es\nprecision highp float;\n"):
        Path("main.vert").write_text(head + Path("code.glsl").read_text() + "void main() {}\n")
        run("glslangValidator", "main.vert")


# The vertex shader's output is read back by transform feedback.
DRAW = """([code, places]) => {
    const gl = document.createElement("canvas").getContext("webgl2"), program = gl.createProgram();
    for (const [kind, text] of [[gl.VERTEX_SHADER, code], [gl.FRAGMENT_SHADER, "#version 300 es\\nvoid main() {}"]]) {
        const shader = gl.createShader(kind);
        gl.shaderSource(shader, text), gl.compileShader(shader), gl.attachShader(program, shader);
    }
    gl.transformFeedbackVaryings(program, ["point"], gl.SEPARATE_ATTRIBS), gl.linkProgram(program), gl.useProgram(program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer()), gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(places.flat()), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(0), gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
    const found = new Float32Array(3*places.length);
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.createBuffer());
    gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, found, gl.STATIC_READ);
    gl.enable(gl.RASTERIZER_DISCARD);
    gl.beginTransformFeedback(gl.POINTS), gl.drawArrays(gl.POINTS, 0, places.length), gl.endTransformFeedback();
    gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, found);
    return [...found];
}"""


def test_a_shader_runs_in_chromium():
    case = CASES["gregory"]
    points, vertices = random_net(case), corners(case)
    net = ", ".join(f"vec3({x}, {y}, {z})" for x, y, z in points)
    code = f"""#version 300 es
        {run(BINARY, "code", *case, "--language=glsl")}
        layout(location = 0) in vec2 place;
        out vec3 point;
        void main() {{
            vec3 rows[1];
            polypatch_evaluate(vec3[]({net}), place.x, place.y, rows);
            point = rows[0];
        }}"""
    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page(offline=True)
        found = np.reshape(page.evaluate(DRAW, [code, [*map(list, PLACES), *vertices.tolist()]]), (-1, 3))
    assert abs(found[:3] - exact(PLACES, 0)[:, 0]).max() < 1e-5
    assert all(abs(points - corner).max(axis=1).min() < 1e-4 for corner in found[3:])


@pytest.mark.parametrize(("name", "target"), [("gregory", "quads"), ("spatch", "tensor"), ("kato", "triangle")])
def test_a_table_applies_itself(name, target):
    points = random_net(CASES[name])
    net = ", ".join(f"{x}, {y}, {z}, 1.0" for x, y, z in points)
    for suffix in ("h", "rs"):
        run(BINARY, "coefficients", *CASES[name], f"--to={target}", "-o", f"table.{suffix}")
    run(BINARY, "convert", "net.json", f"--to={target}", "-o", "net.npy")
    expected = np.load("net.npy").reshape(-1, 4)
    Path("main.c").write_text(
        f"""#include <stdio.h>
        #include "table.h"
        static double points[4*POLYPATCH_LABEL_COUNT] = {{{net}}}, out[{expected.size}];
        int main(void) {{ polypatch_apply(points, out); for (int k = 0; k < {expected.size}; k++) printf("%.17g\\n", out[k]); }}"""
    )
    Path("main.rs").write_text(
        f"""pub mod table;
        fn main() {{
            let points = std::array::from_fn(|k| std::array::from_fn(|c| [{net}][4 * k + c]));
            table::apply(&points).iter().flatten().for_each(|x| println!("{{x:e}}"));
        }}"""
    )
    for compiler in (["cc", "-std=c99", "-Wall", "-Werror", "main.c", "-o", "main"], ["rustc", "main.rs"]):
        run(*compiler)
        found = np.array(run("./main").split(), dtype=float).reshape(-1, 4)
        # Homogeneous points are the same up to one common factor.
        scaled = [own / own[abs(expected[:, 3]).argmax(), 3] for own in (found, expected)]
        assert abs(scaled[0] - scaled[1]).max() < 1e-12


def in_single_precision(code, place):
    """Runs the statements of a shader's `derivatives` on NumPy's numbers of 24 bits."""
    body = code.split("fn polypatch_derivatives")[1].split("return")[0]
    names = {"u": np.float32(place[0]), "v": np.float32(place[1]), "values": {}, "sqrt": np.sqrt}
    statements = [line.strip(" ;").removeprefix("let ").replace(": f32", "") for line in body.splitlines()[4:]]
    Path("single.py").write_text("\n".join(statements))
    return np.array([*runpy.run_path("single.py", names)["values"].values()], dtype=float)


@pytest.mark.parametrize(
    ("case", "place"),
    [
        (("kato", "--sides=16", "--degree=3"), (0.6, 0.5)),
        (("toric", "--sides=8", "--degree=3"), (4.2, 3.6)),
        (("mean-value", "--degree=1", "--polygon=0,0 400,0 500,300 200,500 -100,200"), (200, 220)),
    ],
)
def test_long_products_stay_in_single_precision(case, place):
    run(BINARY, "code", *case, "--derivatives=1", "-o", "code.py")
    expected = runpy.run_path("code.py")["derivatives"](*place)[1:].ravel()
    found = in_single_precision(run(BINARY, "code", *case, "--derivatives=1", "--language=wgsl"), place)
    assert abs(found - expected).max() < 1e-4 * abs(expected).max()


def test_corners_far_from_the_origin_are_finite():
    case = ("gb", "--degree=3", "--polygon=1000,1000 1004,1000 1005,1003 1002,1005 999,1002")
    vertices = corners(case)
    assert abs(runpy.run_path("plain.py")["basis"](*vertices.T).max(axis=1) - 1).max() < 1e-9
