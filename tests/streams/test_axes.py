"""Find my axes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import R_WB
from tests.streams.support import decode, degrees_apart
from viewer.formats.errors import InputError
from viewer.formats.interpretation import Interpretation
from viewer.streams.axes import find_convention

MOUNTINGS = Rotation.create_group("O")
WORLDS = {"NED": Rotation.identity(), "NWU": Rotation.from_euler("x", 180, degrees=True)}
AS_READ = Interpretation(quaternion_order="wxyz")


def gestures(random, off_deg=15):
    """Each is that far from what is asked, about an axis of its own, and the person faces anywhere."""
    asked = Rotation.from_euler("ZY", [[0, 0], [0, 60], [90, 0], [90, 60]], degrees=True)
    axes = random.normal(size=(4, 3))
    errors = Rotation.from_rotvec(off_deg * axes / np.linalg.norm(axes, axis=1)[:, None], degrees=True)
    return Rotation.from_euler("z", random.uniform(-180, 180), degrees=True) * asked * errors


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("is_inverted", [False, True])
@pytest.mark.parametrize("order", ["wxyz", "xyzw"])
def test_every_mounting_direction_and_order_is_named_from_gestures_that_are_15_degrees_off(world, is_inverted, order):
    random = np.random.default_rng(1)
    for R_BS in MOUNTINGS:
        R_VS = WORLDS[world].inv() * gestures(random) * R_BS
        sent = (R_VS.inv() if is_inverted else R_VS).as_quat(scalar_first=order == "wxyz")
        found = find_convention(sent, AS_READ)
        assert (found.is_inverted, found.quaternion_order) == (is_inverted, order)
        assert pytest.approx(R_BS.as_matrix(), abs=1e-9) == found.frame.R_BS
        assert found.frame.R_WV[2] == pytest.approx(WORLDS[world].as_matrix()[2], abs=1e-9)


@pytest.mark.parametrize("R_BS", [*MOUNTINGS[::3]])
def test_its_settings_make_a_sensor_of_angles_show_the_true_tilt(R_BS):
    def shown(truth, **options):
        angles_deg = (WORLDS["NWU"] * truth * R_BS).as_euler("ZYX", degrees=True)
        return decode(["yaw: {:f} pitch: {:f} roll: {:f}\n".format(*row).encode() for row in angles_deg], **options)

    decoder, _, q_WB = shown(gestures(np.random.default_rng(1)))
    before = decoder.log.interpretation
    q_WB = shown(R_WB, **find_convention(q_WB, before).settings(before))[2]
    heading = Rotation.from_quat(q_WB[0], scalar_first=True) * R_WB[0].inv()
    assert heading.apply([0, 0, 1]) == pytest.approx([0, 0, 1], abs=1e-6) and degrees_apart(q_WB, heading * R_WB) < 1e-3


def test_a_sensor_that_was_not_moved_is_refused():
    with pytest.raises(InputError, match="No convention fits"):
        find_convention(np.tile([1.0, 0, 0, 0], (4, 1)), replace(AS_READ, quaternion_order=None))
