"""Times the reading of long binary logs against their libraries: python -m benchmarks.log_speed

Each read has a process of its own, so that its peak memory is its own. Imports are timed too, on both sides.
"""

import argparse
import math
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.formats.bags import new_bag

OURS = "from viewer.formats.logs import read_log; rows = len(read_log(path).time_s)"
LIBRARIES = {
    ".bin": """from pymavlink.DFReader import DFReader_binary
reader, rows = DFReader_binary(path), 0
while message := reader.recv_match(type=["ATT", "IMU"]):
    rows += message.get_type() == "ATT"
""",
    ".bag": """from pathlib import Path
from rosbags.highlevel import AnyReader
with AnyReader([Path(path)]) as reader:
    rows = sum(bool(reader.deserialize(raw, each.msgtype)) for each, _, raw in reader.messages())
""",
}
MEASURED = """import resource, sys, time
path, began_s = sys.argv[1], time.process_time()
{}
print(rows, time.process_time() - began_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def write_bin(folder, size):
    """As a copter logs: an IMU and another kind of message for each attitude."""
    kinds = {10: ("ATT", "Qfff", "TimeUS,Roll,Pitch,Yaw"), 11: ("IMU", "Qfff", "TimeUS,GyrX,GyrY,GyrZ")}
    kinds[12] = "RATE", "Q" + "f" * 9, "TimeUS,A,B,C,D,E,F,G,H,J"
    with (path := folder / "run.bin").open("wb") as file:
        for number, (name, letters, fields) in kinds.items():
            texts = (each.encode() for each in (name, letters, fields))
            file.write(b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", number, 3 + struct.calcsize(f"<{letters}"), *texts))
        for row in range(size // 93):
            time_us = 2500 * row
            file.write(b"\xa3\x95\x0a" + struct.pack("<Q3f", time_us, 0, 0, row / 40 % 360))
            file.write(b"\xa3\x95\x0b" + struct.pack("<Q3f", time_us, 0, 0, math.radians(10)))
            file.write(b"\xa3\x95\x0c" + struct.pack("<Q9f", time_us, *range(9)))
    return path


def write_bag(folder, size):
    with new_bag(folder, ".bag") as bag:
        for row in range(size // 373):
            time_s = 1 + row / 400
            bag.write("/imu", time_s, bag.imu(time_s, (0, 0, math.sin(time_s / 2), math.cos(time_s / 2)), (0, 0, 1)))
    return folder / "run.bag"


def measure(code, path):
    printed = subprocess.check_output([sys.executable, "-c", MEASURED.format(code), path], text=True)
    return [*map(float, printed.split()[-3:])]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=40)
    size = parser.parse_args().megabytes * 10**6
    print(
        f"{'file':6}{'MB':>4}{'ours (s)':>10}{'library (s)':>13}{'ratio':>7}{'peak (MB)':>11}{'10 times the size':>19}"
    )
    for write in (write_bin, write_bag):
        with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
            path = write(Path(small), size)
            rows, ours_s, peak_mb = measure(OURS, path)
            library_rows, library_s, _ = measure(LIBRARIES[path.suffix], path)
            assert rows == library_rows
            growth = measure(OURS, write(Path(large), 10 * size))[1] / ours_s
            figures = f"{ours_s:10.2f}{library_s:13.2f}{ours_s / library_s:7.2f}{peak_mb:11.0f}{growth:18.1f}×"
            print(f"{path.suffix:6}{path.stat().st_size / 1e6:4.0f}{figures}")


if __name__ == "__main__":
    main()
