"""Senders on this machine, and ways to wait for what they send."""

import json
import socket
import time

import numpy as np
from scipy.spatial.transform import Rotation

from viewer.formats.logs import LogOptions
from viewer.streams.decoder import Decoder
from viewer.streams.links.base import Chunk

HOST = "127.0.0.1"
POSE = Rotation.from_euler("ZYX", [30, 20, 10], degrees=True)


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def until(condition, *work):
    """Do the work again and again until the condition holds."""
    end_s = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < end_s, "it never came"
        for each in work:
            each()
        time.sleep(0.01)


def message(rotation, time_s):
    parts = rotation.as_quat(scalar_first=True).tolist()
    return json.dumps({"t": time_s, **dict(zip(("qw", "qx", "qy", "qz"), parts, strict=True))}).encode() + b"\n"


def degrees_apart(q_WB, expected):
    return np.degrees((Rotation.from_quat(q_WB, scalar_first=True).inv() * expected).magnitude()).max()


def decode(pieces, every_s=0.02, are_datagrams=False, **options):
    """Feed one piece at a time, by a clock of our own. Return the decoder, the times and the attitudes."""
    decoder, batches = Decoder("test", lambda _: LogOptions(**options)), []
    for place, data in enumerate(pieces, 1):
        batches.append(decoder.feed([Chunk(place * every_s, data, are_datagrams or None)], place * every_s))
    batches.append(decoder.feed([], len(pieces) * every_s + 2))
    batches = [batch for batch in batches if batch]
    assert batches, decoder.problem
    return decoder, *(np.concatenate([batch[part] for batch in batches]) for part in (0, 1))
