"""Logs with no scans, from tables and through the Python classes."""

import numpy as np
import pytest
from made_up_logs import (
    BEACONS,
    BODY_FROM_CAMERA,
    FOCAL_LENGTH,
    Drive,
    Flight,
    error_of,
    turn,
    write,
)
from scipy.spatial.transform import Rotation

import cenote

GRID = np.array([[x, y] for x in range(-8, 9, 3) for y in range(-5, 6, 3)], float)
LANDMARKS = GRID + np.random.default_rng(0).uniform(-0.8, 0.8, GRID.shape)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def write_ranges(log, drive):
    drive.write_odometry(log)
    write(log / "ranges.csv", "time,other,range", drive.ranges())
    write(log / "beacons.csv", "id,x,y", ((f"b{i}", *each[:2]) for i, each in enumerate(BEACONS)))


def write_survey(path, places):
    write(path, "id,x,y,sigma", ((f"tag{i}", *each, 0.2) for i, each in enumerate(places)))


def write_team(log, drives):
    for number, drive in enumerate(drives):
        other = drives[1 - number]
        rows = [*drive.sightings(LANDMARKS)] + [
            (drive.times[i], f"robot{1 - number}", *drive.seen(i, other.places[i]))
            for i in range(0, len(drive.times), 10)
        ]
        drive.write_odometry(log / f"robot{number}")
        write(log / f"robot{number}/sightings.csv", "time,id,x,y", rows)


def test_ranges_find_the_start_the_scale_and_the_outliers(log, tmp_path):
    drive = Drive(phase=2)
    write_ranges(log, drive)
    (log / "truth.csv").write_bytes(b"\xff not a table")
    run = cenote.replay(log, out=tmp_path / "run")
    assert error_of(run, drive.position_at) < 0.08
    assert run.summary["range_scale"] == pytest.approx(1.05, abs=0.01)
    assert 15 < run.summary["ranges_off"] < 50
    assert sorted(run.summary["tables"]) == ["beacons.csv", "odometry.csv", "ranges.csv"]


def test_anchors_that_were_not_surveyed_are_mapped(log, tmp_path):
    drive = Drive()
    write_ranges(log, drive)
    run = cenote.replay(log, out=tmp_path / "run", ignore="beacons")
    assert error_of(run, drive.position_at, fit=True) < 0.1
    found = np.loadtxt(run.folder / "landmarks.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    assert np.abs(found @ turn(drive.yaws[0]).T - BEACONS[:, :2]).max() < 0.5


def test_an_imu_and_an_offset_antenna_do_without_odometry(log, tmp_path):
    flight, antenna = Flight(first_yaw=2.5), np.array([0.4, -0.3, 0])
    times = np.arange(0, flight.seconds, 0.05)
    places = flight.position_at(times) + flight.attitude_at(times).apply(antenna)
    rows = [
        (
            time,
            f"b{i % 5}",
            "left",
            np.linalg.norm(places[i] - BEACONS[i % 5]) + 0.05 * np.sin(i * i),
            *BEACONS[i % 5],
        )
        for i, time in enumerate(times)
    ]
    write(log / "ranges.csv", "time,other,antenna,range,x,y,z", rows)
    write(log / "antennas.csv", "antenna,x,y,z", [("left", *antenna)])
    write(log / "imu.csv", "time,gx,gy,gz,ax,ay,az", flight.imu())
    write(
        log / "height.csv", "time,height", zip(times, flight.position_at(times)[:, 2], strict=True)
    )
    run = cenote.replay(log, out=tmp_path / "run")
    assert error_of(run, flight.position_at) < 0.2
    assert error_of(run, flight.position_at, fit=True) < 0.06


def test_landmarks_with_no_ids_are_recognised_on_the_second_lap(log, tmp_path):
    drive = Drive(seconds=70)
    drive.write_odometry(log)
    write(log / "sightings.csv", "time,id,x,y", drive.sightings(LANDMARKS, have_ids=False))
    run = cenote.replay(log, out=tmp_path / "run")
    assert error_of(run, drive.position_at, fit=True) < 0.05
    assert len(LANDMARKS) - 3 <= run.summary["landmarks"] <= len(LANDMARKS)


def test_a_team_whose_odometries_share_no_frame_ends_in_one(log, tmp_path):
    drives = [Drive(40, phase, seed) for seed, phase in enumerate([0, 2.5])]
    write_team(log, drives)
    run = cenote.replay(log, out=tmp_path / "run")
    first = turn(drives[0].yaws[0])
    assert error_of(run, lambda times: drives[0].position_at(times) @ first, "robot0") < 0.15
    assert error_of(run, lambda times: drives[1].position_at(times) @ first, "robot1") < 0.15


def test_a_resumed_team_ends_as_an_unbroken_one(log, tmp_path):
    write_team(log, [Drive(12, phase, seed) for seed, phase in enumerate([0, 2.5])])
    whole = cenote.replay(log, out=tmp_path / "whole")
    cenote.replay(log, out=tmp_path / "part", last=101)
    resumed = cenote.replay(log, resume=tmp_path / "part")
    path = "robot1/trajectory.tum"
    assert (resumed.folder / path).read_text() == (whole.folder / path).read_text()


def test_a_team_localises_in_a_rough_survey_and_refines_it(log, tmp_path):
    drives = [Drive(35, phase, seed) for seed, phase in enumerate([0, 2.5])]
    write_team(log, drives)
    rough = LANDMARKS + np.random.default_rng(5).normal(0, 0.2, LANDMARKS.shape)
    write_survey(tmp_path / "rough.csv", rough)
    run = cenote.localize(tmp_path / "rough.csv", log, out=tmp_path / "tracked")
    assert error_of(run, drives[1].position_at, "robot1") < 0.3
    refined = cenote.localize(tmp_path / "rough.csv", log, out=tmp_path / "refined", refine=True)
    found = np.loadtxt(refined.folder / "landmarks.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    assert np.linalg.norm(found - LANDMARKS) < 0.5 * np.linalg.norm(rough - LANDMARKS)
    again = cenote.localize(refined.folder, log, out=tmp_path / "again")
    assert error_of(again, drives[1].position_at, "robot1") < 0.15


def test_feature_tracks_and_an_imu_give_the_scale(log, tmp_path):
    flight = Flight(12)
    mount = [*BODY_FROM_CAMERA[:3, 3], *Rotation.from_matrix(BODY_FROM_CAMERA[:3, :3]).as_quat()]
    write(log / "camera.csv", "x,y,z,qx,qy,qz,qw,fx", [[*mount, FOCAL_LENGTH]])
    write(log / "imu.csv", "time,gx,gy,gz,ax,ay,az", flight.imu())
    rows = (
        (time, number, *direction)
        for time in flight.image_times()
        for number, direction in zip(*flight.features(time), strict=True)
    )
    write(log / "tracks.csv", "time,id,u,v", rows)
    assert error_of(cenote.replay(log, out=tmp_path / "run"), flight.position_at, fit=True) < 0.05


def test_images_give_a_depth_camera_its_odometry_in_front_of_a_bare_wall():
    flight = Flight(8)
    imu = flight.imu()
    tracker = cenote.FeatureTracker(
        FOCAL_LENGTH, FOCAL_LENGTH, 160, 120, body_from_camera=BODY_FROM_CAMERA
    )
    slam = cenote.Slam(resolution=0.2, particles=1)
    for time in flight.image_times():
        pose = slam.update(
            flight.view(time)[0][100:140:2, 130:190:2].reshape(-1, 3),
            time=time,
            body_from_sensor=BODY_FROM_CAMERA,
            imu=imu[np.abs(imu[:, 0] - time) < 0.11],
            readings=[tracker.track(time, flight.image(time))],
        )
    assert np.linalg.norm(pose[:3, 3] + [0, 0, 1] - flight.position_at(time)[0]) < 0.3


def test_python_takes_fixes_and_sightings_with_no_scans():
    drive, slam = Drive(30, phase=1), cenote.Slam()
    frame = cenote.Georeference(-33.9, 151.2, 40)
    for i, time in enumerate(drive.times):
        odometry = np.eye(4)
        odometry[:2, :2], odometry[:2, 3] = turn(drive.odometry[i, 2]), drive.odometry[i, :2]
        x, y, _ = frame.to_local(*frame.to_geodetic([*drive.places[i], 0]))
        readings = [
            cenote.Fix(x, y, sigma=0.2),
            cenote.Sighting("post", [*drive.seen(i, [1, 4]), 0]),
        ]
        pose = slam.update(None, odometry, time=time, readings=readings)
    assert np.linalg.norm(pose[:2, 3] - drive.places[-1]) < 0.15
    slam.finish()
    assert slam.landmarks()["post"][:2] == pytest.approx([1, 4], abs=0.1)
    with pytest.raises(cenote.InputError, match="order of time"):
        slam.update(None, odometry, time=1)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("beacons.csv", "id,x,y\nb0,1,2\nb0,3,4\n", "beacons.csv:3.*has a place already"),
        ("imu.csv", "time,gx,gy\n0,1,2\n", "imu.csv.*columns time, gx"),
        ("gps.csv", "time,lat,lon\n0,95,2\n", "gps.csv:2.*latitude"),
        ("tracks.csv", "time,id,u,v\n0,1,300,200\n", "needs a camera.csv"),
        ("ranges.csv", "time,other,range\n9000,b0,3\n", "one clock"),
    ],
)
def test_a_faulty_table_is_named_with_its_cause(log, tmp_path, name, text, cause):
    write_ranges(log, Drive(3))
    (log / name).write_text(text)
    with pytest.raises(cenote.InputError, match=cause):
        cenote.replay(log, out=tmp_path / "run")


def test_a_run_does_not_replace_its_own_survey(log):
    write_team(log, [Drive(3), Drive(3, 2)])
    write_survey(log / "landmarks.csv", LANDMARKS)
    with pytest.raises(cenote.InputError, match="would replace it"):
        cenote.replay(log, out=log)
