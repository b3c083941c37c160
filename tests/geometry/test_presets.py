import numpy as np
import pytest

from tests.geometry.helpers import (
    X,
    Y,
    Z,
    close,
)
from viewer import geometry as g

VALUES = {"ψ": 0.3, "θ": -0.8, "φ": 1.9, "α": 0.5, "β": -1.1, "γ": 2.3, "δ": 0.4, "ε": -0.2}


def dcm(name):
    preset = g.PRESETS[name]
    assert len(preset.angle_names) == len(preset.symbols)
    angles = [*(VALUES[symbol] for symbol in preset.symbols), 0][:3]
    return g.matrix_from_euler(angles, preset.sequence).T


@pytest.mark.parametrize(
    ("name", "product"), [("A", "Xφ Yθ Zψ"), ("B", "Yθ Xφ Zψ"), ("C", "Yβ Xα Zγ"), ("T", "Zε Xδ"), ("G", "Zγ Yβ Xα")]
)
def test_each_preset_is_its_published_product(name, product):
    factors = [{"X": X, "Y": Y, "Z": Z}[axis](VALUES[symbol]) for axis, symbol in product.split()]
    close(dcm(name), np.linalg.multi_dot(factors))


def test_trap_the_sign_of_the_gyro_element():
    close(dcm("G")[1, 0], -np.cos(VALUES["β"]) * np.sin(VALUES["γ"]))
