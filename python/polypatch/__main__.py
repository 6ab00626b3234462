"""The `polypatch` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with the process's arguments, and returns its exit status."""
    # Python would note Ctrl-C and act on it only after the command.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["polypatch", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
