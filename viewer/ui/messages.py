"""Notices and progress, at the foot of the picture."""

from imgui_bundle import imgui

from viewer.scene.camera import Rect
from viewer.ui import controls, widgets
from viewer.ui.lab import Lab


def draw_messages(lab: Lab, stage: Rect) -> None:
    divergence = lab.view.divergence(lab)
    if not (lab.notices.shown or lab.tasks or divergence):
        return
    place = stage.x + stage.width / 2, stage.bottom - 42
    with widgets.card("messages", *place, min(600, stage.width), (0.5, 1), stage.height):
        if divergence:
            widgets.text(f"Diverged at t = {divergence.time_s:g} s", lab.palette.warning, bold=True)
            widgets.text(
                f"Likely cause: {divergence.cause}. This is the last finite attitude. Reset or rewind to go on."
            )
        for notice in lab.notices.shown:
            widgets.text(notice.text, lab.palette.warning if notice.is_warning else None)
        if any(notice.is_warning for notice in lab.notices.shown) and controls.tab("Dismiss", is_flat=False):
            lab.notices.shown.clear()
        for index, task in enumerate(lab.tasks):
            widgets.text(task.title)
            imgui.progress_bar(task.fraction, (-80, 25), "")
            imgui.same_line()
            if controls.tab(f"Cancel##{index}", width=74, is_flat=False):
                task.cancel()
