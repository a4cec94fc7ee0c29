"""The `cenote` command."""

import os
import signal
import sys

from cenote import _core


def main() -> int:
    # Python's own handler could not run until the command had returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main([os.fsencode(argument) for argument in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
