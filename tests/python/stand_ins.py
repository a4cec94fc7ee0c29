"""Small files under the names that the manual's commands use for a reader's own."""

import itertools
import shutil

import numpy as np
from conftest import REPOSITORY
from made_up_logs import BEACONS, Drive, write
from outdoor_site import make_site, write_log, write_picture, write_table

import cenote

BAGS = ["my", "other", "tuesday", "drive", "handheld", "uwb"]
RUNS = ["OTHER_RUN", "cave", "monday", "tuesday", "run_a", "run_b", "a", "b", "c"]
SMALL = {"sensor.columns": 128, "sensor.rows": 40, "planner.return_home": False}
HALL = np.array([[-3, -3, 0], [14, 6, 2.5]])
# They make the hall fit itself in one way only.
PILLARS = np.array(
    [[[2, 3, 0], [3, 6, 2.5]], [[5, -3, 0], [8, -1, 2.5]], [[-3, 2, 0], [-1, 3, 1.5]]]
)
OFFICE = np.array([[-15, -15, 0], [15, 15, 2]])
LANDMARKS = np.array([[4, 2], [4, -2], [-4, 2], [-4, -2], [0, 2], [0, -2]])


def write_boxes(path, boxes):
    with path.open("w") as mesh:
        print("solid hall", file=mesh)
        for box, axis, side, corner in itertools.product(boxes, range(3), range(2), range(2)):
            print("facet normal 0 0 0\nouter loop", file=mesh)
            for ends in [(0, 0), (corner, 1 - corner), (1, 1)]:
                print("vertex", *box[np.roll([side, *ends], axis), range(3)], file=mesh)
            print("endloop\nendfacet", file=mesh)
        print("endsolid hall", file=mesh)


def ranges_in_hall(origin, directions):
    return np.max((HALL[:, None] - origin) / (directions + 1e-12), axis=0).min(-1)


def write_simulated(folder, run):
    write_boxes(folder / "world.stl", [HALL, *PILLARS])
    for name in ("office.stl", "complex_office.stl"):
        write_boxes(folder / name, [OFFICE])
    bag = folder / "recording.mcap"
    options = {"start": "0,0,1", "goal": "12,3,1", "settings": SMALL, "record": bag}
    cenote.explore(folder / "world.stl", out=folder / "explored", **options)
    cenote.replay(bag, out=folder / "RUN", resolution=0.1)
    (folder / "rosbag2_2024_05_01").mkdir()
    shutil.copy(bag, folder / "rosbag2_2024_05_01")
    for name in BAGS:
        (folder / f"{name}.bag").symlink_to(bag)
    for name in RUNS:
        shutil.copytree(folder / "RUN", folder / name)
    shutil.copy(folder / "RUN/map.bt", folder)
    for name in ("map.ot", "source.ply", "target.ply", "scan.pcd"):
        run("convert", "RUN", name)
    run("merge", "a", "b", "--known-starts", "--out=both")
    run("key", "team.key")


def write_tables(folder):
    drive = Drive(seconds=20)
    for name in ("my_log", "tables"):
        drive.write_odometry(folder / name)
        write(folder / name / "sightings.csv", "time,id,x,y", drive.sightings(LANDMARKS))
    cenote.replay(folder / "my_log", out=folder / "SCANLESS_RUN")
    survey = [(f"tag{i}", *place) for i, place in enumerate(LANDMARKS)]
    write(folder / "landmarks.csv", "id,x,y", survey)
    write(folder / "anchors.csv", "id,x,y,z", [(f"b{i}", *each) for i, each in enumerate(BEACONS)])
    write(folder / "uwb.csv", "time,other,range", drive.ranges())
    write(folder / "between.csv", "time,robot,other,range", [(1, "robot0", "robot1", 0.1)])
    write(folder / "tags.csv", "time,id,x,y,z", [(1, "tag0", 1, 0, 0), (1, "tag1", 1, 1, 0)])

    turns = np.linspace(0, 2 * np.pi, 60)
    beams = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    seen = list(zip(turns, ranges_in_hall([0, 0, 1], beams), strict=True))
    rows = [(time, 0, 0, 1, 0, *beam) for time in range(3) for beam in seen]
    write(folder / "dive.csv", "time,x,y,z,yaw,azimuth,range", rows)

    roll, angle = (each.ravel() for each in np.meshgrid(turns, turns - np.pi, indexing="ij"))
    across = np.sin(angle)
    beams = np.column_stack([np.cos(angle), across * np.cos(roll), across * np.sin(roll)])
    rows = np.column_stack([roll, angle, ranges_in_hall([12, 4, 1], beams)])
    write(folder / "spin.csv", "roll,angle,range", rows)


def write_outdoors(folder):
    random = np.random.default_rng(3)
    site = make_site(20, random)
    write_log(site, folder / "scans", random)
    write_picture(site, folder / "site.png", np.array([456010, 5429003]), random)
    write_table(folder / "gps.csv", "time,x,y", site.times, site.poses[:, :2])
    for name in ("poses.txt", "odometry.txt"):
        shutil.copy(folder / "scans/odometry.csv", folder / name)


def write_stand_ins(folder, run):
    write_simulated(folder, run)
    write_tables(folder)
    write_outdoors(folder)
    shutil.copy(REPOSITORY / "tests/data/room.clf", folder / "intel.clf.gz")
    (folder / "tests").symlink_to(REPOSITORY / "tests")
    (folder / "route.xyz").write_text("0 0 1.2\n2 0 1.2\n")
    (folder / "drone.toml").write_text("[vehicle]\nradius = 0.3\n")
    graph = "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n"
    (folder / "graph.g2o").write_text(graph)
    benchmarks = [each.relative_to(REPOSITORY) for each in REPOSITORY.glob("tools/bench/trials/*")]
    for name in ("spec.toml", "examples/trials.toml", *benchmarks):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f'logs = ["{REPOSITORY}/tests/data/room.clf"]\n')
