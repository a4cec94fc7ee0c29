"""Reads LAS, LAZ and E57 files for survey_file.cpp, which holds this text and runs it.

A request is a count of bytes and a path. A reply is a series of records, each a letter, a count of
bytes and those bytes: "V" starts a scan with its viewpoint (x, y, z, qx, qy, qz, qw), "P" has rows
of x, y and z. It ends with "D" for done, "E" for a damaged file or "M" for a missing library.
"""

import os
import struct
import sys
from collections.abc import Iterator
from typing import Any

MOST_POINTS = 50_000_000
POINTS_AT_ONCE = 1_000_000
Record = tuple[bytes, bytes]


def require_few_enough(points: int) -> None:
    if points > MOST_POINTS:
        raise ValueError(f"its {points} points are over the limit of 50 million")


def points_record(points: Any) -> Record:
    return b"P", points.astype("<f8").tobytes()


def las_records(path: str) -> Iterator[Record]:
    import laspy
    import numpy as np

    with laspy.open(path, read_evlrs=False) as reader:
        expected, found = reader.header.point_count, 0
        require_few_enough(expected)
        yield b"V", struct.pack("<7d", 0, 0, 0, 0, 0, 0, 1)
        for chunk in reader.chunk_iterator(POINTS_AT_ONCE):
            found += len(chunk)
            yield points_record(np.column_stack([chunk.x, chunk.y, chunk.z]))
    if found != expected:
        raise ValueError(f"it ends after {found} of its {expected} points")


def e57_records(path: str) -> Iterator[Record]:
    import numpy as np
    import pye57

    with pye57.E57(path) as file:
        headers = [file.get_header(index) for index in range(file.scan_count)]
        require_few_enough(sum(header.point_count for header in headers))
        for index, header in enumerate(headers):
            w, x, y, z = header.rotation
            yield b"V", struct.pack("<7d", *header.translation, x, y, z, w)
            if header.point_count > 0:
                scan = file.read_scan(index, ignore_missing_fields=True)
                yield points_record(np.column_stack([scan[f"cartesian{a}"] for a in "XYZ"]))


def reply_to(path: str) -> Iterator[Record]:
    try:
        yield from e57_records(path) if path.lower().endswith(".e57") else las_records(path)
        yield b"D", b""
    except ImportError as error:
        yield b"M", str(error).encode()
    except BaseException as error:  # A panic in the LAZ decoder is no Exception.
        cause = error
        while cause.__context__:  # pye57 fails again as it cleans up.
            cause = cause.__context__
        yield b"E", str(cause).strip().partition("\n")[0].encode(errors="replace")


def main() -> None:
    while size := sys.stdin.buffer.read(8):
        path = os.fsdecode(sys.stdin.buffer.read(int.from_bytes(size, "little")))
        for letter, body in reply_to(path):
            sys.stdout.buffer.write(letter + len(body).to_bytes(8, "little"))
            sys.stdout.buffer.write(body)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
