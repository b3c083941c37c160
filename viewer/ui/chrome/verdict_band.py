"""A view's verdict, across the top of the window in the largest type."""

from typing import NamedTuple

from viewer.app.lab import Lab
from viewer.app.readouts.verdict import Tone, Verdict
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour
from viewer.ui.widgets import layout, text
from viewer.ui.widgets.style import BODY, LEAD, SMALL, TITLE

_PADDING = (18.0, 12.0)
_HEADLINE_SIZES = (34.0, 30.0, 26.0, TITLE)
_LEAST_HEIGHT = 88.0  # So that the picture stays put as one verdict follows another.
_SPACING = 6.0


class _Paragraph(NamedTuple):
    words: str
    colour: Colour
    size: float
    is_bold: bool = False


def _broken_at_a_sentence(words: str, size: float, width: float) -> str:
    """An equation should not be cut in two, so two lines part between sentences where they can."""
    if text.measure(words, size).x <= width:
        return words
    sentences = words.split(". ")
    for count in range(len(sentences) - 1, 0, -1):
        parted = ". ".join(sentences[:count]) + ".\n" + ". ".join(sentences[count:])
        if text.measure(parted, size).x <= width:
            return parted
    return words


def _paragraphs(lab: Lab, verdict: Verdict, width: float) -> list[_Paragraph]:
    """The headline keeps to one line where it can, or else to one for each fault. The detail keeps to two."""
    palette = lab.palette
    colour = {Tone.WAITING: palette.text, Tone.GOOD: palette.accent, Tone.BAD: palette.warning}[verdict.tone]
    large = next((size for size in _HEADLINE_SIZES if text.measure(verdict.headline, size, True).x <= width), TITLE)
    fits = text.measure(verdict.headline, large, True).x <= width
    headline = verdict.headline if fits else verdict.headline.replace(". ", ".\n")
    small = LEAD if text.measure(verdict.detail, LEAD).x <= 1.8 * width else BODY
    detail = _broken_at_a_sentence(verdict.detail, small, width)
    paragraphs = [
        _Paragraph(headline, colour, large, is_bold=True),
        _Paragraph(detail, palette.dim if verdict.tone is Tone.WAITING else palette.text, small),
        *(_Paragraph(_broken_at_a_sentence(words, BODY, width), colour, BODY) for words in verdict.others),
        _Paragraph(verdict.evidence, palette.dim, SMALL),
        *(_Paragraph(words, palette.warning, SMALL) for words in verdict.warnings),
        *(_Paragraph(words, palette.dim, SMALL) for words in verdict.alternatives),
    ]
    return [paragraph for paragraph in paragraphs if paragraph.words]


def band_height(lab: Lab, verdict: Verdict, free: Rect) -> float:
    width = free.width - 2 * _PADDING[0]
    heights = [text.measure(each.words, each.size, each.is_bold, width).y for each in _paragraphs(lab, verdict, width)]
    needed = sum(heights) + _SPACING * (len(heights) - 1) + 2 * _PADDING[1]
    return min(max(needed, _LEAST_HEIGHT), 0.4 * free.height)


def draw_verdict(lab: Lab, verdict: Verdict, rect: Rect, name: str = "verdict") -> None:
    palette = lab.palette
    with layout.region(name, rect.inset(bottom=-2), _PADDING, scrolls=True):
        for paragraph in _paragraphs(lab, verdict, rect.width - 2 * _PADDING[0]):
            text.paragraph(*paragraph)
    with layout.region(f"{name} edge", rect.inset(top=rect.height - 4)):
        layout.rule(rect.x, rect.bottom - 1, rect.right, rect.bottom - 1)
        if verdict.progress is not None:
            layout.rule(rect.x, rect.bottom - 4, rect.x + verdict.progress * rect.width, rect.bottom, palette.accent)
