"""The interpreter lives on: under a cap on memory, after a fork, on a small stack and on Ctrl-C."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps and forks are Linux's")


def output(script):
    done = subprocess.run(
        [sys.executable, "-c", "import polypatch as pp\n" + textwrap.dedent(script)],
        check=False,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize(("cap", "field"), [("RLIMIT_DATA", "VmData"), ("RLIMIT_AS", "VmSize")])
@pytest.mark.parametrize("megabytes", [60, 300])
@pytest.mark.parametrize(
    "job",
    [
        "pp.coefficients('gregory', sides=13, degree=9, max_megabytes=10**6)",
        "pp.Polynomial('1 + 123456789*u + 987654321*v') ** 1900",
    ],
)
def test_a_job_past_a_cap_raises_and_a_small_one_still_runs(cap, field, megabytes, job):
    said = output(f"""
        import resource
        used = int(next(line for line in open("/proc/self/status") if "{field}" in line).split()[1]) << 10
        resource.setrlimit(resource.{cap}, (used + ({megabytes} << 20),) * 2)
        print(len(pp.coefficients("gregory", sides=5, degree=3).labels))
        try:
            {job}
        except pp.Error as error:
            print("memory" in str(error))
        print(pp.Number(1) / 3)
    """)
    assert said == ["20", "True", "1/3"]


@pytest.mark.parametrize("megabytes", [20, 60, 100])
@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("[(k, 1) for k in range(500_000)]", "pp.Bezier.curve(given)"),
        ("([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)] * 10**6)", "pp.spline(given)"),
        ("'u+' * 20_000_000 + 'u == 0'", "pp.prove(given)"),
    ],
)
def test_an_argument_that_is_too_large_to_copy_raises(argument, call, megabytes):
    said = output(f"""
        import resource
        given = {argument}
        used = int(next(line for line in open("/proc/self/status") if "VmData" in line).split()[1]) << 10
        resource.setrlimit(resource.RLIMIT_DATA, (used + ({megabytes} << 20),) * 2)
        for _ in range(2):
            try:
                {call}
            except (pp.Error, MemoryError):
                print("raised")
    """)
    assert said == ["raised"] * 2


def test_a_fork_may_come_while_another_thread_builds_fields():
    assert output("""
        import os, signal, threading
        def build():
            for n in range(100, 2000):
                pp.Number(f"cos(2*pi/{n})")
        threading.Thread(target=build, daemon=True).start()
        def forked():
            if not (child := os.fork()):
                signal.alarm(20)
                os._exit(int(pp.Number("cos(2*pi/7)") < 0))
            return os.waitpid(child, 0)[1]
        print(max(forked() for _ in range(60)), flush=True)
        os._exit(0)
    """) == ["0"]


def test_everything_works_after_a_fork():
    assert output("""
        import multiprocessing, numpy as np
        patch = pp.example("five-sided-hole", scheme="gb")
        corners = np.array(patch.polygon.vertices, dtype=float)
        patch.evaluate(np.full((9000, 2), 0.5))
        def job(_):
            return len(patch.normals(corners)), len(patch.curvatures(np.full((9000, 2), 0.5))), pp.prove("u >= 0").outcome
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(*pool.map_async(job, [0]).get(100)[0])
    """) == ["5", "9000", "proved"]


def test_deep_formulas_need_little_of_the_callers_stack():
    assert output("""
        import threading
        threading.stack_size(128 << 10)
        deep = "(" * 98 + "u" + ")" * 98
        def job():
            scheme = pp.Scheme.parse(f"net layers\\nsurface sum(i, {deep}*P[i, 0, 0])")
            patch = pp.patch(scheme, [1, 1, 1, 1, 1], sides=4, degree=1)
            print(pp.Polynomial(deep), pp.prove(deep + " >= 0").outcome, patch.evaluate([0.5, 0.5])[0])
        thread = threading.Thread(target=job)
        thread.start()
        thread.join()
    """) == ["u", "proved", "2.0"]


@pytest.mark.parametrize(
    "job",
    [
        "pp.example('five-sided-hole', scheme='kato').curvatures([corner + (0.5 - corner) * 1e-4] * 4000)",
        "x = pp.Number(3) ** 400000 / pp.Number(7) ** 300000\n            while True: x = x * x + 1",
    ],
)
def test_ctrl_c_stops_small_calls_that_take_long(job):
    assert output(f"""
        import os, signal, threading, numpy as np
        signal.signal(signal.SIGINT, signal.default_int_handler)
        corner = np.array(pp.Polygon.regular(5).vertices[0], dtype=float)
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {job}
        except KeyboardInterrupt:
            print(pp.prove("u >= 0").outcome)
    """) == ["proved"]
