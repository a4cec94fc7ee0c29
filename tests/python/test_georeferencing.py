"""A lidar's run, tied to the earth by fixes and by an aerial image."""

import shutil

import laspy
import numpy as np
import pytest
from georeferencing import CORNER, fix_errors, rms, switch_counts
from outdoor_site import make_site, write_log, write_picture, write_table

import cenote

FAST = {"map.resolution": 0.2, "filter.particles": 1}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    random = np.random.default_rng(3)
    made = make_site(50, random)
    made.folder = tmp_path_factory.mktemp("site")
    write_log(made, made.folder / "log", random)
    write_picture(made, made.folder / "site.png", CORNER, random)
    return made


def positions_of(run):
    return np.loadtxt(run.folder / "trajectory.tum")[:, 1:3]


def test_jumping_fixes_are_switched_off_and_a_resumed_run_is_the_same(site, tmp_path):
    noise, jumps = fix_errors(site.times, 2, np.random.default_rng(1))
    write_table(
        tmp_path / "fixes.csv", "time,x,y", site.times, site.poses[:, :2] + CORNER + noise + jumps
    )
    options = {"fixes": tmp_path / "fixes.csv", "settings": FAST}
    run = cenote.replay(site.folder / "log", out=tmp_path / "run", **options)
    assert rms(positions_of(run) - CORNER - site.poses[:, :2]) < 2
    counts = switch_counts(run.folder, site.times, jumps)
    assert counts["large_jumps_off"] == counts["large_jumps"] > 0
    assert counts["good_fixes_off"] <= 2

    cenote.replay(site.folder / "log", out=tmp_path / "part", last=60, **options)
    resumed = cenote.replay(site.folder / "log", resume=tmp_path / "part")
    assert np.array_equal(positions_of(resumed), positions_of(run))


def test_the_cloud_is_written_in_utm(site, tmp_path):
    # On a zone's central meridian at the equator, UTM is the local frame at a scale of 0.9996.
    frame = cenote.Georeference(0, 9, 100)
    places = np.array([frame.to_geodetic([x, y + 50, 0]) for x, y, _ in site.poses])
    shutil.copytree(site.folder / "log", tmp_path / "log")
    write_table(tmp_path / "log/GPS.csv", "time,lat,lon,alt", site.times, places)
    run = cenote.replay(tmp_path / "log", out=tmp_path / "run", settings=FAST)
    cloud = laspy.read(run.folder / "map.las")
    keys = {key.id: key.value_offset for key in cloud.header.vlrs[0].geo_keys}
    assert keys[3072] == run.summary["epsg"] == 32632
    walls = np.asarray(cloud.xyz)[np.asarray(cloud.z) > 100, :2] - [500_000, 50]
    boxes = site.buildings[:, None]
    outside = np.maximum(boxes[..., :2] - walls, walls - boxes[..., 2:4]).max(-1)
    assert np.percentile(np.abs(outside).min(0), 90) < 0.5


def test_an_aerial_image_corrects_a_rough_start(site, tmp_path):
    start = np.append(CORNER, 0) + site.poses[0] + [1.5, -1, 0.1]
    settings = {**FAST, "aerial.start": start.tolist()}
    run = cenote.replay(
        site.folder / "log",
        out=tmp_path / "run",
        aerial=site.folder / "site.png",
        settings=settings,
    )
    assert rms(positions_of(run) - CORNER - site.poses[:, :2]) < site.buildings[:, 5].max()
    assert (run.folder / "aerial_edges.png").exists()


def test_an_image_needs_its_world_file(site, tmp_path):
    shutil.copy(site.folder / "site.png", tmp_path)
    with pytest.raises(cenote.InputError, match="site.pgw"):
        cenote.replay(site.folder / "log", out=tmp_path / "run", aerial=tmp_path / "site.png")


def test_a_team_with_scans_is_replayed_and_merged(site, tmp_path):
    for robot in ("robot0", "robot1"):
        shutil.copytree(site.folder / "log", tmp_path / "team" / robot)
    run = cenote.replay(tmp_path / "team", out=tmp_path / "run", last=12, settings=FAST)
    assert [len(np.loadtxt(run.folder / f"robot{i}/trajectory.tum")) for i in (0, 1)] == [13, 13]
