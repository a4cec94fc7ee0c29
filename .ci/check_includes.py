"""Checks that every #include points the way that docs/architecture.md describes."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder may use only those before it, and so may a part within its folder.
PARTS: dict[str, list[str]] = {
    "core": [],
    "device": [],
    "octree": [],
    "match": [],
    "keypoints": [],
    "graph": [],
    "filter": ["inertial", "odometry", "readings", "sensors", "particles", "localization"],
    "segslam": ["submaps", "backend", "closure", "tracking", "changes", "samples"],
    "planner": ["space", "control", "local", "vehicles", "global", "goals", "mission"],
    "team": ["sharing", "joining", "refinement", "coordination"],
    "autonomy": [],
    "drivers": [
        *("files", "vision", "bags", "checks", "sim", "ros2"),
        *("settings", "results", "runs", "teams", "commands"),
    ],
    "tools": ["report", "cli", "bench", "python"],
}
INCLUDE = re.compile(r'^#include ["<]cenote/([^">]+)[">]', re.MULTILINE)


def rank(path: Path) -> tuple[int, int]:
    """Public headers come before a folder's parts, and its other loose files after them."""
    folder, *rest = (name for name in path.parts[:-1] if name != "internal")
    parts = PARTS[folder]
    if rest:
        place = parts.index(rest[0])
    elif parts and path.suffix == ".hpp" and len(path.parts) == 2:
        place = -1
    else:
        place = len(parts)
    return list(PARTS).index(folder), place


def faults(root: Path) -> Iterator[str]:
    for folder in PARTS:
        for file in sorted((root / folder).rglob("*")):
            if file.suffix not in (".hpp", ".cpp", ".cu"):
                continue
            source = file.relative_to(root)
            for name in INCLUDE.findall(file.read_text()):
                try:
                    if rank(Path(name)) > rank(source):
                        yield f"{source} includes {name}, which comes after it"
                except (KeyError, ValueError):
                    yield f"{source} or {name} is in a folder that {Path(__file__).name} lacks"


if __name__ == "__main__":
    found = list(faults(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
    sys.exit("\n".join(found) or None)
