"""Reads a spec, and lists its trials."""

import codecs
import difflib
import itertools
import math
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from cenote_trials.trial import Trial

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

KEYS = ("worlds", "logs", "programs", "seeds", "settings", "variants", "grid", "timeout_seconds")
INPUT_KEYS = ("path", "name", "settings", "truth", "relations")
PROGRAM_KEYS = ("command", "name", "settings")
MOST_TRIALS = 1_000_000

Settings = dict[str, str]


class SpecError(Exception):
    """Its text names the cause."""


def read_trials(path: Path) -> list[Trial]:
    """In the order of the table: by input, then variant, then seed."""
    try:
        return _trials_of(tomllib.loads(_decoded(path.read_bytes())), path.absolute().parent)
    except OSError as error:
        raise SpecError(f"{path}: {error.strerror}") from error
    except (SpecError, tomllib.TOMLDecodeError, UnicodeError) as error:
        raise SpecError(f"{path}: {error}") from error


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _trials_of(spec: Mapping[str, Any], folder: Path) -> list[Trial]:
    _check_keys(spec, KEYS, "key")
    inputs = [("explore", _input_of(each)) for each in _list(spec.get("worlds", []), "worlds")]
    inputs += [("replay", _input_of(each)) for each in _list(spec.get("logs", []), "logs")]
    programs = _list(spec.get("programs", []), "programs")
    inputs += [("program", _program_of(each)) for each in programs]
    if not inputs:
        raise SpecError("it needs a list of `worlds`, `logs` or `programs`")
    _check_distinct((each["name"] for _, each in inputs), "two inputs have the name")
    variants, seeds = _variants_of(spec), _seeds_of(spec.get("seeds", 1))
    if len(inputs) * len(variants) * len(seeds) > MOST_TRIALS:
        raise SpecError(f"it has over {MOST_TRIALS:,} trials")
    timeout = spec.get("timeout_seconds")
    if timeout is not None and (type(timeout) not in (int, float) or not 0 < timeout < 1e6):
        raise SpecError("timeout_seconds must be a number between 0 and a million")
    common = {"threads": "1"} | _settings_of(spec.get("settings", {}), "settings")
    return [
        Trial(
            input=given["name"],
            variant=name,
            seed=seed,
            command=command,
            path=given["path"],
            settings=common | given["settings"] | settings,
            references={key: given[key] for key in ("truth", "relations") if key in given},
            folder=str(folder),
            timeout=timeout,
            arguments=given.get("arguments", ()),
        )
        for (command, given), (name, settings), seed in itertools.product(inputs, variants, seeds)
    ]


def _input_of(given: object) -> dict[str, Any]:
    table = _table({"path": given} if isinstance(given, str) else given, "each world or log")
    _check_keys(table, INPUT_KEYS, "key of a world or log")
    if "path" not in table and "name" not in table:
        raise SpecError("each world or log needs a `path`")
    for key, value in table.items():
        if key != "settings" and not (isinstance(value, str) and value):
            raise SpecError(f"the `{key}` of an input must be text")
    settings = _settings_of(table.get("settings", {}), "the settings of an input")
    return {"name": table.get("path"), "path": ""} | table | {"settings": settings}


def _program_of(given: object) -> dict[str, Any]:
    table = dict(_table(given, "each program"))
    _check_keys(table, PROGRAM_KEYS, "key of a program")
    words = table.pop("command", None)
    if not (isinstance(words, list) and words and all(isinstance(w, str) and w for w in words)):
        raise SpecError("each program needs a `command`, as a list of words")
    named = _input_of({"name": " ".join(words), "path": words[0]} | table)
    return named | {"arguments": tuple(words[1:])}


def _variants_of(spec: Mapping[str, Any]) -> list[tuple[str, Settings]]:
    """Each named variant, at each point of the grid."""
    named = _table(spec.get("variants", {}), "variants")
    axes = [[(name, _settings_of(each, f"variants.{name}")) for name, each in named.items()]]
    for key, values in _flattened(_table(spec.get("grid", {}), "grid")).items():
        if not _list(values, f"grid.{key}"):
            raise SpecError(f"grid.{key} has no values")
        axes.append([(f"{key}={_text_of(v)}", _settings_of({key: v}, "grid")) for v in values])
    axes = [axis for axis in axes if axis]
    if math.prod(map(len, axes)) > MOST_TRIALS:
        raise SpecError(f"it has over {MOST_TRIALS:,} trials")
    variants = [
        (
            " ".join(name for name, _ in point) or "default",
            {key: value for _, settings in point for key, value in settings.items()},
        )
        for point in itertools.product(*axes)
    ]
    _check_distinct((name for name, _ in variants), "the grid repeats")
    return variants


def _seeds_of(given: object) -> list[int]:
    if isinstance(given, dict):
        _check_keys(given, ("first", "count"), "key of seeds")
        first, count = given.get("first", 0), given.get("count")
    else:
        first, count = 0, given
    if type(first) is int and type(count) is int and count <= MOST_TRIALS:
        given = list(range(first, first + count))
    if not (isinstance(given, list) and given and all(type(s) is int and s >= 0 for s in given)):
        raise SpecError("seeds must be a count, a list of whole numbers, or {first, count}")
    _check_distinct(map(str, given), "the seeds repeat")
    return given


def _settings_of(given: object, name: str) -> Settings:
    settings = {key: _text_of(value) for key, value in _flattened(_table(given, name)).items()}
    if "seed" in settings:
        raise SpecError(f"{name} may not set the seed; use `seeds`")
    threads = settings.get("threads", "1")
    if not (threads.isdecimal() and int(threads) > 0):
        raise SpecError(f"{name}: threads must be a whole number from 1")
    return settings


def _flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        is_table = isinstance(value, dict)
        flat |= _flattened(value, f"{prefix}{key}.") if is_table else {prefix + key: value}
    return flat


def _text_of(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_text_of, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _table(value: object, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise SpecError(f"{name} must be a table")
    return value


def _list(value: object, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise SpecError(f"{name} must be a list")
    return value


def _check_keys(table: Iterable[str], known: tuple[str, ...], kind: str) -> None:
    for key in table:
        if key not in known:
            nearest = difflib.get_close_matches(key, known, n=1, cutoff=0)[0]
            raise SpecError(f"unknown {kind} `{key}`; did you mean `{nearest}`?")


def _check_distinct(names: Iterable[str], complaint: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise SpecError(f"{complaint} {name}")
        seen.add(name)
