"""`cenote live` and `cenote simulate`, on loopback. Nothing here depends on how fast they run."""

import itertools
import json
import os
import time

import numpy as np
import pytest
from conftest import REPOSITORY, interrupt, wait_until
from ros_peer import Peer, idl_type, occupied_leaves
from team_network import share_that_differs

import cenote

POSE = "geometry_msgs/msg/PoseWithCovarianceStamped"
LASER = "sensor_msgs/msg/LaserScan"
TF = "tf2_msgs/msg/TFMessage"
TEXT = "std_msgs/msg/String"


@pytest.fixture(scope="module")
def peer():
    os.environ["ROS_DOMAIN_ID"] = str(40 + os.getpid() % 50)
    return Peer()


def make(kind, *fields):
    return idl_type(kind)(*fields)


def room_ranges():
    """The first scan of the sample log, which goes all the way round."""
    words = (REPOSITORY / "tests/data/room.clf").read_text().partition("FLASER")[2].split()
    return [float(each) for each in words[1 : 1 + int(words[0])]]


def test_a_foreign_peer_feeds_scans_and_decodes_the_results(peer, start, tmp_path):
    poses = peer.listen("/cenote/pose", POSE)
    grids = peer.listen("/map", "nav_msgs/msg/OccupancyGrid", True)
    octomaps = peer.listen("/octomap_binary", "octomap_msgs/msg/Octomap", True)
    transforms = peer.listen("/tf", "tf2_msgs/msg/TFMessage")
    scans = peer.writer("/scan", "sensor_msgs/msg/LaserScan")
    live = start("live", "--out=run", "--json", "--set=live.map_seconds=0.05")
    wait_until(lambda: scans.get_publication_matched_status().current_count)
    ranges = room_ranges()
    first, step = -np.pi, 2 * np.pi / len(ranges)
    sightings = peer.writer("/sightings", TEXT)
    wait_until(lambda: sightings.get_publication_matched_status().current_count)
    for sent in range(1, 6):
        sightings.write(make(TEXT, f"time,id,x,y,z\n{100 + sent},<b>door,1,2,0\n{100 + sent},a,?"))
        header = make(
            "std_msgs/msg/Header", make("builtin_interfaces/msg/Time", 100 + sent, 0), "laser"
        )
        scans.write(
            make("sensor_msgs/msg/LaserScan", header, first, 0, step, 0, 0, 0.1, 30, ranges, [])
        )
        wait_until(lambda sent=sent: len(poses()) == sent)
    summary = json.loads(interrupt(live))

    assert summary["scans"] == 5
    assert summary["malformed_messages"] > 0
    landmark = (tmp_path / "run/landmarks.csv").read_text().splitlines()[1].split(",")
    assert (landmark[0], float(landmark[2])) == ("<b>door", pytest.approx(2, abs=0.05))
    assert (poses()[-1].header.stamp.sec, poses()[-1].header.frame_id) == (105, "map")
    assert abs(poses()[-1].pose.pose.position.x) < 0.01
    assert 0 < poses()[-1].pose.covariance[0] < 0.01
    assert transforms()[-1].transforms[0].child_frame_id == "laser"
    grid = grids()[-1]
    assert len(grid.data) == grid.info.width * grid.info.height
    mapped = cenote.Map.load(tmp_path / "run").occupied_voxels
    assert (
        grid.data.count(100)
        == occupied_leaves(octomaps()[-1].data)
        == pytest.approx(mapped, rel=0.3)
    )


def test_late_topics_are_taken_up_and_tf_keeps_to_its_namespace(peer, start):
    def header(seconds, frame):
        return make("std_msgs/msg/Header", make("builtin_interfaces/msg/Time", seconds, 0), frame)

    def joint(seconds, parent, child, x):
        shift = make("geometry_msgs/msg/Vector3", x, 0, 0)
        turn = make("geometry_msgs/msg/Quaternion", 0, 0, 0, 1)
        transform = make("geometry_msgs/msg/Transform", shift, turn)
        return make("geometry_msgs/msg/TransformStamped", header(seconds, parent), child, transform)

    ranges, seconds = room_ranges(), itertools.count(100)
    moving = []

    def scan(*sensors):
        now = next(seconds)
        for writer in moving:
            writer.write(make(TF, [joint(now, "odom", "base_footprint", 7)]))
        for writer, frame in sensors:
            beams = (-np.pi, 0, 2 * np.pi / len(ranges), 0, 0, 0.1, 30, ranges, [])
            writer.write(make(LASER, header(now, frame), *beams))
        time.sleep(0.1)

    def placed(child):
        ours = [m.transforms[0] for m in transforms() if m.transforms[0].header.frame_id == "map"]
        return ours and ours[-1].child_frame_id == child and ours[-1]

    transforms = peer.listen("/one/tf", TF)
    own, other = (peer.writer(f"/{robot}/tf_static", TF, True) for robot in ("one", "two"))
    mounts = [joint(0, "base_link", "front", 0.2), joint(0, "base_link", "rear", 0.2)]
    own.write(make(TF, [joint(0, "base_footprint", "base_link", 0), *mounts]))
    other.write(make(TF, [joint(0, "trolley", "base_footprint", 3)]))
    front = (peer.writer("/one/front", LASER), "front")
    live = start("live", "--out=run", "--json")
    wait_until(lambda: scan(front) or placed("base_footprint"))
    assert placed("base_footprint").header.stamp.nanosec == 0

    rear = (peer.writer("/one/rear", LASER), "rear")
    wait_until(lambda: scan(front, rear) or "/one/front and /one/rear" in live.errors())
    moving.append(peer.writer("/one/tf", TF))
    to_odometry = wait_until(lambda: scan(front, rear) or placed("odom"))
    assert to_odometry.transform.translation.x == pytest.approx(-7, abs=0.05)
    assert to_odometry.header.stamp.nanosec == 500_000_000
    assert json.loads(interrupt(live))["tracking_losses"] == 0


def test_a_run_obeys_commands_and_outlasts_its_simulator(peer, start, tmp_path):
    velocities = peer.listen("/cmd_vel", "geometry_msgs/msg/Twist")
    statuses = peer.listen("/cenote/status", TEXT)
    paths = peer.listen("/cenote/path", "nav_msgs/msg/Path")
    poses = peer.listen("/cenote/pose", POSE)
    commands = peer.writer("/cenote/command", TEXT)
    robot = [
        "--set=vehicle.max_speed=1",
        "--set=sensor.columns=160",
        "--set=sensor.rows=48",
        "--set=sensor.range=6",
    ]
    simulator = start("simulate", "garage", *robot)
    live = start("live", "--explore", "--out=run", "--json", "--set=live.stale_seconds=1", *robot)

    def wait_for(state):
        wait_until(lambda: statuses() and json.loads(statuses()[-1].data)["state"] == state)

    def speed():
        return (
            abs(velocities()[-1].linear.x) + abs(velocities()[-1].linear.y) if velocities() else 0
        )

    wait_until(
        lambda: (
            speed() > 0.5
            and abs(poses()[-1].pose.pose.position.x + 9.5) + abs(poses()[-1].pose.pose.position.y)
            > 1
        )
    )
    assert max(len(each.poses) for each in paths()) > 1
    simulator.kill()
    wait_for("stale")
    wait_until(lambda: speed() == 0)
    simulator = start("simulate", "garage", "--json", *robot)
    wait_until(lambda: speed() > 0.5)

    commands.write(make(TEXT, "pause"))
    wait_for("paused")
    wait_until(lambda: speed() < 0.1)
    commands.write(make(TEXT, "save"))
    wait_until((tmp_path / "run/map.bt").exists)
    commands.write(make(TEXT, " Go home\n"))
    summary = json.loads(live.communicate(timeout=120)[0])
    assert (summary["stop_detail"], summary["tracking_losses"]) == ("the robot was called home", 0)
    assert json.loads(interrupt(simulator))["collisions"] == 0
    truth = np.loadtxt(tmp_path / "runs/simulator/truth.tum")
    assert np.linalg.norm(truth[-1, 1:4] - truth[0, 1:4]) < 0.5


def test_a_robot_explores_with_no_odometry_and_has_a_pose_for_each_imu_reading(peer, start):
    poses = peer.listen("/cenote/imu_pose", "geometry_msgs/msg/PoseStamped")
    robot = ["--set=sensor.columns=160", "--set=sensor.rows=48", "--set=vehicle.max_speed=1"]
    start("simulate", "rooms", *robot)
    patience = "--set=live.stale_seconds=1"
    live = start("live", "--explore", "--ignore=odometry", "--out=run", "--json", patience, *robot)

    def rows():
        stamps = [each.header.stamp.sec + each.header.stamp.nanosec / 1e9 for each in poses()]
        return np.array([stamps, [each.pose.position.x for each in poses()[: len(stamps)]]])

    wait_until(
        lambda: poses() and np.hypot(poses()[-1].pose.position.x, poses()[-1].pose.position.y) > 1
    )
    summary = json.loads(interrupt(live))
    assert (summary["motion"], summary["tracking_losses"]) == ("free", 0)
    assert "gyro_bias" in summary and "odometry_scale" not in summary
    seconds, shifts = np.diff(rows())
    assert np.median(seconds) == pytest.approx(0.005, rel=0.05)
    assert np.median(np.abs(shifts)) < 0.01


def test_a_station_gets_a_robots_map_and_passes_on_corrections(peer, start, tmp_path):
    robot = ["--set=sensor.columns=160", "--set=sensor.rows=48", "--set=sensor.range=6"]
    station = start("station", "--team=crew", "--out=base", "--json")
    start("simulate", "garage", *robot)
    live = start("live", "--team=crew", "--name=scout", "--out=run", "--json")
    wait_until(lambda: "scout; station leads; 1 islands" in station.errors())

    refused = start("correct", "--team=crew", "anchor nobody/1")
    assert refused.wait(60) == 2
    assert "no submap has this name" in refused.errors()
    assert start("correct", "--team=crew", "prior scout/0 100,0,0,0 0.01").wait(60) == 0
    interrupt(live)
    assert json.loads(interrupt(station))["corrections"] == 1
    assert np.loadtxt(tmp_path / "run/team/trajectory.tum")[0, 1] == pytest.approx(100, abs=0.05)
    assert share_that_differs(tmp_path / "base/map.bt", tmp_path / "run/team/map.bt") < 0.001


def test_a_bad_network_is_refused(start, monkeypatch):
    refused = start("live", "--interface", 'a"/><b')
    assert refused.wait(60) == 2
    assert "is not a name or an address" in refused.errors()
    monkeypatch.setenv("ROS_DOMAIN_ID", "300")
    assert start("simulate", "garage").wait(60) == 2
