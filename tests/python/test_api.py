import copy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import REPOSITORY

import cenote

WALL = np.array([[2.05, y, z] for y in np.arange(-1, 1, 0.05) for z in np.arange(-1, 1, 0.05)])


def test_a_map_inserts_casts_copies_and_saves(tmp_path):
    original = cenote.Map(0.1)
    pose = np.eye(4)
    pose[0, 3] = 1
    original.insert(WALL, pose)
    assert original.cast([0, 0, 0], [[2, 0, 0], [-1, 0, 0]]) == pytest.approx([3, np.inf])
    assert list(np.sign(original.probability([[3.05, 0, 0], [2, 0, 0], [9, 0, 0]]) - 0.5)) == [
        1,
        -1,
        0,
    ]
    changed = copy.copy(original)
    changed.insert(-WALL.astype(np.float32))
    assert changed.occupied_voxels > original.occupied_voxels == len(original.points())
    original.save(tmp_path / "a.ot")
    assert cenote.Map.load(tmp_path / "a.ot").entropy() == pytest.approx(original.entropy())


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: cenote.Map(0.1).insert(np.zeros((3, 5))), r"points must have shape \(N, 3\)"),
        (lambda: cenote.Map(0.1).insert(WALL, np.eye(3)), r"pose must have shape \(4, 4\)"),
        (lambda: cenote.Map(0.1).insert(WALL, 2 * np.eye(4)), "not a rigid transform"),
        (lambda: cenote.Map(0.1).cast([0, 0], WALL), r"origin must have shape \(3,\)"),
        (lambda: cenote.Map(0), "resolution"),
        (lambda: cenote.Map.load("nowhere.bt"), "no such file"),
        (lambda: cenote.Slam().update([1, 2, 3]), "points must have shape"),
        (lambda: cenote.Slam(settings={"particels": 3}), "did you mean"),
        (lambda: cenote.Explorer().plan(cenote.Slam(), 0.1), "before the first"),
        (lambda: cenote.replay("-nowhere"), "no such file"),
    ],
)
def test_bad_input_raises_value_error(action, cause):
    with pytest.raises(ValueError, match=cause):
        action()


def test_threads_may_share_a_map():
    shared, alone = cenote.Map(0.1), cenote.Map(0.1)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(shared.insert, [WALL] * 3))
    for _ in range(3):
        alone.insert(WALL)
    assert shared.entropy() == alone.entropy()


def test_slam_follows_a_drifting_robot():
    robot = cenote.Simulator("garage", settings={"explore.drift": "severe", "sensor.rows": 32})
    slam = cenote.Slam(resolution=0.15, particles=5, motion="gravity")
    assert slam.trajectory()[1].shape == (0, 4, 4)
    for _ in range(25):
        robot.step([1.5, 0, 0], 0.1)
        time, points, odometry = robot.sense()
        pose = slam.update(points, odometry, time=time)
    assert (
        np.linalg.norm((pose - robot.true_pose)[:3, 3])
        < np.linalg.norm((odometry - robot.true_pose)[:3, 3]) / 2
    )
    times, poses = slam.trajectory()
    assert times[-1] == time
    assert poses[-1] == pytest.approx(pose, abs=0.02)
    assert 0 < slam.covariance[0, 0] < 0.01


def test_a_robot_flies_as_the_command_does(tmp_path):
    settings = {"sensor.columns": 96, "sensor.rows": 32, "planner.return_home": False}
    run = cenote.explore("rooms", out=tmp_path / "run", time_limit=3, settings=settings)
    vehicle = cenote.Simulator("rooms", settings=settings)
    robot = cenote.Robot(time_limit=3, settings=settings)
    while (step := robot.step(vehicle.frame())).plan.status == "exploring":
        vehicle.step(step.plan.velocity, step.plan.yaw_rate)
    assert run.summary["path_m"] > 1
    assert vehicle.true_pose[:3, 3] == pytest.approx(
        np.loadtxt(tmp_path / "run/truth.tum")[-1, 1:4], abs=1e-5
    )
    with pytest.raises(ValueError, match="imu"):
        cenote.Frame(0, np.ones((5, 3)), imu=np.ones((2, 6)))


def test_whole_runs_give_their_folders(tmp_path):
    run = cenote.replay(
        REPOSITORY / "tests/data/room.clf", out=tmp_path / "run", last=19, settings={"seed": 3}
    )
    assert run.summary["scans"] == len(run.trajectory()) == 20
    assert run.map().entropy() == pytest.approx(run.summary["entropy_bits"])


def test_the_example_runs(tmp_path):
    subprocess.run(
        [sys.executable, REPOSITORY / "examples/explore_cave.py", tmp_path / "a.bt"], check=True
    )
    assert cenote.Map.load(tmp_path / "a.bt").free_voxels > 100_000


def test_slam_takes_an_imu_and_the_points_delays():
    simulator, slam = cenote.Simulator("garage"), cenote.Slam(resolution=0.2)
    points = simulator.sense()[1]
    delays = np.linspace(0, 0.1, len(points))
    tilt = np.radians(20)
    for time in (0.0, 0.1, 0.2):
        imu = [
            [time + i / 100, 0, 0, 0, 0, 9.81 * np.sin(tilt), 9.81 * np.cos(tilt)]
            for i in range(12)
        ]
        pose = slam.update(points, time=time, imu=imu, delays=delays, imu_position=[0.1, 0, 0])
    assert pose[2, 1] == pytest.approx(np.sin(tilt), abs=0.01)
    assert np.linalg.norm(pose[:3, 3]) < 0.02
    with pytest.raises(ValueError, match="one number for each point"):
        slam.update(points, delays=delays[1:])


def test_a_robot_goes_to_a_goal_and_says_so():
    simulator = cenote.Simulator("gallery")
    robot = cenote.Robot()
    robot.keep_out_of([[1, -1, 0, 2, 1, 3]])
    with pytest.raises(cenote.InputError, match="keep out"):
        robot.go_to([[1.5, 0, 1]])
    robot.go_to([[3, 0, 1.2]])
    for _ in range(150):
        step = robot.step(simulator.frame())
        if robot.goals()[0].outcome != "pending":
            break
        simulator.step(step.plan.velocity, step.plan.yaw_rate)
    assert [goal.outcome for goal in robot.goals()] == ["arrived"]
    assert step.pose[:3, 3] == pytest.approx([3, 0, 1.2], abs=0.1)
