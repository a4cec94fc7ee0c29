"""Typed ranges, sightings, fixes and images, from bags that another library writes and live."""

import json
import os

import numpy as np
import pytest
from conftest import interrupt, wait_until
from made_up_logs import BEACONS, BODY_FROM_CAMERA, FOCAL_LENGTH, Drive, Flight, error_of, write
from ros_peer import STORE, Peer, idl_type
from rosbags.rosbag2 import Writer
from scipy.spatial.transform import Rotation

import cenote

FRAME = cenote.Georeference(48.0, 11.0, 500)


def make(kind, *fields):
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def header(time, frame):
    stamp = make("builtin_interfaces/Time", *divmod(round((time + 100) * 1e9), 10**9))
    return make("std_msgs/Header", stamp, frame)


def vector(values=(0, 0, 0), kind="geometry_msgs/Vector3"):
    return make(kind, *map(float, values))


def transforms(time, parent, child, shift, quaternion=(0, 0, 0, 1)):
    move = make(
        "geometry_msgs/Transform", vector(shift), vector(quaternion, "geometry_msgs/Quaternion")
    )
    return make(
        "tf2_msgs/TFMessage",
        [make("geometry_msgs/TransformStamped", header(time, parent), child, move)],
    )


def odometry(time, x, y, yaw):
    turn = vector([0, 0, np.sin(yaw / 2), np.cos(yaw / 2)], "geometry_msgs/Quaternion")
    pose = make("geometry_msgs/Pose", vector([x, y, 0], "geometry_msgs/Point"), turn)
    twist = make("geometry_msgs/Twist", vector(), vector())
    return make(
        "nav_msgs/Odometry",
        header(time, "odom"),
        "base_link",
        make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36)),
    )


def drive_messages(drive):
    """The receiver is a metre ahead, and every fifth fix is none."""
    yield 0, "/tf_static", transforms(0, "base_link", "gps", [1, 0, 0])
    for i, (time, name, distance) in enumerate(drive.ranges()):
        yield time, "/ranges", make("sensor_msgs/Range", header(time, name), 0, 0, 0, 100, distance)
        yield time, "/sightings", transforms(time, "base_link", "post", [*drive.seen(i, [1, 4]), 0])
        antenna = [*(drive.places[i] + [np.cos(drive.yaws[i]), np.sin(drive.yaws[i])]), 0]
        status = make("sensor_msgs/NavSatStatus", -1 if i % 5 == 4 else 0, 1)
        place = FRAME.to_geodetic([900, 0, 0] if i % 5 == 4 else antenna)
        yield (
            time,
            "/fix",
            make(
                "sensor_msgs/NavSatFix",
                header(time, "gps"),
                status,
                *place,
                0.04 * np.eye(3).ravel(),
                2,
            ),
        )
        yield time, "/odom", odometry(time, *drive.odometry[i])


def flight_messages(flight):
    mount = Rotation.from_matrix(BODY_FROM_CAMERA[:3, :3]).as_quat()
    yield 0, "/tf_static", transforms(0, "imu", "optical", BODY_FROM_CAMERA[:3, 3], mount)
    level, unknown = vector([0, 0, 0, 1], "geometry_msgs/Quaternion"), np.zeros(9)
    for time, *values in flight.imu():
        fields = level, unknown, vector(values[:3]), unknown, vector(values[3:]), unknown
        yield time, "/imu", make("sensor_msgs/Imu", header(time, "imu"), *fields)
    lens = np.array([FOCAL_LENGTH, 0, 160, 0, FOCAL_LENGTH, 120, 0, 0, 1])
    region = make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
    fields = 240, 320, "plumb_bob", np.zeros(5), lens, unknown, np.zeros(12), 0, 0, region
    yield 0, "/camera/camera_info", make("sensor_msgs/CameraInfo", header(0, "optical"), *fields)
    for time in flight.image_times():
        fields = 240, 320, "mono8", 0, 320, flight.image(time).ravel()
        yield time, "/camera/image_raw", make("sensor_msgs/Image", header(time, "optical"), *fields)


def write_bag(path, messages):
    with Writer(path, version=8) as bag:
        connections = {}
        for time, topic, message in sorted(messages, key=lambda each: each[0]):
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = bag.add_connection(topic, kind, typestore=STORE)
            bag.write(
                connections[topic], round((time + 100) * 1e9), STORE.serialize_cdr(message, kind)
            )
    return path


@pytest.fixture
def survey(tmp_path):
    write(
        tmp_path / "survey.csv", "id,x,y", ((f"b{i}", *each[:2]) for i, each in enumerate(BEACONS))
    )
    return tmp_path / "survey.csv"


def test_a_bag_of_typed_readings_needs_no_scans(tmp_path, survey):
    drive = Drive(25, phase=1)
    bag = write_bag(tmp_path / "bag", drive_messages(drive))
    run = cenote.replay(
        bag, out=tmp_path / "run", beacon_survey=survey, settings={"gps.origin": [48, 11, 500]}
    )
    assert error_of(run, lambda times: drive.position_at(times - 100)) < 0.06
    assert (run.summary["ranges"], run.summary["fixes"], run.summary["landmarks"]) == (250, 200, 1)
    line = json.loads((run.folder / "trajectory.geojson").read_text())["features"][0]["geometry"]
    longitude, latitude, _ = line["coordinates"][-1]
    assert FRAME.to_local(latitude, longitude, 500)[:2] == pytest.approx(drive.places[-1], abs=0.15)


def test_a_bag_of_images_and_an_imu_is_tracked_and_resumed(tmp_path):
    flight = Flight(8)
    bag = write_bag(tmp_path / "bag", flight_messages(flight))
    run = cenote.replay(bag, out=tmp_path / "run")
    assert error_of(run, lambda times: flight.position_at(times - 100), fit=True) < 0.06
    cenote.replay(bag, out=tmp_path / "part", last=433)
    resumed = cenote.replay(bag, resume=tmp_path / "part")
    assert (resumed.folder / "trajectory.tum").read_text() == (
        run.folder / "trajectory.tum"
    ).read_text()


@pytest.fixture(scope="module")
def peer():
    os.environ["ROS_DOMAIN_ID"] = str(90 + os.getpid() % 10)
    return Peer()


def play(peer, messages, pacing_topic):
    """Waits for a pose after each message on the pacing topic, so that none is dropped."""
    poses = peer.listen("/cenote/pose", "geometry_msgs/msg/PoseWithCovarianceStamped")
    kinds = {topic: message.__msgtype__ for _, topic, message in messages}
    writers = {topic: peer.writer(topic, kind, "static" in topic) for topic, kind in kinds.items()}
    wait_until(
        lambda: all(
            each.get_publication_matched_status().current_count for each in writers.values()
        )
    )
    for time, topic, message in sorted(
        messages, key=lambda each: (each[0], each[1] == pacing_topic)
    ):
        data = bytes(STORE.serialize_cdr(message, kinds[topic]))
        writers[topic].write(idl_type(kinds[topic]).deserialize(data))
        if topic == pacing_topic and round(100 * time) % 10 == 0:
            stamp = header(time, "").stamp
            wanted = stamp.sec, stamp.nanosec
            wait_until(
                lambda wanted=wanted: (
                    poses()
                    and (poses()[-1].header.stamp.sec, poses()[-1].header.stamp.nanosec) >= wanted
                )
            )
    last = poses()[-1].pose.pose.position
    return np.array([last.x, last.y, last.z])


def test_live_takes_typed_readings_with_no_scans(peer, start, survey):
    drive = Drive(10, phase=1)
    live = start(
        "live",
        "--no-scans",
        "--out=run",
        "--json",
        f"--beacon-survey={survey}",
        "--set=gps.origin=48,11,500",
    )
    last = play(peer, list(drive_messages(drive)), "/odom")
    summary = json.loads(interrupt(live))
    assert last[:2] == pytest.approx(drive.places[-1], abs=0.3)
    assert min(summary["ranges"], summary["fixes"]) > 60
    assert (summary["landmarks"], summary["epsg"]) == (1, 32632)


def test_live_tracks_images(peer, start):
    flight = Flight(6)
    live = start("live", "--no-scans", "--out=run", "--json")
    last = play(peer, list(flight_messages(flight)), "/imu")
    assert "features from /camera/image_raw" in json.loads(interrupt(live))["notes"]
    assert last + [0, 0, 1] == pytest.approx(flight.position_at(6.1)[0], abs=0.4)
