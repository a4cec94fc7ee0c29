"""What a script needs to be one of the `programs` of `cenote trials`."""

import argparse
import subprocess
import sys
from pathlib import Path


class TrialOptions(argparse.Namespace):
    seed: int
    out: Path
    settings: list[str]

    def cenote(self, *arguments: object) -> None:
        """Runs it with the trial's settings. A robot that ends stuck counts as far as it went."""
        words = ["cenote", *map(str, arguments), "--force", *(f"--set={s}" for s in self.settings)]
        done = subprocess.run(words, check=False, capture_output=True, text=True)
        if done.returncode not in (0, 1):
            sys.exit(done.stderr)


def trial_options(parser: argparse.ArgumentParser) -> TrialOptions:
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--set", dest="settings", action="append", default=[])
    parser.add_argument("--json", action="store_true", help="the summary is JSON in any case")
    options = parser.parse_args(namespace=TrialOptions())
    options.out.mkdir(parents=True, exist_ok=True)
    return options
