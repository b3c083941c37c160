"""Live input in the real window: python -m benchmarks.live. It needs Linux, X11 and xdotool, and takes 12 minutes."""

import argparse
import os
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from PIL import ImageGrab

from benchmarks.responsiveness import count_flips, focus_window, load_percent, run_for, xdotool
from tests.streams.support import HOST, POSE, free_port, message
from viewer.app.commands.live import Connect
from viewer.app.commands.opening import OpenFile
from viewer.app.lab import Lab
from viewer.formats.scenarios.document import find_document
from viewer.formats.settings import config_folder
from viewer.ui.views import view_types
from viewer.window.loop import LabWindow

# It takes the port, the rate, the number of samples, and whether to send them by UDP at that rate or by TCP at once.
SENDER = """
import math, socket, sys, time
port, rate_hz, count, is_paced = map(int, sys.argv[1:])
sender = socket.socket(type=socket.SOCK_DGRAM) if is_paced else socket.create_server(("127.0.0.1", port)).accept()[0]
if is_paced:
    sender.connect(("127.0.0.1", port))
began_s = time.perf_counter()
for step in range(count):
    t = step / rate_hz
    if is_paced:
        time.sleep(max(began_s + t - time.perf_counter(), 0))
    c, s = math.cos(t / 2), math.sin(t / 2)
    sender.sendall(b'{"t": %f, "qw": %f, "qx": %f, "qy": %f, "qz": %f}\\n' % (t, c, 0.6 * s, 0.48 * s, 0.64 * s))
"""


def start_sender(*numbers):
    return subprocess.Popen([sys.executable, "-c", SENDER, *map(str, numbers)])


def connected(window, source):
    window.lab.request(Connect(source))
    run_for(window, 1)
    return window.lab.source.stream


def flight_frames_a_second(window, flips):
    window.lab.request(OpenFile(find_document("brick")))
    run_for(window, 1)
    before = len(flips)
    run_for(window, 10)
    return (len(flips) - before) / 10


def quick_stream(window, flips, seconds):
    flight_hz = [flight_frames_a_second(window, flips)]
    port, count = free_port(), 1000 * seconds
    stream = connected(window, f"udp:{port}")
    sender, before = start_sender(port, 1000, count, 1), len(flips)
    window.run(lambda: sender.poll() is not None)
    last_flips = [each for each in flips if each > flips[-1] - 10]
    whole_hz, last_hz = (len(flips) - before) / seconds, len(last_flips) / 10
    run_for(window, 1)
    print(f"1,000 samples a second   {stream.recording.size:,} of {count:,} recorded, {stream.dropped} dropped")
    flight_hz.append(flight_frames_a_second(window, flips))
    print(
        f"frames a second          {whole_hz:.1f}, and {last_hz:.1f} at the end; a flight before and after: {flight_hz}"
    )


def frames_from_sample_to_pixels(window, flips):
    """From a window at rest. Each sample is sent by another thread, while the loop waits."""
    port, counts = free_port(), []
    connected(window, f"udp:{port}")

    def picture():
        return ImageGrab.grab((330, 200, 1280, 630)).tobytes()

    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for step in range(3):
            sender.sendto(message(POSE, step / 10), (HOST, port))
        for step in range(2, 8):
            run_for(window, 3)
            before, sent_at = picture(), []

            def send(step=step, sent_at=sent_at):
                sent_at.append(len(flips))
                sender.sendto(message(POSE**step, step), (HOST, port))

            threading.Timer(0.3, send).start()
            window.run(lambda before=before, sent_at=sent_at: bool(sent_at) and picture() != before)
            counts.append(len(flips) - sent_at[0])
    print(f"sample to pixels         {counts} frames")


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def an_hour(window):
    port, count = free_port(socket.SOCK_STREAM), 360_000
    stream, before_mb = connected(window, f"tcp:{HOST}:{port}"), resident_mb()
    with start_sender(port, 100, count, 0):
        window.run(lambda: stream.recording.size == count)
    run_for(window, 3)
    print(f"an hour at 100 Hz        {resident_mb() - before_mb:.0f} MB gained")


def at_rest():
    port, ours = free_port(), [sys.executable, "-m", "viewer"]
    with subprocess.Popen(ours) as process:
        focus_window()
        xdotool("key", "space")
        print(f"a paused flight          {load_percent(process):.1f}% of a core")
        process.terminate()
    with subprocess.Popen([*ours, "live", f"udp:{port}"]) as process:
        focus_window()
        load_percent(process)
        start_sender(port, 100, 100, 1).wait()
        load_percent(process)
        print(f"a stream gone silent     {load_percent(process):.1f}% of a core")
        process.terminate()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="of the quick stream")
    seconds = parser.parse_args().seconds
    at_rest()
    window = LabWindow(Lab(view_types(), is_live=True, recent_folder=config_folder()), (1280, 720), vsync=False)
    focus_window()
    flips = count_flips(window)
    frames_from_sample_to_pixels(window, flips)
    an_hour(window)
    quick_stream(window, flips, seconds)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["GIMBAL_LAB_CONFIG"]:
        main()
