"""Real senders on 127.0.0.1, a pty and a pipe, through the command."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import R_WB, TIME_S, error_deg
from tests.streams.support import HOST, POSE, degrees_apart, free_port, message, until
from viewer.cli.main import main
from viewer.formats.logs import LogOptions, read_log
from viewer.streams.address import parse_address
from viewer.streams.links import base
from viewer.streams.stream import Stream

MOTION = b"".join(map(message, R_WB, TIME_S.tolist()))
needs_pty = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's pseudo-terminals")


@contextmanager
def listening(source, **options):
    with closing(Stream(parse_address(source), LogOptions(**options))) as stream:
        until(lambda: stream.link.has_connected or stream.link.problem)
        yield stream


def live(*words, stdin):
    return subprocess.run([sys.executable, "-m", "viewer", "live", *words], input=stdin, capture_output=True)


def test_a_long_pipe_loses_nothing(tmp_path):
    lines = b"".join(b'{"t": %f, "roll_deg": 10, "pitch_deg": 20, "yaw_deg": 30}\n' % (n / 100) for n in range(30_000))
    done = live("-", "-o", tmp_path / "t.csv", stdin=lines)
    log = read_log(tmp_path / "t.csv")
    assert b"Dropped 0" in done.stdout and len(log.time_s) == 30_000 and degrees_apart(log.q_WB, POSE) < 1e-6


def test_one_line_with_no_line_end_is_enough(tmp_path):
    assert live("-", "-o", tmp_path / "t.csv", stdin=message(POSE, 1.5).strip()).returncode == 0
    assert degrees_apart(read_log(tmp_path / "t.csv").q_WB, POSE) < 1e-6


@pytest.mark.parametrize(
    ("sent", "said"), [(b"", b"no data"), (b"Dear Sir\n" * 9, b"cannot be read"), (b"1,2,3\n" * 9, b"--euler-columns")]
)
def test_input_that_gives_no_attitude_says_why_and_leaves_no_file(tmp_path, sent, said):
    done = live("-", "-o", tmp_path / "t.csv", stdin=sent)
    assert done.returncode == 2 and said in done.stderr and not (tmp_path / "t.csv").exists()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("COM3", "serial:COM3"),
        ("udp:70000", "1 to 65535"),
        ("tcp:5760", "tcp:HOST:PORT"),
        ("serial:no-such-port", "no such port"),
        ("udp:{busy}", "busy"),
        (f"tcp:{HOST}:{{free}}", "Nothing listens"),
    ],
)
def test_a_source_that_cannot_be_opened_is_named(tmp_path, capsys, words, said):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind((HOST, 0))
        source = words.format(busy=other.getsockname()[1], free=free_port(socket.SOCK_STREAM))
        assert main(["live", source, "-o", str(tmp_path / "t.csv")]) == 2
    assert said in capsys.readouterr().err


def test_a_trace_that_could_not_be_saved_is_refused_before_it_is_recorded(tmp_path, capsys):
    assert main(["live", f"udp:{free_port()}", "-o", str(tmp_path / "missing" / "t.csv")]) == 2
    assert "cannot be written" in capsys.readouterr().err


def test_tcp_is_recorded_until_the_server_closes(tmp_path):
    with socket.create_server((HOST, 0)) as server:

        def serve():
            with server.accept()[0] as connection:
                connection.sendall(MOTION)

        threading.Thread(target=serve).start()
        assert main(["live", f"tcp:{HOST}:{server.getsockname()[1]}", "-o", str(tmp_path / "t.csv")]) == 0
    assert error_deg(read_log(tmp_path / "t.csv"), R_WB) < 1e-6


def test_udp_listens_on_this_computer_alone_and_counts_a_flood(monkeypatch):
    monkeypatch.setattr(base, "MOST_QUEUED_BYTES", 3000)
    port = free_port()
    with listening(f"udp:{port}") as stream, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        assert stream.link._socket.getsockname() == (HOST, port)
        for step in range(100):
            sender.sendto(message(POSE, step / 100), (HOST, port))
        until(lambda: len(stream.link._queue) + stream.link.flooded == 100)
        stream.poll(is_last=True)
        assert 50 < stream.dropped == 100 - stream.recording.size


def vehicle(port, system, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    from pymavlink import mavutil

    return closing(mavutil.mavlink_connection(f"udpout:{HOST}:{port}", source_system=system, source_component=1))


@pytest.mark.parametrize(("rows", "system"), [(None, 1), ("system=2", 2)])
def test_one_of_two_vehicles_is_shown(rows, system, monkeypatch, tmp_path):
    port, poses = free_port(), {1: POSE, 2: POSE.inv()}
    with (
        listening(f"udp:{port}", rows=rows) as stream,
        vehicle(port, 1, monkeypatch, tmp_path) as first,
        vehicle(port, 2, monkeypatch, tmp_path) as second,
    ):
        for ms in range(0, 400, 20):
            for link in (second, first):
                link.mav.heartbeat_send(2, 3, 0, 0, 4)
                link.mav.attitude_send(ms, *poses[link.source_system].as_euler("xyz"), 0, 0, 0)
        until(lambda: stream.recording.size == 20, stream.poll)
        assert degrees_apart(stream.log.q_WB, poses[system]) < 1e-4 and stream.log.time_s[-1] == pytest.approx(0.38)
        assert stream.other_rows == [f"ATTITUDE,system={3 - system},component=1"] and not stream.dropped


def test_a_quiet_vehicle_is_asked_for_its_attitude_and_is_sent_nothing_else(monkeypatch, tmp_path):
    port, heard = free_port(), []
    with listening(f"udp:{port}") as stream, vehicle(port, 7, monkeypatch, tmp_path) as link:

        def fly():
            link.mav.heartbeat_send(1, 3, 0, 0, 4)
            heard.extend(iter(link.recv_msg, None))
            if any(each.get_type() == "COMMAND_LONG" for each in heard):
                link.mav.attitude_send(round(1000 * time.process_time()), *POSE.as_euler("xyz"), 0, 0, 0)

        until(lambda: stream.recording.size, fly, stream.poll)
    assert degrees_apart(stream.log.q_WB, POSE) < 1e-4 and stream.log.body == "aircraft"
    assert {each.get_type() for each in heard} == {"HEARTBEAT", "COMMAND_LONG", "REQUEST_DATA_STREAM"}
    commands = {(each.target_system, each.command, each.param1) for each in heard if each.get_type() == "COMMAND_LONG"}
    assert commands == {(7, 511, 30)}


@pytest.mark.parametrize(
    "output", ['type="SOCKET"><rates>ON</rates><position>ON</position>', 'type="FLIGHTGEAR">'], ids=["text", "FDM"]
)
def test_jsbsim(tmp_path, output):
    import jsbsim

    port = free_port()
    (tmp_path / "out.xml").write_text(
        f'<output name="{HOST}" protocol="UDP" port="{port}" rate="120" {output}</output>'
    )
    with listening(f"udp:{port}") as stream:
        fdm = jsbsim.FGFDMExec(None)
        fdm.set_debug_level(0)
        fdm.load_model("c172p")
        fdm.set_output_directive(str(tmp_path / "out.xml"))
        for name, value in {"h-sl-ft": 5000, "vc-kts": 100, "phi-deg": 10, "theta-deg": 20, "psi-true-deg": 30}.items():
            fdm[f"ic/{name}"] = value
        fdm.run_ic()
        flown = []
        for _ in range(100):
            fdm.run()
            flown.append([fdm[f"attitude/{name}-rad"] for name in ("psi", "theta", "phi")])
        until(lambda: stream.recording.size >= 100, stream.poll)
        until(lambda: degrees_apart(stream.log.q_WB[-100:], Rotation.from_euler("ZYX", flown)) < 1e-3, stream.poll)
    if "SOCKET" in output:
        assert stream.log.rates_rad_s[-1] == pytest.approx([fdm[f"velocities/{a}-rad_sec"] for a in "pqr"], abs=1e-5)
        assert stream.log.time_s[-1] == pytest.approx(fdm.get_sim_time(), abs=1e-4)


class Board:
    """A pty under a name that stays the same when it is plugged in again."""

    def __init__(self, path):
        import tty

        self.path = path
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        path.symlink_to(os.ttyname(self.slave))

    def heard(self):
        with suppress(BlockingIOError):
            return os.read(self.master, 100)

    def close(self):
        self.path.unlink()
        os.close(self.master)
        os.close(self.slave)


@needs_pty
def test_a_board_is_woken_read_and_found_again_after_an_unplug(tmp_path):
    board, source = Board(tmp_path / "tty"), f"serial:{tmp_path / 'tty'}"
    with listening(source) as stream:
        with listening(source) as second:
            assert "busy" in second.trouble().advice
        os.write(board.master, b"Send any character to begin DMP programming and demo: \r\n")
        until(board.heard)
        os.write(board.master, 5 * b"quat\t0.9515\t0.0381\t-0.1893\t-0.2393\r\n" + b"quat\t0.0\t1")
        until(lambda: stream.recording.size == 5, stream.poll)
        assert degrees_apart(stream.log.q_WB, POSE) < 0.02
        board.close()
        until(lambda: stream.trouble() and "unplugged" in stream.trouble().advice, stream.poll)
        with closing(Board(tmp_path / "tty")) as board:
            until(lambda: not stream.trouble(), stream.poll)
            os.write(board.master, b"quat\t1.00\t0.00\t0.00\t0.00\r\n")
            until(lambda: stream.recording.size == 6, stream.poll)
    assert np.abs(stream.log.q_WB[-1]) == pytest.approx([1, 0, 0, 0])


@needs_pty
def test_the_baud_rate_is_found(tmp_path):
    """A pty carries bytes at any rate, so this board sends noise until the port is set to its own."""
    import termios

    random = np.random.default_rng(1)
    with closing(Board(tmp_path / "tty")) as board, listening(f"serial:{board.path}") as stream:

        def send():
            is_right = termios.tcgetattr(board.slave)[4] == termios.B38400
            os.write(board.master, b"roll: 10 pitch: 20 yaw: 30\r\n" if is_right else random.bytes(100))

        until(lambda: stream.recording.size, send, stream.poll)
        assert stream.link.detail == "38400 baud" and degrees_apart(stream.log.q_WB, POSE) < 1e-9
