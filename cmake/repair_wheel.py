"""Runs auditwheel, and has it bundle X11 too: Cairo links it, and a robot may not have it."""

import json
import sys
import tempfile
from pathlib import Path

from auditwheel import policy
from auditwheel.libc import Libc
from auditwheel.main import main

# auditwheel has no option for this, so its version is pinned.
policies = json.loads(policy._POLICY_JSON_MAP[Libc.GLIBC].read_text())
for each in policies:
    each["lib_whitelist"] = [name for name in each["lib_whitelist"] if not name.startswith("libX")]
with tempfile.TemporaryDirectory() as folder:
    policy._POLICY_JSON_MAP[Libc.GLIBC] = path = Path(folder, "policy.json")
    path.write_text(json.dumps(policies))
    sys.exit(main())
