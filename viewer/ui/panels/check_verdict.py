"""The check's verdicts in the window. A finished one has the command's own words."""

from viewer.analysis.wording import AGAINST, degrees, flags_in_words
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import in_window_terms
from viewer.app.readouts.verdict import Tone, Verdict
from viewer.app.state.tasks import Purpose
from viewer.app.testing.bench import Checked
from viewer.app.testing.references import flags_of

FIX_READING = "Fix the reading"


def check_verdict(lab: Lab) -> Verdict:
    bench, source = lab.bench, lab.source
    if not bench.against:
        if source.log_import or source.stream:
            return Verdict(Tone.WAITING, "Do two traces agree?", f"Choose what {source.name} should agree with.")
        advice = "Open or drop the trace that your own program wrote. Then choose what it should agree with."
        return Verdict(Tone.WAITING, "Do two traces agree?", advice)
    for task in lab.tasks:
        if task.purpose in (Purpose.READ_SOURCE, Purpose.CHECK) and not task.is_cancelled:
            return Verdict(Tone.WAITING, f"{task.title}…", progress=task.fraction)
    if checked := bench.check_of(source):
        return _result_verdict(checked)
    if bench.check_problem:
        return Verdict(Tone.BAD, "The two cannot be checked", bench.check_problem)
    advice = f"Click “Check again” to check it against {bench.against.name}."
    if bench.checked and bench.checked.revision != source.revision:
        return Verdict(Tone.WAITING, "The flight has changed since it was checked", advice)
    return Verdict(Tone.WAITING, f"{source.name or 'This flight'} has not been checked", advice)


def _result_verdict(checked: Checked) -> Verdict:
    result = checked.result
    headline, fix, evidence = result._words
    alternatives = (
        f"Or, with {degrees(each.residual_deg)} left once fixed: {each.advice}" for each in result.explanations[1:]
    )
    # Each warning begins with its file's name, so the reference's need no flags of their own.
    warnings = (in_window_terms(each.replace(AGAINST, "--")) for each in checked.files.warnings)
    # It may have been given for an earlier log, and would change this one's verdict unseen.
    reference = checked.reference
    given = [] if reference.own_part else flags_of(reference.reading, AGAINST)
    readings = [f"{reference.name} is read with {' '.join(given)}."] if given else []
    if checked.source.log_import and result.explanations and (flags := result.explanations[0].flags):
        fix = fix.replace(flags_in_words(flags), f"Click “{FIX_READING}”, which is {' '.join(flags)} in a command.")
    return Verdict(
        Tone.GOOD if result.agrees else Tone.BAD,
        headline,
        fix,
        evidence=evidence,
        warnings=(*readings, *dict.fromkeys(warnings)),
        alternatives=tuple(alternatives),
    )
