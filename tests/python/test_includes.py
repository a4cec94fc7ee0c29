import subprocess
import sys

import pytest
from conftest import REPOSITORY


@pytest.mark.parametrize(
    ("source", "included", "is_allowed"),
    [
        ("planner/internal/goals/a.cpp", "planner/internal/space/b.hpp", True),
        ("planner/internal/space/a.cpp", "planner/internal/goals/b.hpp", False),
        ("planner/internal/space/a.cpp", "planner/explorer.hpp", True),
        ("planner/explorer.hpp", "planner/internal/space/b.hpp", False),
        ("planner/internal/space/a.cpp", "drivers/sim/world.hpp", False),
        ("planner/internal/unlisted/a.cpp", "core/pose.hpp", False),
    ],
)
def test_only_includes_that_point_down_pass(tmp_path, source, included, is_allowed):
    (tmp_path / source).parent.mkdir(parents=True)
    (tmp_path / source).write_text(f'#include "cenote/{included}"\n')
    command = [sys.executable, REPOSITORY / ".ci/check_includes.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode == 0) == is_allowed
    assert (source in done.stderr) != is_allowed
