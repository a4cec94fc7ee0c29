import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Array: TypeAlias = NDArray[np.float64]
_Path: TypeAlias = str | os.PathLike[str]
_Settings: TypeAlias = dict[str, Any] | None
_Robot: TypeAlias = Literal["drone", "rover", "diff", "auv"] | None
_Sensor: TypeAlias = Literal["lidar", "depth", "laser", "sonar", "multibeam"] | None

__version__: str

class InputError(ValueError):
    """Bad input. The message names the file or setting, and the cause."""

class Map:
    """An unbounded occupancy map. A copy takes constant time."""

    def __init__(self, resolution: float) -> None: ...
    @staticmethod
    def load(path: _Path) -> Map:
        """Reads a .bt or .ot map, a state.cenote or a run's folder."""
    def save(self, path: _Path) -> None:
        """Writes .bt or .ot, or the surface's points as .ply, .pcd or .xyz."""
    def copy(self) -> Map: ...
    def insert(
        self,
        points: ArrayLike,
        pose: ArrayLike | None = None,
        *,
        max_range: float = ...,
        no_returns: ArrayLike | None = None,
        beam_width: float = 0.0,
    ) -> None:
        """Adds a scan, whose points are in the frame of the sensor at `pose`."""
    def cast(
        self,
        origin: ArrayLike,
        directions: ArrayLike,
        max_range: float = ...,
        *,
        unknown_blocks: bool = False,
    ) -> _Array:
        """The range to the first obstacle along each direction; infinite if there is none."""
    def probability(self, points: ArrayLike) -> _Array:
        """Of being occupied, at each point; one half where nothing is known."""
    def points(self) -> _Array:
        """One for each occupied voxel."""
    def entropy(self) -> float:
        """Bits, summed over the observed voxels."""
    def mean_information(self) -> float: ...
    @property
    def resolution(self) -> float: ...
    @property
    def occupied_voxels(self) -> int: ...
    @property
    def free_voxels(self) -> int: ...

class Range:
    """A radio's distance to a beacon, whose place in the world is `beacon` if that is known."""

    def __init__(
        self,
        other: str,
        distance: float,
        *,
        sigma: float = 0.02,
        beacon: ArrayLike | None = None,
        antenna: ArrayLike | None = None,
        time: float | None = None,
    ) -> None: ...

class Sighting:
    """A landmark at `position` in the body's frame. Its id is empty if that is not known."""

    def __init__(
        self,
        id: str,
        position: ArrayLike,
        *,
        sigma: float = 0.05,
        surveyed: ArrayLike | None = None,
        time: float | None = None,
    ) -> None: ...

class Height:
    """The distance down to a level floor."""

    def __init__(self, distance: float, *, time: float | None = None) -> None: ...

class Fix:
    """Where the antenna is in a fixed frame, such as a `Georeference`'s."""

    def __init__(
        self,
        x: float,
        y: float,
        z: float | None = None,
        *,
        sigma: float = 1.0,
        antenna: ArrayLike | None = None,
        time: float | None = None,
    ) -> None: ...

class Features:
    """One image's tracked points, as rows of undistorted x/z and y/z in the optical frame."""

    def __init__(
        self,
        time: float,
        ids: Sequence[int],
        directions: ArrayLike,
        *,
        body_from_camera: ArrayLike,
        focal_length: float,
    ) -> None: ...
    def __len__(self) -> int: ...

class FeatureTracker:
    """Follows corners through a camera's grey images. `distortion` is as OpenCV orders it."""

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        *,
        body_from_camera: ArrayLike,
        distortion: Sequence[float] = ...,
    ) -> None: ...
    def track(self, time: float, image: NDArray[np.uint8]) -> Features: ...

class Georeference:
    """A frame with x east, y north and z up at an origin. Its angles are in degrees."""

    def __init__(self, latitude: float, longitude: float, altitude: float) -> None: ...
    def to_local(self, latitude: float, longitude: float, altitude: float) -> _Array: ...
    def to_geodetic(self, position: ArrayLike) -> tuple[float, float, float]: ...

_Readings: TypeAlias = Iterable[Range | Sighting | Height | Fix | Features]

class Slam:
    """Localisation and mapping, scan by scan. `settings` takes the keys of `cenote config`."""

    def __init__(
        self,
        *,
        resolution: float | None = None,
        particles: int | None = None,
        motion: Literal["planar", "gravity", "free"] | None = None,
        max_range: float | None = None,
        seed: int | None = None,
        settings: _Settings = None,
    ) -> None: ...
    def update(
        self,
        points: ArrayLike | None,
        odometry: ArrayLike | None = None,
        *,
        time: float | None = None,
        body_from_sensor: ArrayLike | None = None,
        no_returns: ArrayLike | None = None,
        beam_width: float = 0.0,
        imu: ArrayLike | None = None,
        delays: ArrayLike | None = None,
        imu_position: ArrayLike | None = None,
        readings: _Readings = (),
    ) -> _Array:
        """Returns the body's pose in the world. Scans without a time are numbered. See `Frame`.

        A robot with no range sensor passes None for `points` from its first frame on.
        """
    def landmarks(self) -> dict[str, _Array]:
        """Where those that were not surveyed have been placed."""
    def finish(self) -> None:
        """Solves the pose graph fully. Call it before taking the final results."""
    def trajectory(self) -> tuple[_Array, _Array]:
        """Every scan's time and pose, with hindsight, as (N,) and (N, 4, 4)."""
    def live_map(self) -> Map:
        """A copy of the map to navigate by."""
    def global_map(self) -> Map: ...
    @property
    def pose(self) -> _Array: ...
    @property
    def covariance(self) -> _Array:
        """(6, 6), over shifts along and turns about the world's axes."""
    @property
    def loop_closures(self) -> int: ...

class Plan:
    @property
    def status(self) -> Literal["exploring", "complete", "stuck", "time_limit", "recalled"]: ...
    @property
    def reason(self) -> str: ...
    @property
    def path(self) -> _Array: ...
    @property
    def velocity(self) -> _Array:
        """Along the body's axes."""
    @property
    def yaw_rate(self) -> float: ...

class Explorer:
    """Decides where to go. Give the `Slam` voxels of about half the vehicle's radius."""

    def __init__(
        self,
        *,
        robot: _Robot = None,
        sensor: _Sensor = None,
        bounds: ArrayLike | None = None,
        time_limit: float | None = None,
        settings: _Settings = None,
    ) -> None: ...
    def plan(self, slam: Slam, period: float) -> Plan:
        """Call after each update, always with the same `slam`. `period` is until the next."""
    def pause(self) -> None: ...
    def resume(self) -> None: ...
    def go_home(self) -> None: ...

class Frame:
    """One scan in the sensor's frame, with what else was measured by its time."""

    def __init__(
        self,
        time: float,
        points: ArrayLike,
        odometry: ArrayLike | None = None,
        *,
        body_from_sensor: ArrayLike | None = None,
        imu: ArrayLike | None = None,
        no_returns: ArrayLike | None = None,
        beam_width: float = 0.0,
        delays: ArrayLike | None = None,
        imu_position: ArrayLike | None = None,
        readings: _Readings = (),
    ) -> None:
        """Each row of `imu` is a time, three turn rates and three accelerations, up to the end of
        the sweep. `delays` are the seconds after `time` at which the points were measured."""
    @property
    def time(self) -> float: ...
    @property
    def points(self) -> _Array: ...

class Step:
    @property
    def pose(self) -> _Array: ...
    @property
    def is_lost(self) -> bool: ...
    @property
    def plan(self) -> Plan:
        """Send its velocity and yaw rate to the vehicle at once."""
    @property
    def odometry_velocity(self) -> _Array:
        """The same velocity along the odometry's axes."""

class GoalReport:
    @property
    def position(self) -> _Array: ...
    @property
    def outcome(self) -> Literal["pending", "arrived", "failed"]: ...
    @property
    def reason(self) -> str: ...
    @property
    def time(self) -> float: ...

class Robot:
    """SLAM, planning and control in one call. It learns the vehicle's lag and the sensor's view."""

    def __init__(
        self,
        *,
        robot: _Robot = None,
        sensor: _Sensor = None,
        bounds: ArrayLike | None = None,
        time_limit: float | None = None,
        seed: int | None = None,
        settings: _Settings = None,
    ) -> None: ...
    def step(self, frame: Frame) -> Step: ...
    def pause(self) -> None: ...
    def resume(self) -> None: ...
    def go_home(self) -> None: ...
    def go_to(self, goals: ArrayLike) -> None:
        """Visits rows of x, y and z in turn, in place of any goals that are pending."""
    def explore(self) -> None:
        """Drops any pending goals, and goes back to exploring."""
    def keep_out_of(self, areas: Sequence[Sequence[float]]) -> None:
        """Each area is x0, y0, z0, x1, y1, z1. They replace any earlier ones."""
    def goals(self) -> list[GoalReport]: ...
    def note_stop(self) -> None:
        """Says that something else has stopped the vehicle."""
    def finish(self) -> None:
        """As `Slam.finish`. The three that follow are as `Slam`'s too."""
    def trajectory(self) -> tuple[_Array, _Array]: ...
    def live_map(self) -> Map: ...
    def global_map(self) -> Map: ...

class Simulator:
    def __init__(
        self,
        world: _Path | None = None,
        *,
        robot: _Robot = None,
        sensor: _Sensor = None,
        start: ArrayLike | None = None,
        seed: int | None = None,
        settings: _Settings = None,
    ) -> None: ...
    def sense(self) -> tuple[float, _Array, _Array]:
        """The time, the scan's points and the odometry's pose."""
    def frame(self) -> Frame:
        """The same with the sensor's mount and the IMU, for `Robot.step`."""
    def step(self, velocity: ArrayLike, yaw_rate: float = 0.0) -> None:
        """Moves on by one period."""
    @property
    def period(self) -> float: ...
    @property
    def true_pose(self) -> _Array: ...
    @property
    def collisions(self) -> int: ...

def main(arguments: Sequence[bytes]) -> int: ...
