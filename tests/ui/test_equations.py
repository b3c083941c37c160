"""Every number on a sheet of live formulas, against scipy, a closed form, or the slope of the flight itself."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from tests.support import from_ypr, last_state, rotation, write_gyro_log
from viewer.formats.scenarios.formula import ACCENTS, read_formula

TUMBLING = """
start = { euler_deg = { yaw = 130, pitch = 25, roll = -50 }, rates_deg_s = [40, -25, 70] }
event = [{ time = 0, torque = [0.3, -0.2, 0.5], duration = 9 }]
"""
INERTIA, DAMPING = np.array([0.6, 1, 1.5]), np.array([2, 3, 2])
H = 1e-6


class Shown:
    """The sheet on show. A test must take every number that its formulas name."""

    def __init__(self, user):
        user.picture()
        self.sheet = user.lab.view.sheet(user.lab)
        self.unchecked = {name for line in self.sheet.lines for name in read_formula(line).live_names()}

    def take(self, *names):
        self.unchecked -= set(names)
        numbers = [self.sheet.numbers[name] for name in names]
        for value, text in numbers:
            if "×" not in text:
                digits = text.replace("−", "-").replace(" ", "").rstrip("°/s").strip()
                assert float(digits) == approx(value, abs=0.501 * 10.0 ** -len(digits.partition(".")[2]))
        return np.array([number.value for number in numbers])

    def matrix(self, name, rows, columns=1):
        names = [f"{name}_{i + 1}{j + 1}" for i, j in np.ndindex(rows, columns)]
        return self.take(*names).reshape(rows, columns).squeeze()


def tumble(user, integrator, *clicks):
    user.open_text(f"{TUMBLING}integrator = {{ {integrator} }}")
    user.wait(0.215, frame_s=0.215)  # So that what is drawn lies between two steps.
    user.click("Equations", *clicks)
    return Shown(user), user.flight.state


def slope(of_rotation, state):
    now, turn = rotation(state.q_WB), H * np.array(state.rates_rad_s)
    return (of_rotation(now * Rotation.from_rotvec(turn)) - of_rotation(now * Rotation.from_rotvec(-turn))) / (2 * H)


@pytest.mark.parametrize(("sequence", "letters", "order"), [("A", "ZYX", [0, 1, 2]), ("B", "ZXY", [0, 2, 1])])
def test_the_euler_rates(user, sequence, letters, order):
    shown, state = tumble(user, "", sequence)
    rates_deg_s = slope(lambda turned: turned.as_euler(letters, degrees=True)[order], state)
    angles_rad = rotation(state.q_WB).as_euler(letters)
    cosine, (p, q, _) = np.cos(angles_rad[1]), np.degrees(state.rates_rad_s)
    _, pitch, roll = angles_rad[order]
    assert shown.take("yaw_rate", "pitch_rate", "roll_rate") == approx(rates_deg_s)
    assert shown.take("cosine", "gain", "sideways") == approx([cosine, 1 / cosine, rates_deg_s[0] * cosine])
    assert shown.take("pitch", "roll") == approx(np.degrees([pitch, roll]))
    firsts = np.array([q * np.cos(roll), p] if sequence == "A" else [q, p * np.cos(pitch)])
    assert shown.take("pitch_1", "roll_1") == approx(firsts)
    assert shown.take("pitch_2", "roll_2") == approx(rates_deg_s[1:] - firsts)
    assert not shown.unchecked


def test_the_equation_changes_at_the_switch_and_that_of_a_swells_at_the_pole(user):
    user.open_text("body = { damping = [0, 0, 0] }\nstart = { rates_deg_s = [0, 44.5, 0] }").press("f")
    assert Shown(user).sheet[::3] == ("Euler rates of A", "being integrated")
    user.wait(2)
    assert Shown(user).sheet[::3] == ("Euler rates of B", "being integrated")
    user.click("A")
    sheet = Shown(user).sheet
    assert sheet.status == "not in use"
    assert sheet.swell == approx(1 / np.cos(np.radians(44.5 * user.flight.state.time_s))) and sheet.swell > 35
    user.press("f")
    assert user.lab.view.sheet(user.lab) is None


def test_at_the_pole_the_yaw_rate_is_said_to_be_undefined(user):
    user.open_text('start = { euler_deg = { pitch = 90 }, rates_deg_s = [0, 0, 5] }\nview = { equations = "euler-a" }')
    numbers = Shown(user).sheet.numbers
    assert (numbers["yaw_rate"].text, numbers["gain"].text.strip()) == ("undefined", "∞")


@pytest.mark.parametrize("integrator", ['method = "dcm", scheme = "rk4"', 'method = "quaternion"'])
def test_the_dcm(user, integrator):
    shown, state = tumble(user, integrator, "DCM")
    assert shown.matrix("c", 3, 3) == approx(rotation(state.q_WB).as_matrix().T)
    assert shown.matrix("rate", 3, 3) == approx(slope(lambda turned: turned.as_matrix().T, state))
    assert shown.matrix("w", 3, 3) == approx(np.cross(state.rates_rad_s, np.eye(3)))
    assert shown.take("defect") < 1e-12
    assert not shown.unchecked


def test_a_drifting_dcm_is_shown_as_it_is_carried(user):
    shown, state = tumble(user, 'method = "dcm", dcm_upkeep = "none", dt = 0.1')
    C = shown.matrix("c", 3, 3)
    assert C.T.ravel() == approx(state.carried)
    assert shown.take("defect") == approx(np.linalg.norm(np.linalg.svd(C)[1] ** 2 - 1)) and shown.take("defect") > 0.01


@pytest.mark.parametrize("upkeep", ["normalise", "feedback", "none"])
def test_the_quaternion(user, upkeep):
    shown, state = tumble(user, f'method = "quaternion", quaternion_upkeep = "{upkeep}", dt = 0.05')
    q_WB = shown.matrix("q", 4)
    norm = np.linalg.norm(q_WB)
    assert q_WB == approx(state.carried) and (abs(norm - 1) > 1e-5) == (upkeep != "normalise")
    assert shown.take("shortfall") == approx(1 - norm**2)
    assert shown.matrix("w", 4) == approx([0, *state.rates_rad_s])
    rate = norm * slope(lambda turned: turned.as_quat(scalar_first=True), state)
    if upkeep == "feedback":
        assert shown.take("gain") == approx(0.5 / 0.05)
        rate += 10 * (1 - norm**2) * q_WB
    assert shown.matrix("rate", 4) == approx(rate)
    assert not shown.unchecked


def test_eulers_equation(user):
    shown, state = tumble(user, 'scheme = "rk4", dt = 0.0005', "Body")
    rates = np.array(state.rates_rad_s)
    before, after = (
        np.array(last_state(replace(user.flight.scenario, duration=state.time_s + lag_s)).rates_rad_s)
        for lag_s in (-0.0005, 0.0005)
    )
    acceleration = (after - before) / 0.001
    assert shown.matrix("acceleration", 3) == approx(acceleration, abs=1e-5)
    assert shown.matrix("torque", 3) == approx([0.3, -0.2, 0.5])
    assert shown.matrix("damper", 3) == approx(DAMPING * rates)
    assert shown.matrix("gyroscopic", 3) == approx(
        [0.3, -0.2, 0.5] - DAMPING * rates - INERTIA * acceleration, abs=1e-5
    )
    assert not shown.unchecked


def test_eulers_equation_shows_and_uses_the_whole_tensor(user):
    J = np.array([[0.6, -0.1, 0.2], [-0.1, 1, -0.05], [0.2, -0.05, 1.5]])
    user.open_text(f"{TUMBLING}body = {{ products = [0.1, -0.2, 0.05] }}")
    user.wait(0.2)
    user.click("Equations", "Body")
    shown, rates = Shown(user), np.array(user.flight.state.rates_rad_s)
    assert shown.matrix("j", 3, 3) == approx(J)
    assert shown.matrix("gyroscopic", 3) == approx(np.cross(rates, J @ rates))
    net_torque = shown.matrix("torque", 3) - shown.matrix("damper", 3) - shown.matrix("gyroscopic", 3)
    assert J @ shown.matrix("acceleration", 3) == approx(net_torque)
    assert not shown.unchecked


def test_the_autopilots_torque_is_part_of_t(user):
    user.open_text('event = [{ time = 0, autopilot = { mode = "attitude", roll_deg = 30 } }]').click(
        "Equations", "Body"
    )
    assert Shown(user).matrix("torque", 3) == approx([4 * np.sin(np.radians(30)), 0, 0])


def test_a_log_has_rates_but_nothing_is_said_to_be_integrated(user, tmp_path):
    user.drop(write_gyro_log(tmp_path / "gyro.csv"))
    user.click("Equations")
    assert Shown(user).take("roll_rate", "pitch_rate", "yaw_rate") == approx([20, 40, -30])
    for equation in ("DCM", "Quaternion", "Body"):
        user.click(equation)
        assert "integrated" not in Shown(user).sheet.status


@pytest.mark.parametrize("form", ["DCM", "Quaternion"])
@pytest.mark.parametrize(
    ("reader", "read_deg"), [("atan2", (130, 20, -160)), ("arctan", (-50, 20, 20)), ("arcsin", (50, 20, -20))]
)
def test_reading_the_angles(user, form, reader, read_deg):
    user.open_view('name = "reading", yaw_deg = 130, pitch_deg = 20, roll_deg = -160').click(form, reader)
    shown, attitude = Shown(user), from_ypr(130, 20, -160)
    assert shown.take("read_yaw", "read_pitch", "read_roll") == approx(read_deg)
    assert shown.matrix("c", 3, 3) == approx(attitude.as_matrix().T)
    assert abs(shown.matrix("q", 4) @ attitude.as_quat(scalar_first=True)) == approx(1)
    assert user.numbers["miss"] == approx(np.degrees((attitude.inv() * from_ypr(*read_deg)).magnitude()), abs=1e-9)
    assert not shown.unchecked


def test_three_half_angle_turns(user):
    user.open_view('name = "half-angles", yaw_deg = 100, pitch_deg = -35, roll_deg = 70')
    shown, attitude = Shown(user), from_ypr(100, -35, 70)
    for name, angles_deg in {"yaw": (100, 0, 0), "pitch": (0, -35, 0), "roll": (0, 0, 70)}.items():
        assert shown.matrix(name, 4) == approx(from_ypr(*angles_deg).as_quat(scalar_first=True))
    assert shown.matrix("q", 4) == approx(attitude.as_quat(scalar_first=True))
    axis = np.array([user.numbers[f"axis_{letter}"] for letter in "xyz"])
    assert shown.take("angle") * axis == approx(attitude.as_rotvec(degrees=True))
    assert not shown.unchecked


def lesson_with(formula):
    return f"[lesson]\n[[lesson.step]]\nformula = {formula}"


@pytest.mark.parametrize(
    "latex",
    [
        r"\ddot x = \sqrt{\frac{\hat a_1^2}{\bar b}} \pm \vec v \cdot \tilde w",
        r"\begin{align} a &= \left( \frac{1}{2} \right) \\ b &= \begin{cases} 1 & x \\ 2 \end{cases} \end{align}",
        r"$\sum_{i}^{n} \operatorname{atan2}(y, x) \otimes \begin{pmatrix} \live{yaw} & \live{roll} \end{pmatrix}$",
        r"\text{100\% \#\# %s} ]",
    ],
)
def test_a_teachers_formula_is_drawn(user, latex):
    plain = user.open_text(lesson_with("''")).picture()
    assert (user.open_text(lesson_with(f"'{latex}'")).picture() != plain).any()
    assert (user.notices, user.lab.lesson.step.formula) == ("", latex)


def test_each_accent_that_can_be_read_is_drawn_in_a_shape_of_its_own(user):
    def marks(node):
        return {node.text} if node.kind == "accent" else set().union(*map(marks, node.parts))

    accented = [rf"\{name} x" for name in ("dot", "ddot", "hat", "vec", "bar", "tilde")]
    assert marks(read_formula(" ".join(accented))) == set(ACCENTS)
    pictures = {user.open_text(lesson_with(f"'{latex}'")).picture().tobytes() for latex in ["x", *accented]}
    assert len(pictures) == 1 + len(ACCENTS)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (r"'\frac{a}{b'", "braces do not match"),
        (r"'\frac{a}'", "unfinished"),
        (r"'x^'", "missing super script"),
        (r"'\thetta'", r"\thetta is not known"),
        (r"'\input{notes.tex}'", r"\input is not known"),
        (r"'\def\a{\a\a}\a'", r"\def is not supported"),
        (r"'\textcolor{mauve}{a}'", "not one of the colours"),
        (r"'a \\ b'", "aligned"),
        (r'"\frac{a}{b}"', "single quotes"),
        ("'" + "{" * 60 + "a" + "}" * 60 + "'", "too deep"),
    ],
)
def test_a_faulty_formula_is_refused_with_its_place_and_cause(user, formula, cause):
    user.open_text(lesson_with(formula), is_refused=True)
    assert not user.lab.lesson
    assert "lesson.step[1].formula" in user.notices and cause in user.notices


def test_a_live_number_that_the_view_lacks_is_pointed_out(user):
    user.open_text(lesson_with(r"'\phi = \live{rol}'"))
    assert "no live number 'rol'" in user.notices and "roll" in user.notices
