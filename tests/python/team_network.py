"""Three live robots on a bad network, and how far their maps differ in the end.

    unshare --user --map-root-user --net python team_network.py CENOTE FOLDER WORLD x,y,z ...

Each robot and its simulator get a network namespace, with one start each. This script carries the
IP packets between them and loses 30%. It cuts the last robot off for a minute, then kills the
leader, and lets that one come back to resume.
"""

import contextlib
import fcntl
import itertools
import os
import random
import select
import signal
import socket
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np

LOSS = 0.3
# Small enough for three robots and their simulators to keep up on two cores.
SENSOR = ["--set=vehicle.max_speed=1", "--set=sensor.columns=160", "--set=sensor.rows=48"]
SENSOR += ["--set=sensor.range=10", "--set=sensor.rate=5"]


def read_tree(path):
    """An OctoMap .bt as nested tuples, whose leaves are 0 (unknown), 1 (free) or 2 (occupied)."""
    words = iter(np.frombuffer(Path(path).read_bytes().partition(b"\ndata\n")[2], "<u2").tolist())

    def node():
        word = next(words)
        return tuple(node() if (code := word >> 2 * i & 3) == 3 else code for i in range(8))

    return node()


def compare(one, other, voxels=8**16):
    """How many voxels differ, and how many are known in either."""
    if isinstance(one, int) and isinstance(other, int):
        return voxels * (one != other), voxels * bool(one or other)
    children = [each if isinstance(each, tuple) else [each] * 8 for each in (one, other)]
    counts = [compare(a, b, voxels // 8) for a, b in zip(*children, strict=True)]
    return tuple(map(sum, zip(*counts, strict=True)))


def share_that_differs(one, other):
    differing, known = compare(read_tree(one), read_tree(other))
    return differing / known


class Host:
    def __init__(self, number, folder):
        self.name, self.address = f"robot{number}", f"192.0.2.{number + 1}"
        self.folder = folder / self.name
        self.folder.mkdir(parents=True)
        self.is_cut_off, self.bytes_sent = False, 0
        self.processes = [subprocess.Popen(["unshare", "--net", "sleep", "infinity"])]
        pid = self.processes[0].pid
        while os.readlink(f"/proc/{pid}/ns/net") == os.readlink("/proc/self/ns/net"):
            time.sleep(0.01)
        self.inside = ["nsenter", f"--net=/proc/{pid}/ns/net"]
        self.tunnel = os.open("/dev/net/tun", os.O_RDWR)
        set_interface, bare_ip_packets = 0x400454CA, 0x1001
        fcntl.ioctl(self.tunnel, set_interface, struct.pack("16sH", b"radio", bare_ip_packets))
        subprocess.run(["ip", "link", "set", "radio", "netns", str(pid)], check=True)
        for words in (
            "link set lo up",
            "link set radio up txqueuelen 10000",
            f"address add {self.address}/24 dev radio",
        ):
            subprocess.run([*self.inside, "ip", *words.split()], check=True)

    def start(self, cenote, command, *arguments):
        with (self.folder / f"{command}.log").open("a") as log:
            words = [*self.inside, cenote, command, *arguments, *SENSOR]
            self.processes.append(subprocess.Popen(words, cwd=self.folder, stdout=log, stderr=log))
        return self.processes[-1]


def carry_packets(hosts):
    draws = random.Random(0)
    by_address = {socket.inet_aton(each.address): each for each in hosts}
    with contextlib.suppress(OSError):  # A tunnel ends with its host.
        while True:
            ready = select.select([each.tunnel for each in hosts], [], [])[0]
            for sender in (each for each in hosts if each.tunnel in ready):
                packet = os.read(sender.tunnel, 65536)
                sender.bytes_sent += len(packet)
                host = by_address.get(packet[16:20]) if packet[0] >> 4 == 4 else None
                is_open = host and not sender.is_cut_off and not host.is_cut_off
                if is_open and draws.random() >= LOSS:
                    os.write(host.tunnel, packet)


def run(hosts, cenote, world, starts):
    def go_live(number):
        return hosts[number].start(
            cenote,
            "live",
            *["--explore", "--out=run", "--resume=run", "--set=checkpoint_seconds=10"],
            *["--team=trial", "--team-domain=1", f"--name=robot{number}", f"--priority={-number}"],
            f"--start={starts[number]},0",
            "--set=team.interface=radio",
            "--set=team.peers=" + ",".join(each.address for each in hosts),
        )

    for host, start in zip(hosts, starts, strict=True):
        host.start(cenote, "simulate", world, f"--start={start},0")
    robots = [go_live(number) for number in range(len(hosts))]
    threading.Thread(target=carry_packets, args=[hosts], daemon=True).start()
    time.sleep(30)
    hosts[-1].is_cut_off = True
    time.sleep(60)
    hosts[-1].is_cut_off = False
    time.sleep(10)
    robots[0].kill()
    time.sleep(40)
    robots[0] = go_live(0)
    time.sleep(40)
    for robot in robots:
        robot.send_signal(signal.SIGINT)
    assert [robot.wait() for robot in robots] == [0] * len(robots)


def main(cenote, folder, world, *starts):
    hosts = [Host(number, Path(folder)) for number in range(len(starts))]
    began = time.monotonic()
    try:
        run(hosts, Path(cenote).resolve(), Path(world).resolve(), starts)
    finally:
        for process in itertools.chain(*(each.processes for each in hosts)):
            process.kill()
    for host in hosts:
        print(f"{host.name} sent {host.bytes_sent / 1e3 / (time.monotonic() - began):.1f} KB/s")
    for pair in itertools.combinations(hosts, 2):
        share = share_that_differs(*(each.folder / "run/team/map.bt" for each in pair))
        print(f"{pair[0].name} and {pair[1].name} differ in {100 * share:.4f}% of their voxels")


if __name__ == "__main__":
    main(*sys.argv[1:])
