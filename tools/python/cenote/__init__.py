"""Real-time 3D mapping, localisation and exploration under drift.

Units are metres, seconds and radians. Points are (N, 3) arrays and poses are (4, 4) matrices.
"""

from cenote._core import (
    Explorer,
    Frame,
    InputError,
    Map,
    Plan,
    Robot,
    Simulator,
    Slam,
    Step,
    __version__,
)
from cenote._runs import Run, explore, localize, merge, replay

__all__ = [
    "Explorer",
    "Frame",
    "InputError",
    "Map",
    "Plan",
    "Robot",
    "Run",
    "Simulator",
    "Slam",
    "Step",
    "__version__",
    "explore",
    "localize",
    "merge",
    "replay",
]
