"""Real-time 3D mapping, localisation and exploration under drift.

Units are metres, seconds and radians. Points are (N, 3) arrays and poses are (4, 4) matrices.
"""

from cenote._core import (
    Explorer,
    Features,
    FeatureTracker,
    Fix,
    Frame,
    Georeference,
    GoalReport,
    Height,
    InputError,
    Map,
    Plan,
    Range,
    Robot,
    Sighting,
    Simulator,
    Slam,
    Step,
    __version__,
)
from cenote._runs import Run, explore, localize, merge, replay

__all__ = [
    "Explorer",
    "FeatureTracker",
    "Features",
    "Fix",
    "Frame",
    "Georeference",
    "GoalReport",
    "Height",
    "InputError",
    "Map",
    "Plan",
    "Range",
    "Robot",
    "Run",
    "Sighting",
    "Simulator",
    "Slam",
    "Step",
    "__version__",
    "explore",
    "localize",
    "merge",
    "replay",
]
