"""The command on a terminal."""

import os
import pty
import subprocess
import termios

from common import BINARY, run

TABLE = ["coefficients", "spatch", "--sides=5", "--degree=2"]


def on_terminal(*arguments):
    screen, line = pty.openpty()
    termios.tcsetwinsize(line, (30, 80))
    with subprocess.Popen([BINARY, *arguments], stdout=line), os.fdopen(screen, "rb") as reader:
        os.close(line)
        shown = b""
        try:
            while part := reader.read1():
                shown += part
        except OSError:  # Linux reports the other end's closing as an error.
            pass
    return shown.decode().splitlines()


def test_a_long_result_keeps_its_heading_on_the_screen():
    (*shown, remark), whole = on_terminal(*TABLE), run(BINARY, *TABLE).splitlines()
    assert shown == whole[: len(shown)] and 16 < sum(max(1, -(-len(line) // 80)) for line in [*shown, remark]) < 28
    assert f"{len(whole) - len(shown)} more lines" in remark and "-o -" in remark
    assert on_terminal(*TABLE, "-o", "-") == on_terminal(*TABLE, "--format=text") == whole


def test_a_short_result_and_json_are_whole():
    for arguments in (["matrix", "power(3)", "bernstein(3)"], [*TABLE, "--json"]):
        assert on_terminal(*arguments) == run(BINARY, *arguments).splitlines()
