"""Writes ROS bags with rosbags, for the tests and the benchmark."""

from contextlib import contextmanager

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

TF = "tf2_msgs/msg/TFMessage"


class Bag:
    def __init__(self, writer, is_first_version):
        self._writer, self._is_first_version, self._connections = writer, is_first_version, {}
        self._store = get_typestore(Stores.ROS1_NOETIC if is_first_version else Stores.ROS2_HUMBLE)
        if TF not in self._store.types:
            self._store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TF))

    def make(self, name, *fields):
        package, _, kind = name.rpartition("/")
        return self._store.types[f"{package or 'geometry_msgs'}/msg/{kind}"](*fields)

    def header(self, time_s, frame_id):
        stamp = self.make("builtin_interfaces/Time", *divmod(round(time_s * 1e9), 10**9))
        return self.make("std_msgs/Header", *[0] * self._is_first_version, stamp, frame_id)

    def write(self, topic, time_s, message):
        kind = message.__msgtype__
        if topic not in self._connections:
            self._connections[topic] = self._writer.add_connection(topic, kind, typestore=self._store)
        serialize = self._store.serialize_ros1 if self._is_first_version else self._store.serialize_cdr
        self._writer.write(self._connections[topic], round((1000 + time_s) * 1e9), serialize(message, kind))

    def imu(self, time_s, xyzw, rates, first_covariance=0.0):
        none = np.zeros(9)
        orientation = self.make("Quaternion", *xyzw), np.append(first_covariance, none[1:])
        sensors = self.make("Vector3", *rates), none, self.make("Vector3", 0, 0, 0), none
        return self.make("sensor_msgs/Imu", self.header(time_s, "imu"), *orientation, *sensors)

    def pose(self, xyzw):
        return self.make("Pose", self.make("Point", 0, 0, 0), self.make("Quaternion", *xyzw))

    def odometry(self, time_s, xyzw):
        pose = self.make("PoseWithCovariance", self.pose(xyzw), np.zeros(36))
        twist = self.make("Twist", *[self.make("Vector3", 0, 0, 0)] * 2)
        moving = self.make("TwistWithCovariance", twist, np.zeros(36))
        return self.make("nav_msgs/Odometry", self.header(time_s, "odom"), "base_link", pose, moving)

    def transform(self, time_s, parent, child, xyzw):
        transform = self.make("Transform", self.make("Vector3", 0, 0, 0), self.make("Quaternion", *xyzw))
        return self.make("TransformStamped", self.header(time_s, parent), child, transform)


@contextmanager
def new_bag(folder, suffix):
    """The file is then folder/run.bag, or folder/run/run.db3 or .mcap."""
    plugin = rosbag2.StoragePlugin.MCAP if suffix == ".mcap" else rosbag2.StoragePlugin.SQLITE3
    is_first_version = suffix == ".bag"
    writer = (
        rosbag1.Writer(folder / "run.bag")
        if is_first_version
        else rosbag2.Writer(folder / "run", version=9, storage_plugin=plugin)
    )
    with writer:
        yield Bag(writer, is_first_version)
