"""Runs trials on Ray."""

import contextlib
import logging
import os
import secrets
import site
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cenote_trials import trial
from cenote_trials.trial import Result, Runner, Trial

RETRIES = 3  # of a trial whose worker or node has died
MOST_PENDING = 1000  # so that a large grid does not flood the scheduler
OBJECT_STORE_BYTES = 100_000_000  # results are small, and Ray would take a third of the memory


class ClusterError(Exception):
    """Its text names the cause."""


def private_environment(home: Path) -> dict[str, str]:
    """For a Ray instance that stays on loopback, needs a token, and asks nothing of other hosts."""
    # Without this file Ray queries the clouds' metadata servers, even if it reports no usage.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(home),
        "PYTHONUSERBASE": site.getuserbase(),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # On any system, this means loopback alone.
        "RAY_worker_niceness": "0",  # By default any other busy process starves the trials.
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
    }


def results_of(
    trials: Mapping[str, Trial], runner: Runner, address: str | None, jobs: int | None
) -> Iterator[tuple[str, Result]]:
    """Yields each trial's key and result, as they finish. With no address it starts Ray here."""
    with contextlib.ExitStack() as stack:
        options: dict[str, Any] = {"address": address}
        if address is None:
            runner = replace(runner, environment=runner.environment | {"HOME": str(Path.home())})
            home = stack.enter_context(tempfile.TemporaryDirectory("-ray"))
            os.environ |= private_environment(Path(home))
            options = {"address": "local", "include_dashboard": False, "num_gpus": 0}
            options["object_store_memory"] = OBJECT_STORE_BYTES
        import ray  # It reads the environment as it is imported.

        try:
            ray.init(**options, log_to_driver=False, logging_level=logging.ERROR)
        except Exception as error:
            raise ClusterError(f"no Ray at {address or 'this machine'}: {error}") from error
        stack.callback(ray.shutdown)
        yield from _scheduled(ray, trials, runner, jobs or MOST_PENDING)


def _scheduled(
    ray: Any, trials: Mapping[str, Trial], runner: Runner, jobs: int
) -> Iterator[tuple[str, Result]]:
    ray.cloudpickle.register_pickle_by_value(trial)
    task = ray.remote(max_retries=RETRIES)(lambda each, key: vars(runner.run(each, key)))
    # A cluster that scales may have no worker yet.
    most_cores = max(node["Resources"].get("CPU", 0) for node in ray.nodes()) or float("inf")
    waiting = list(trials)[::-1]
    pending: dict[object, str] = {}
    while waiting or pending:
        while waiting and len(pending) < jobs:
            key = waiting.pop()
            cores = min(int(trials[key].settings["threads"]), most_cores)
            pending[task.options(num_cpus=cores).remote(trials[key], key)] = key
        for finished in ray.wait(list(pending))[0]:
            try:
                result = Result(**ray.get(finished))
            except ray.exceptions.RayError as error:
                result = Result(f"its worker failed: {str(error).strip().splitlines()[-1]}")
            yield pending.pop(finished), result
