"""A ROS 2 peer that shares no code with Cenote: the PyPI packages cyclonedds and rosbags do it all.

As a script it plays a bag to `cenote live`, and prints what came back.
"""

import os
import sys
import time
from functools import cache

import numpy as np
from cyclonedds.core import Policy, Qos
from cyclonedds.domain import Domain, DomainParticipant
from cyclonedds.idl import make_idl_struct, types
from cyclonedds.pub import DataWriter
from cyclonedds.sub import DataReader
from cyclonedds.topic import Topic
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

LOOPBACK_UNICAST = """<CycloneDDS><Domain Id="any"><General>
<Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>
<AllowMulticast>false</AllowMulticast>
</General><Discovery><ParticipantIndex>auto</ParticipantIndex>
<Peers><Peer Address="127.0.0.1"/></Peers></Discovery></Domain></CycloneDDS>"""

STORE = get_typestore(Stores.ROS2_HUMBLE)
STORE.register(
    get_types_from_msg(
        "std_msgs/Header header\nbool binary\nstring id\nfloat64 resolution\nint8[] data",
        "octomap_msgs/msg/Octomap",
    )
)


def _idl_of(field):
    kind, detail = field
    if kind == Nodetype.BASE:
        return {"string": str, "bool": bool}.get(detail[0]) or getattr(types, detail[0])
    if kind == Nodetype.NAME:
        return idl_type(detail)
    item = _idl_of(detail[0])
    return types.array[item, detail[1]] if kind == Nodetype.ARRAY else types.sequence[item]


@cache
def idl_type(name):
    package, _, short = name.split("/")
    fields = {key: _idl_of(field) for key, field in STORE.fielddefs[name][1]}
    return make_idl_struct(short, f"{package}::msg::dds_::{short}_", fields)


def _qos(is_latched):
    durability = Policy.Durability.TransientLocal if is_latched else Policy.Durability.Volatile
    return Qos(Policy.Reliability.Reliable(10**9), Policy.History.KeepLast(2000), durability)


class Peer:
    def __init__(self):
        number = int(os.environ.get("ROS_DOMAIN_ID", 0))
        self._domain = Domain(number, LOOPBACK_UNICAST)
        self._participant = DomainParticipant(number)
        self._topic = cache(
            lambda name, kind: Topic(self._participant, "rt" + name, idl_type(kind))
        )

    def writer(self, topic, kind, is_latched=False):
        return DataWriter(self._participant, self._topic(topic, kind), _qos(is_latched))

    def listen(self, topic, kind, is_latched=False):
        """Returns a function that gives all the messages so far."""
        reader = DataReader(self._participant, self._topic(topic, kind), _qos(is_latched))
        heard = []

        def all_so_far():
            heard.extend(each for each in reader.take(2000) if each.sample_info.valid_data)
            return heard

        return all_so_far


def occupied_leaves(data):
    """Walks OctoMap's binary tree, which has two bits for each child. It must use every byte."""
    words = iter(np.array(data, np.int8).view("<u2").tolist())

    def walk():
        word = next(words)
        codes = [word >> 2 * child & 3 for child in range(8)]
        return codes.count(2) + sum(walk() for code in codes if code == 3)

    count = walk()
    assert next(words, None) is None
    return count


def play(peer, path):
    from rosbags.rosbag2 import Reader

    wanted = ("LaserScan", "Odometry", "TFMessage", "PointCloud2", "Imu")
    with Reader(path) as bag:
        used = [each for each in bag.connections if each.msgtype.endswith(wanted)]
        writers = {
            each.id: peer.writer(each.topic, each.msgtype, each.topic.endswith("static"))
            for each in used
        }
        time.sleep(2)
        offset = time.monotonic() - bag.start_time / 1e9
        for connection, logged, data in bag.messages(used):
            time.sleep(max(offset + logged / 1e9 - time.monotonic(), 0))
            writers[connection.id].write(idl_type(connection.msgtype).deserialize(bytes(data)))
        time.sleep(3)


if __name__ == "__main__":
    peer = Peer()
    poses = peer.listen("/cenote/pose", "geometry_msgs/msg/PoseWithCovarianceStamped")
    grids = peer.listen("/map", "nav_msgs/msg/OccupancyGrid", True)
    octomaps = peer.listen("/octomap_binary", "octomap_msgs/msg/Octomap", True)
    play(peer, sys.argv[1])
    print(len(poses()), "poses; the last is", poses()[-1].pose.pose.position)
    print(grids()[-1].data.count(100), "occupied cells in the grid")
    print(occupied_leaves(octomaps()[-1].data), "occupied leaves in the OctoMap")
