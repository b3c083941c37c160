"""A made-up gyro and accelerometer: the true attitude, the gyro integrated alone, and Mahony's filter."""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import degrees
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantity
from viewer.app.views.view_model import Playable
from viewer.dynamics.mahony import MahonyFilter
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.geometry.euler import quaternion_from_euler
from viewer.geometry.quaternion import conjugate_quaternion, matrix_from_quaternion, multiply_quaternions
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.numbers import fixed
from viewer.scene.shapes import Shape, solid
from viewer.ui.views import option_controls
from viewer.ui.views.base import Figure, View, floor_under
from viewer.ui.widgets import layout, readouts, text

_LENGTH_S, _DT = 40.0, 0.05
_GYRO_NOISE_RAD_S, _FORCE_NOISE = 0.005, 0.02  # The second is in g.
_FRAMING = Framing(1.12, 1.16, (0, 0, 0.06))
_HEADING_HEIGHT = 88.0
Bias = Annotated[float, Range(-3, 3)]


@dataclass(frozen=True)
class FilterOptions:
    time_s: Annotated[float, Range(0, _LENGTH_S)] = 0.0
    bias_deg_s: tuple[Bias, Bias, Bias] = (1.5, 1.0, 0.0)
    kp: Annotated[float, Range(0, 5)] = 1.0
    ki: Annotated[float, Range(0, 1)] = 0.05
    corrected: bool = True  # Whether the filter is drawn.


@cache
def _sensors() -> tuple[Array, Array, Array]:
    """Return the true q_WB of a body that rocks gently, and its noisy rates and specific force over each step."""
    time_s = np.arange(round(_LENGTH_S / _DT) + 1) * _DT
    q_WB = quaternion_from_euler(np.radians([20, 10, 18]) * np.sin(2 * np.pi * np.outer(time_s, [2, 4, 5]) / _LENGTH_S))
    axes_B, angles_rad = axis_angle_from_quaternion(multiply_quaternions(conjugate_quaternion(q_WB[:-1]), q_WB[1:]))
    noise = np.random.default_rng(1).normal(size=(2, *axes_B.shape))
    rates_rad_s = axes_B * np.asarray(angles_rad)[:, None] / _DT + _GYRO_NOISE_RAD_S * noise[0]
    return q_WB, rates_rad_s, -matrix_from_quaternion(q_WB[:-1])[:, 2] + _FORCE_NOISE * noise[1]


@lru_cache(maxsize=4)
def _estimates(bias_deg_s: tuple[float, float, float], kp: float, ki: float) -> Array:
    _, rates_rad_s, force_B = _sensors()
    mahony = MahonyFilter(kp, ki)
    measured = zip((rates_rad_s + np.radians(bias_deg_s)).tolist(), force_B.tolist(), strict=True)
    return np.array([mahony.q_WB, *(mahony.step(rates, force, _DT) for rates, force in measured)])


def _errors_deg(R_WB: Array, true_R_WB: Array) -> tuple[float, float]:
    """Return those of tilt and of heading."""
    apart = R_WB @ true_R_WB.T
    heading_rad = np.arctan2(apart[1, 0] - apart[0, 1], apart[0, 0] + apart[1, 1])
    return degrees(np.arccos(np.clip(apart[2, 2], -1, 1))), degrees(abs(heading_rad))


class FilterView(View[FilterOptions]):
    name = "filter"
    title = "Filter"
    group = "Theory"
    tab_order = 190
    Options = FilterOptions
    home = Orbit(52, -22)
    is_wide = True
    playable = Playable("time_s", 0.0, _LENGTH_S, 12.0, "Time")

    def _matrices(self) -> Array:
        """The truth, the gyro's and the filter's, between the steps on either side."""
        options = self.options
        tracks = (
            _sensors()[0],
            _estimates(options.bias_deg_s, 0, 0),
            _estimates(options.bias_deg_s, options.kp, options.ki),
        )
        row = min(int(options.time_s / _DT), len(tracks[0]) - 2)
        part = options.time_s / _DT - row
        return matrix_from_quaternion(np.array([(1 - part) * q[row] + part * q[row + 1] for q in tracks]))

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        truth, *estimates = self._matrices()
        shown = [("True attitude", truth), *zip(("Gyro alone", "Gyro and gravity"), estimates, strict=True)]
        shown = shown if self.options.corrected else shown[:2]
        colours = (lab.palette.text, *lab.palette.series)
        stages = []
        for cell, (title, R_WB), colour in zip(rect.cells(len(shown)), shown, colours, strict=False):
            shapes: list[Shape] = [*floor_under(lab, 1.0), solid(lab.look.body, R_WB)]
            stage = self.stage(lab, cell, shapes, truth, _FRAMING.below(_HEADING_HEIGHT, cell))
            stage.title, stage.colour = title, colour
            if R_WB is truth:
                stage.figure = f"{fixed(self.options.time_s, 1)} s"
            else:
                tilt_deg, heading_deg = _errors_deg(R_WB, truth)
                stage.figure, stage.caption = f"tilt {fixed(tilt_deg, 1)}° off", f"heading {fixed(heading_deg, 1)}° off"
            stages.append(stage)
        return stages

    def headline(self, lab: Lab) -> list[Figure]:
        return []  # Each one's error stands above it.

    def draw_readouts(self, lab: Lab) -> None:
        text.subtitle("The gyro's bias")
        option_controls.sliders(lab, "bias_deg_s", ("about x", "about y", "about z"), lab.palette.axes, 3, "%.1f°/s")
        layout.gap()
        text.subtitle("Mahony's filter")
        option_controls.slider(lab, "kp", "kp", "%.2f")
        option_controls.slider(lab, "ki", "ki", "%.2f")
        option_controls.choice(lab, "corrected", "Show filter", {"yes": True, "no": False})
        readouts.fact("kp", "How fast gravity pulls the tilt back, in 1/s.", 30)
        readouts.fact("ki", "How fast the bias is learnt, in 1/s².", 30)
        text.note("The sensors are simulated: 20 samples a second, with noise, on a body that only rotates.")

    def values(self) -> dict[str, Quantity]:
        truth, *estimates = self._matrices()
        found = {"time": quantity(self.options.time_s, " s", 0)}
        for name, R_WB in zip(("gyro", "filter"), estimates, strict=True):
            tilt_deg, heading_deg = _errors_deg(R_WB, truth)
            found |= {f"{name}_tilt": quantity(tilt_deg, "°"), f"{name}_heading": quantity(heading_deg, "°")}
        return found
