"""Has the checker verify the deficiency's certificate for each case that its paper samples, and times that.

python benches/certificates.py target/release/polypatch
"""

import sys
import tempfile
from itertools import product
from pathlib import Path

from processes import measured

CHECKER = Path(__file__).parents[1] / "examples/checker.py"


if __name__ == "__main__":
    total = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for degree, sides in product(range(3, 13), range(4, 13)):
            path = Path(scratch) / "deficiency.json"
            case = [f"--sides={sides}", f"--degree={degree}", f"--certificate={path}"]
            made, _ = measured(sys.argv[1], "verify", "gb-deficiency", *case)
            checked, memory = measured(sys.executable, CHECKER, path)
            total += checked
            size = path.stat().st_size / 1e6
            print(
                f"n={sides} d={degree}: {size:.1f} MB made in {made:.1f} s, verified in {checked:.1f} s, {memory:.0f} MB"
            )
            path.unlink()
    print(f"all 90 verified in {total:.0f} s")
