"""Python's values as the command line spells them."""

import os
from collections.abc import Iterable

import numpy as np


def text_of(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable):
        return ",".join(text_of(item) for item in value)
    return str(value)
