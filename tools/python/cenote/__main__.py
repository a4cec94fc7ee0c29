"""The `cenote` command."""

import importlib.util
import os
import signal
import sys

from cenote import _core


def main() -> int:
    # Python's own handler could not run until the command had returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ["CENOTE_PACKAGE_PYTHON"] = sys.executable
    if importlib.util.find_spec("ray" if sys.argv[1:2] == ["trials"] else "laspy"):
        os.environ.setdefault("CENOTE_PYTHON", sys.executable)
    return _core.main([os.fsencode(argument) for argument in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
