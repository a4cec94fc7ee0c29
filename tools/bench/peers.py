"""Runs rko_lio, KISS-ICP, KISS-SLAM and `cenote replay` on the same logs, one after another.

    python3 tools/bench/peers.py build/cenote RECORDING... [--only-rko]
    python3 tools/bench/peers.py build/cenote SCANS TRUTH [ODOMETRY...]

A recording is a folder with truth.tum and bag/, a ROS 2 bag of an Imu and a PointCloud2 in one
frame. The cloud has the floats x, y and z, and then t in nanoseconds. SCANS is a folder of KITTI
.bin files, or of binary .pcd files of x, y and z. Each odometry is KITTI poses, and is given to
each method as its guess.

The peers are installed into build/peers. Each runs with several settings, and its best counts.
Cenote has its defaults. It and rko_lio are timed as whole commands. The other two take no IMU, so
they get scans that the gyro has de-skewed and its turn as their guess, and are timed with the log
in memory. They take most of the time, and --only-rko leaves them out.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE.parents[1] / "build" / "peers"


def install_peers() -> Path:
    """Returns the Python that has them."""
    wanted, installed = HERE / "peer_requirements.txt", ENVIRONMENT / "requirements.txt"
    python = ENVIRONMENT / "bin" / "python"
    if not installed.exists() or installed.read_bytes() != wanted.read_bytes():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", wanted], check=True)
        shutil.copy(wanted, installed)
    return python


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    python = install_peers()
    os.execv(python, [str(python), "-B", str(HERE / "peer_comparison.py"), *sys.argv[1:]])
