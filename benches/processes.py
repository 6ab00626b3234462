"""What a whole process costs."""

import subprocess
from pathlib import Path


def measured(*command: str | Path) -> tuple[float, float]:
    """The processor seconds and the peak megabytes of a command that must succeed.

    They are GNU time's, since a child of this process would count this one's memory too.
    """
    timed = ["time", "-f", "%U %S %M", *command]
    run = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
    assert run.returncode == 0, run.stderr.decode()
    user, system, kilobytes = map(float, run.stderr.split()[-3:])
    return user + system, kilobytes / 1000
