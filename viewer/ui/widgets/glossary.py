"""Technical terms. Wherever one is written in the window, it explains itself under the pointer."""

import re

from viewer.scene.camera import Rect
from viewer.ui.widgets.style import SMALL, font
from viewer.ui.widgets.toolkit import imgui

# Each key is a pattern. The first that matches at a place wins, so longer terms come before those inside them.
TERMS = {
    "semi-implicit": "Semi-implicit Euler, Hoffmann's “false Euler”, steps the attitude with the new rates.",
    "explicit[- ]Euler": "Explicit Euler steps the rates and the attitude together, both from their old values.",
    "RK4": "RK4 is the classical Runge-Kutta scheme: four slopes in each step, and far smaller errors.",
    "scheme": "A scheme is the numerical integrator that takes each step in time.",
    "(?-i:^A and B$)": "Sequences A and B alternate, so that the one being integrated is always far from lock.",
    "sin θ": "This is how near sequence A is to gimbal lock, which is at 1. Past 0.7 the simulation changes to B.",
    "Euler (rates|A|B)": "Euler rates are how fast yaw, pitch and roll change, which is not how fast the body rotates.",
    "^Euler angles$": "This method integrates yaw, pitch and roll alone, and so fails near a pitch of ±90°.",
    "method": "A method is the attitude representation that is integrated.",
    "correction": "A small correction after each step keeps a matrix orthogonal, or a quaternion of unit length.",
    "constraint": "The constraint error is how far a matrix is from orthogonal, or a quaternion from unit length.",
    "DCM|direction cosine matrix": "The direction cosine matrix converts a vector's world components to body ones.",
    "Hamilton": "Hamilton's convention has ij = k, and here the scalar part w comes first.",
    "quaternion": "A quaternion holds a rotation as the cosine of half its angle, and its axis times the sine.",
    "normalise": "Normalising divides the quaternion by its length after each step.",
    "feedback": "Feedback adds a term to the quaternion's equation that pulls its length back to 1.",
    "norm": "The norm is the quaternion's length, which must stay 1.",
    "(?-i:^Elements$)|(?-i:^six$|^nine$)": "Integrate all nine elements, or six and take a cross product for the rest.",
    "at the poles|limit rates": "At a pitch of exactly ±90° the Euler rates are 0/0, and their limits can stand in.",
    "dt": "dt is the fixed length of one step of the simulation.",
    "polhode": "The polhode is the path that the angular velocity traces on the body's inertia ellipsoid.",
    "ellipsoid": "The inertia ellipsoid holds every angular velocity that gives the body its present energy.",
    "momentum drift|energy drift": "Drift is the difference from the reference, as a fraction of its largest value.",
    "principal (axes|axis|moments?)": "A spin about a principal axis has its momentum along that same axis.",
    "products|Jxz": "A product of inertia, such as Jxz, is the sum of x z dm. URDF and MuJoCo give its negative.",
    "tensor": "The inertia tensor J maps the angular velocity to the angular momentum: H = J ω.",
    "principal": "Principal angles are the usual triple: the middle one within ±90°, and the others within ±180°.",
    "continuous": "Continuous angles never jump, so they may run on past 180°.",
    "alternate": "Every attitude has a second triple of angles, with the middle one on the far side of lock.",
    "intrinsic": "Intrinsic rotations are made about the body's own axes, which move with it.",
    "extrinsic": "Extrinsic rotations are made about the world's axes, which stay fixed.",
    "sequences?": "A sequence is the order of the three rotations. A is yaw, pitch, roll; B is yaw, roll, pitch.",
    "lock": "At gimbal lock two rings share an axis, so three angles give only two degrees of freedom.",
    "body rates": "The body rates p, q and r are how fast the body rotates about its own x, y and z.",
    "roll gain": "The roll gain is the torque that the autopilot applies for each radian of roll error.",
    "pitch gain": "The pitch gain is the torque that the autopilot applies for each radian of pitch error.",
    "heading gain": "The heading gain is how far the autopilot banks for each radian of heading error.",
    "turn gain": "The turn gain is the yaw torque that a bank brings, so that a banked aircraft turns.",
    "inertia": "Inertia is how hard the body is to spin up about each of its axes.",
    "dampers?": "A damper resists a rotation with a torque in proportion to its rate, and so brings the body to rest.",
    "pulse|impulse": "A pulse is the torque of one key press, for one step. Its impulse is that torque times dt.",
    "off axis": "Off axis is the part of the rotation that was not about the pulsed axis. It should be nearly zero.",
    "allowed": "This is the tolerance: what one step's own error can account for at this dt.",
    "the switch|(?-i:in [AB]$)": "At a pitch of 44.4° the simulation switches between sequences A and B.",
    "sweep": "The sweep tests a pulse about each axis, and about pairs of axes, at many attitudes.",
    "interpreter": "The interpreter is the Python that runs your file. Choose the one that has your packages.",
    "slerp": "Slerp goes from one attitude to another about one fixed axis, at a steady rate.",
    "passive": "A passive matrix rotates the axes, and leaves the vector where it is.",
    "NED": "NED axes point north, east and down.",
    "NWU": "NWU axes point north, west and up.",
    "ENU": "ENU axes point east, north and up.",
    "sideslip": "Sideslip is the angle by which the air comes from the right of the nose.",
    "attack": "The angle of attack is the angle by which the air comes from below the nose.",
}
_PATTERN = "(?i)" + "|".join(rf"\b(?P<t{index}>{term})\b" for index, term in enumerate(TERMS))
_MOST_SENTENCES = 3


def explanations(words: str) -> list[str]:
    sentences = list(TERMS.values())
    found = (sentences[int(str(match.lastgroup)[1:])] for match in re.finditer(_PATTERN, words.partition("##")[0]))
    return list(dict.fromkeys(found))[:_MOST_SENTENCES]


def _show(words: str) -> None:
    _show_sentences(explanations(words))


def _show_sentences(sentences: list[str]) -> None:
    if sentences and imgui.begin_tooltip():
        imgui.push_font(font(), SMALL)
        imgui.push_text_wrap_pos(340)
        for sentence in sentences:
            imgui.text_unformatted(sentence)
        imgui.pop_text_wrap_pos()
        imgui.pop_font()
        imgui.end_tooltip()


def explain_item(words: str) -> None:
    """Explain the terms in `words` if the pointer rests on the item just drawn."""
    if imgui.is_item_hovered() and _is_resting():
        _show(words)


def tooltip(words: str) -> None:
    """Show these words if the pointer rests on the item just drawn."""
    if words and imgui.is_item_hovered() and _is_resting():
        _show_sentences([words])


def explain_area(words: str, area: Rect) -> None:
    """The same, for words drawn by hand."""
    is_over = imgui.is_mouse_hovering_rect((area.x, area.y), (area.right, area.bottom))
    if is_over and imgui.is_window_hovered() and _is_resting():
        _show(words)


def _is_resting() -> bool:
    """After a click, nothing is explained until the pointer has moved and come to rest again."""
    context = imgui.get_current_context()
    since_click_s = context.time - imgui.get_io().mouse_clicked_time[0]
    return 0.3 < context.mouse_stationary_timer < since_click_s - 0.05 and not imgui.is_any_mouse_down()
