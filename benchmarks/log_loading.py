"""Times read_log against numpy.loadtxt on the same files: python benchmarks/log_loading.py [--rows N]"""

import argparse
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs import read_log
from viewer.formats.logs.tables.source import MAX_ROWS
from viewer.geometry.euler import quaternion_from_euler

# Narrow files with short numbers are the hardest case: they give loadtxt the least to do.
HEADERS = {
    "quaternion and rates": "timestamp,rollspeed,pitchspeed,yawspeed,q[0],q[1],q[2],q[3]",
    "quaternion": "time_us,qw,qx,qy,qz",
    "Euler angles": "time_us,yaw_deg,pitch_deg,roll_deg",
    "gyro": "time_us,gyro_x_rad_s,gyro_y_rad_s,gyro_z_rad_s",
}


def write_log(path: Path, kind: str, rows: int) -> None:
    time_us = np.cumsum(np.random.default_rng(1).integers(3500, 4500, rows))
    angles_rad = np.sin(time_us[:, None] * [1.1e-7, 2.3e-7, 3.7e-7]) * [6, 1.4, 3]
    q_WB = quaternion_from_euler(angles_rad)
    values = {"quaternion and rates": [angles_rad, q_WB], "quaternion": [q_WB], "gyro": [angles_rad]}
    table = np.column_stack([time_us, *values.get(kind, [np.degrees(angles_rad)])])
    row = "%d" + ",%.6f" * (table.shape[1] - 1) + "\n"
    with path.open("w") as file:
        file.write(HEADERS[kind] + "\n")
        for block in np.array_split(table, 100):
            file.write(row * len(block) % tuple(block.ravel().tolist()))


def seconds(work: Callable[[], object]) -> float:
    """Processor time, which other programs on the machine disturb far less than the clock on the wall."""
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def race(path: Path) -> tuple[float, float]:
    """Return the best of three turns each for read_log and loadtxt."""
    turns = [
        (seconds(lambda: read_log(path)), seconds(lambda: np.loadtxt(path, delimiter=",", skiprows=1)))
        for _ in range(3)
    ]
    return min(ours for ours, _ in turns), min(theirs for _, theirs in turns)


def peak_bytes(path: Path) -> int:
    tracemalloc.start()
    read_log(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def longest_wait_s(path: Path) -> float:
    """Return the longest that another thread, such as the window's, waits to run during a read."""
    reader, longest_s = threading.Thread(target=read_log, args=(path,)), 0.0
    reader.start()
    while reader.is_alive():
        start_s = time.perf_counter()
        time.sleep(0.001)
        longest_s = max(longest_s, time.perf_counter() - start_s)
    return longest_s


def refusal_s(path: Path) -> float:
    path.write_text(HEADERS["quaternion"] + "\n" + "1000,1,0,0,0\n" * (2 * MAX_ROWS))
    start_s = time.perf_counter()
    try:
        read_log(path)
    except InputError:
        return time.perf_counter() - start_s
    raise SystemExit("a file past the limit was not refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        print(f"{'file':22}{'rows':>10}{'read_log':>11}{'loadtxt':>10}{'ratio':>7}")
        for kind in HEADERS:
            write_log(path, kind, rows)
            ours_s, theirs_s = race(path)
            print(f"{kind:22}{rows:10}{ours_s:9.2f} s{theirs_s:8.2f} s{ours_s / theirs_s:7.2f}")
        print(f"\n{'rows':>10}{'time a row':>13}{'peak a row':>13}{'longest wait':>15}")
        for count in (rows // 4, rows):
            write_log(path, "quaternion and rates", count)
            row_us, row_bytes = 1e6 * seconds(lambda: read_log(path)) / count, peak_bytes(path) / count
            print(f"{count:10}{row_us:10.2f} µs{row_bytes:11.0f} B{1e3 * longest_wait_s(path):12.0f} ms")
        print(f"\n{2 * MAX_ROWS} rows are refused in {refusal_s(path):.2f} s")


if __name__ == "__main__":
    main()
