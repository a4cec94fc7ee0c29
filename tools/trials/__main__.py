"""The entry point of the archive that `cenote trials` gives to Python."""

import importlib.util
import sys

NEEDED = ["ray", "pyarrow", "scipy"] + (["tomli"] if sys.version_info < (3, 11) else [])

if missing := [name for name in NEEDED if importlib.util.find_spec(name) is None]:
    print(
        f"error: trials need {', '.join(missing)}, which {sys.executable} lacks. `./run trials` "
        "installs them; or pip install them, and name that Python in CENOTE_PYTHON",
        file=sys.stderr,
    )
    sys.exit(2)

from cenote_trials.command import main  # noqa: E402

sys.exit(main(sys.argv[1:]))
