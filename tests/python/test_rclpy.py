"""`cenote live` as real ROS 2 sees it: rclpy over Fast DDS, on loopback."""

import json
import os
import signal
import time

import numpy as np
import pytest
import rclpy
from conftest import interrupt, wait_until
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.time import Time
from ros_peer import STORE
from rosbags.typesys import Stores, get_typestore
from rosgraph_msgs.msg import Clock
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header

import cenote

LOOPBACK_UNICAST = """<profiles xmlns="http://www.eprosima.com">
<transport_descriptors><transport_descriptor><transport_id>lo</transport_id><type>UDPv4</type>
<interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
</transport_descriptor></transport_descriptors>
<participant profile_name="lo" is_default_profile="true"><rtps>
<userTransports><transport_id>lo</transport_id></userTransports>
<useBuiltinTransports>false</useBuiltinTransports>
<builtin><metatrafficUnicastLocatorList><locator/></metatrafficUnicastLocatorList>
<initialPeersList><locator><udpv4><address>127.0.0.1</address></udpv4></locator></initialPeersList>
</builtin></rtps></participant></profiles>"""


@pytest.fixture(scope="module")
def ros(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ros")
    (folder / "loopback.xml").write_text(LOOPBACK_UNICAST)
    os.environ.update(
        FASTDDS_DEFAULT_PROFILES_FILE=str(folder / "loopback.xml"),
        FASTRTPS_DEFAULT_PROFILES_FILE=str(folder / "loopback.xml"),
        ROS_AUTOMATIC_DISCOVERY_RANGE="SYSTEM_DEFAULT",
        ROS_DOMAIN_ID=str(10 + os.getpid() % 30),
        ROS_HOME=str(folder),
    )
    rclpy.init()
    yield
    rclpy.shutdown()


class Drone:
    """Cenote's simulator behind an rclpy node. It starts facing the odometry's y."""

    def __init__(self, command_type):
        self.node = rclpy.create_node("drone")
        self.points = self.node.create_publisher(PointCloud2, "/points", 5)
        self.odometry = self.node.create_publisher(Odometry, "/odom", 50)
        self.clock = None
        self.commands = []
        self.node.create_subscription(command_type, "/cmd_vel", self.commands.append, 10)
        lidar = {"sensor.columns": 96, "sensor.rows": 32, "sensor.range": 6}
        self.body = cenote.Simulator("figure-eight", start=[8, 0, 1.2, np.pi / 2], settings=lidar)

    def spin(self, seconds):
        until = time.monotonic() + seconds
        while time.monotonic() < until:
            rclpy.spin_once(self.node, timeout_sec=0.01)

    def velocity(self):
        if not self.commands:
            return np.zeros(3)
        linear = getattr(self.commands[-1], "twist", self.commands[-1]).linear
        return np.array([linear.x, linear.y, linear.z])

    def scan(self, has_odometry=True):
        seconds, points, pose = self.body.sense()
        stamp = Time(nanoseconds=round((100 + seconds) * 1e9)).to_msg()
        if self.clock:
            self.clock.publish(Clock(clock=stamp))
        odometry = Odometry(header=Header(stamp=stamp, frame_id="odom"), child_frame_id="base_link")
        p, q = odometry.pose.pose.position, odometry.pose.pose.orientation
        p.x, p.y, p.z = pose[:3, 3]
        q.x, q.y, q.z, q.w = Rotation.from_matrix(pose[:3, :3]).as_quat()
        if has_odometry:
            self.odometry.publish(odometry)
        cloud = PointCloud2(
            header=Header(stamp=stamp, frame_id="base_link"),
            height=1,
            width=len(points),
            point_step=12,
            fields=[PointField(name=a, offset=4 * i, datatype=7) for i, a in enumerate("xyz")],
        )
        cloud.data = points.astype("<f4").tobytes()
        self.points.publish(cloud)
        self.spin(0.1)
        self.body.step(self.velocity())

    def offered_types(self):
        offers = self.node.get_publishers_info_by_topic("/cmd_vel")
        return [each.topic_type.split("/")[-1] for each in offers]

    def fly_until_fast(self):
        wait_until(lambda: self.scan() or np.linalg.norm(self.velocity()) > 0.5)

    def wait_for_stop(self, meanwhile=lambda: None):
        wait_until(lambda: meanwhile() or self.spin(0.01) or not self.velocity().any())


@pytest.fixture
def drone(ros):
    made = []
    yield lambda command_type: made.append(Drone(command_type)) or made[-1]
    for each in made:
        each.node.destroy_node()


def explore(start, *more):
    return start(
        "live",
        "--explore",
        "--out=run",
        "--json",
        "--set=sensor.range=6",
        "--set=live.stale_seconds=1",
        *more,
    )


@pytest.mark.parametrize("command_type", [Twist, TwistStamped])
def test_either_command_type_is_served_and_ends_in_a_stop(drone, start, command_type):
    robot = drone(command_type)
    live = explore(start)
    robot.fly_until_fast()
    wait_until(lambda: robot.scan() or robot.offered_types() == [command_type.__name__])
    robot.fly_until_fast()

    robot.wait_for_stop()  # The scans have ended.
    robot.fly_until_fast()
    robot.wait_for_stop(lambda: robot.scan(has_odometry=False))
    robot.fly_until_fast()
    interrupt(live)
    robot.spin(0.2)
    assert not robot.velocity().any()


def test_the_node_is_listed_with_its_topics_and_their_hashes(drone, start, tmp_path):
    robot = drone(Twist)
    live = explore(start)
    robot.fly_until_fast()
    node = robot.node
    wait_until(lambda: ("cenote", "/") in node.get_node_names_and_namespaces())
    wait_until(
        lambda: "/points" in dict(node.get_subscriber_names_and_types_by_node("cenote", "/"))
    )
    published = dict(node.get_publisher_names_and_types_by_node("cenote", "/"))
    assert {"/cmd_vel", "/tf", "/map", "/cenote/pose", "/octomap_binary"} <= set(published)

    jazzy = get_typestore(Stores.ROS2_JAZZY)
    octomap = "octomap_msgs/msg/Octomap"
    jazzy.register({octomap: STORE.fielddefs[octomap]})
    endpoints = [each for topic in published for each in node.get_publishers_info_by_topic(topic)]
    for topic in ("/points", "/odom", "/clock"):
        endpoints += node.get_subscriptions_info_by_topic(topic)
    for each in endpoints:
        if each.node_name == "cenote":
            assert str(each.topic_type_hash) == jazzy.hash_rihs01(each.topic_type)

    assert 1 <= json.loads(interrupt(live))["mean_particles"] <= 30
    assert "heading_noise = 0.02\n" in (tmp_path / "run/config.toml").read_text()


def test_commands_go_by_the_simulated_clock_and_the_odometrys_axes(drone, start):
    robot = drone(TwistStamped)
    robot.clock = robot.node.create_publisher(Clock, "/clock", 1)
    explore(start, "--set=live.velocity_frame=odometry")
    robot.fly_until_fast()
    header = robot.commands[-1].header
    assert header.frame_id == "odom"
    assert 100 <= header.stamp.sec <= 101 + robot.body.sense()[0]
    assert abs(robot.velocity()[0]) > abs(robot.velocity()[1])  # The tunnel runs along x.


@pytest.mark.parametrize("fatal", [signal.SIGSEGV, signal.SIGHUP])
def test_a_dying_process_stops_the_robot(drone, start, fatal):
    robot = drone(Twist)
    live = explore(start, "--set=live.stale_seconds=60")
    robot.fly_until_fast()
    live.send_signal(fatal)
    assert live.wait(60) == -fatal
    robot.wait_for_stop()
