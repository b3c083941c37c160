"""Live input in the window, by the mouse."""

import socket
from contextlib import closing

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from tests.drawn_text import text_faults, texts_drawn
from tests.formats.log_support import R_WB, TIME_S, error_deg
from tests.streams.support import HOST, POSE, free_port, message, until
from tests.streams.test_axes import gestures
from viewer.formats.logs import read_log
from viewer.streams.links.phone import qr_code
from viewer.ui.views import view_types


class Sensor:
    def __init__(self):
        self.port, self.time_s = free_port(), 100.0
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def connect(self, user):
        self.user = user
        user.click("File", "Connect…", "source")
        user.type(f"udp:{self.port}\n")
        self.stream = user.lab.source.stream
        until(lambda: self.stream.link.has_connected)
        user.settle()
        return user

    def send(self, data):
        self.socket.sendto(data, (HOST, self.port))

    def move(self, *rotations):
        size = self.stream.recording.size + len(rotations)
        for rotation in rotations:
            self.send(message(rotation, self.time_s))
            self.time_s += 0.02
        until(lambda: self.stream.recording.size == size, lambda: self.user.lab.advance(0))
        self.user.settle()

    def close(self):
        self.socket.close()
        self.user.lab.source.close()


@pytest.fixture
def sensor():
    with closing(Sensor()) as sensor:
        yield sensor


def angles(user):
    return [user.numbers[name] for name in ("yaw", "pitch", "roll")]


def words(user):
    return " ".join(each.words for each in texts_drawn(user))


def test_it_follows_records_while_rewound_and_is_exported_checked_and_kept(user, sensor):
    assert "No data yet" in words(sensor.connect(user))
    sensor.move(*R_WB[:100])
    assert angles(user) == approx(R_WB[99].as_euler("ZYX", degrees=True)) and "0 dropped" in words(user)
    user.click("timeline", across=0.5)
    sensor.move(*R_WB[100:])
    assert user.numbers["time"] == approx(1, abs=0.05)
    user.click("Back to live")
    assert user.numbers["time"] == approx(TIME_S[-1])
    user.save("Export trace…", "trace")
    assert error_deg(read_log("trace.csv"), R_WB) < 1e-6
    user.show("check")
    user.click("Against a file…")
    user.type("trace.csv\n")
    user.wait_for_tasks()
    assert user.lab.bench.checked.result.median_deg < 1e-4
    user.click("File", "New flight")
    assert sensor.stream.is_closed
    user.click("File", "Recent flights", f"Live, udp {sensor.port}")
    user.wait_for_tasks()
    log = user.lab.source.log_import.log
    assert error_deg(log, R_WB) < 1e-4 and log.time_s == approx(TIME_S) and not log.unknowns
    assert user.lab.source.name == f"Live, udp {sensor.port}"


def test_space_holds_the_picture_and_then_comes_back_to_the_present(user, sensor):
    sensor.connect(user)
    sensor.move(*R_WB[:10])
    user.press("space")
    sensor.move(*R_WB[10:50], POSE)
    assert user.numbers["time"] == approx(TIME_S[9])
    user.press("space")
    assert angles(user) == approx([30, 20, 10])


def test_one_key_zeroes_the_heading_of_the_whole_record_and_of_what_follows(user, sensor):
    sensor.connect(user)
    sensor.move(Rotation.identity(), POSE, POSE)
    user.press("h")
    assert angles(user) == approx([0, 20, 10])
    sensor.move(Rotation.from_euler("ZYX", [40, 0, 5], degrees=True))
    assert angles(user) == approx([10, 0, 5])
    user.press("r")
    assert angles(user) == approx([-30, 0, 0])


def test_every_view_takes_a_stream_that_is_empty_or_growing(user, sensor):
    sensor.connect(user)
    names = [view.name for view in view_types() if view.follows_time]
    for count in (0, 5):
        for place, name in enumerate(names):
            user.show(name)
            user.press("p", "f")
            sensor.move(*R_WB[count * place : count * (place + 1)])
    user.show("compare")
    sensor.move(*R_WB[count * len(names) :])
    assert user.lab.view.comparison.step == 149


def test_find_my_axes_names_the_convention_and_remembers_it(new_user, sensor):
    user, R_WV, R_BS = sensor.connect(new_user()), *Rotation.from_euler("xz", [[180, 0], [180, 90]], degrees=True)

    def as_sent(truth):
        return (R_WV.inv() * truth * R_BS).inv()

    sensor.move(*3 * [as_sent(POSE)])
    user.click("Find my axes")
    for held in gestures(np.random.default_rng(1)):
        sensor.move(as_sent(held))
        user.click("Take this position")
    assert "x right, y to the top" in words(user) and "world to body" in words(user)
    user.click("Done", "Disconnect")
    user = sensor.connect(new_user())
    sensor.move(*3 * [as_sent(POSE)])
    assert angles(user)[1:] == approx([20, 10]) and "as it was the last time" in words(user)
    user.click("Detect it again")
    sensor.move(*3 * [POSE])
    assert angles(user) == approx([30, 20, 10])


def test_it_says_why_nothing_moves_and_a_click_answers_its_question(user, sensor):
    sensor.connect(user)
    until(lambda: "cannot be read" in words(user), lambda: sensor.send(b"MPU6050 connection failed"), user.settle)
    assert "MPU6050 connection failed" in words(user)
    until(lambda: user.sees("Radians"), lambda: sensor.send(b"roll: 0.5 pitch: 0 yaw: 0"), user.settle)
    user.click("Radians")
    until(
        lambda: angles(user)[2] == approx(28.648, abs=1e-3),
        lambda: sensor.send(b"roll: 0.5 pitch: 0 yaw: 0"),
        user.settle,
    )


def test_a_busy_port_is_named_and_taken_once_it_is_free(user, sensor):
    sensor.user = user
    sensor.socket.bind((HOST, sensor.port))
    user.click("File", "Connect…", "source")
    user.type(f"udp:{sensor.port}\n")
    until(lambda: "port is busy" in words(user), user.settle)
    sensor.socket.close()
    until(lambda: "No data yet" in words(user), user.settle)


def test_a_lesson_closes_the_port_and_leaving_it_does_not_open_it_again(user, sensor):
    sensor.connect(user)
    sensor.move(*3 * [POSE])
    user.click("Lessons", "Gimbal lock", "×")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind((HOST, sensor.port))
    assert angles(user) == approx([30, 20, 10]) and user.sees("Connect again")


def test_the_qr_code_on_the_screen_is_that_of_the_pages_address(user, sensor):
    sensor.user = user
    user.click("File", "Connect…", "source")
    user.type(f"phone:{HOST}\n")
    link = user.lab.source.stream.link
    until(lambda: link.page_url)
    user.rest()
    picture = user.picture()
    expected = np.array(qr_code(link.page_url))
    rows, columns = np.nonzero((picture == 0).all(axis=2))
    square = (np.ptp(rows) + 1) // len(expected)
    drawn = picture[rows.min() : rows.max() + 1 : square, columns.min() : columns.max() + 1 : square, 0] == 0
    assert square >= 5 and (drawn == expected).all() and "never on a real phone" in words(user)


def test_its_words_fit_a_small_window(new_user, sensor):
    user = new_user(size=(1024, 600))
    user.click("File", "Connect…")
    faults = text_faults(user)
    user.click("Close")
    faults += text_faults(sensor.connect(user))
    sensor.move(*R_WB)
    for click in ("timeline", "Find my axes", "Take this position"):
        user.click(click)
        faults += text_faults(user)
    assert not [fault for fault in faults if not fault.startswith("'{")]  # Long raw lines are shortened.


def test_the_pose_is_taken_from_the_sensor_as_it_is_now(user, sensor):
    sensor.connect(user).show("pose")
    user.click("Use sensor's pose")
    assert user.lab.view.options.angles_deg == approx((0, 0, 0))
    sensor.move(*R_WB[:5], POSE)
    user.click("Use sensor's pose")
    assert user.lab.view.options.angles_deg == approx((30, 20, 10))


def test_a_sensor_that_left_a_question_is_drawn_as_a_board_until_another_body_is_chosen(user, sensor):
    sensor.connect(user)

    def send_a_line():
        sensor.send(b"roll: 1.2 pitch: -0.8 yaw: 2.5 temperature: 21.5 battery: 3.9\n")
        user.lab.advance(0)

    until(lambda: sensor.stream.question, send_a_line)
    user.settle()
    user.click("Degrees")
    until(lambda: sensor.stream.recording.size, send_a_line)
    user.settle()
    assert user.lab.layout.body == "board" and "battery: 3.9" in words(user)
    user.click("View", "Body", "Aircraft", "Frame", "ENU")
    until(lambda: sensor.stream.recording.size, send_a_line)
    user.settle()
    assert (user.lab.layout.body, sensor.stream.log.frame) == ("aircraft", "enu")
