import tomllib

import pytest

from tests.support import built_in, start
from viewer.cli.main import main
from viewer.dynamics import Autopilot, Body, Event, Integrator, Scenario
from viewer.formats.atomic import replacing
from viewer.formats.scenarios.document import built_in_scenarios, load_document
from viewer.formats.scenarios.scenario import scenario_text

TEXT = """# Café à 45°
duration = 2
[body]
inertia = [1, 2, 2.5]
[start]
euler_deg = { pitch = 45 }
[integrator]
method = "Quaternion"
scheme = "RK4"
[[event]]
time = 1
autopilot = { mode = "HEADING", yaw_deg = 60 }
[[event]]
autopilot = "off"
"""
MEANING = Scenario(
    duration=2,
    body=Body(inertia=(1, 2, 2.5)),
    start=start(pitch=45),
    integrator=Integrator(method="quaternion", scheme="rk4"),
    events=(Event(autopilot=Autopilot()), Event(time=1, autopilot=Autopilot(mode="heading", yaw_deg=60))),
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, line_end):
    path = tmp_path / "mes cours" / "é 1.toml"
    path.parent.mkdir()
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert load_document(path).scenario == MEANING


def test_no_break_spaces_from_a_web_page(tmp_path):
    (tmp_path / "s.toml").write_text(TEXT.replace(" ", "\u00a0"), encoding="utf-8")
    assert load_document(tmp_path / "s.toml").scenario == MEANING


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duraton = 1", "duraton: unknown key. Did you mean 'duration'?"),
        ("[body]\ninertias = [1, 1, 1]", "body.inertias: unknown key. Did you mean 'inertia'?"),
        ("[[event]]\n[[event]]\nimpuls = [1, 0, 0]", "event[2].impuls: unknown key. Did you mean 'impulse'?"),
        ('[integrator]\nmethod = "quaternoin"', "Did you mean 'quaternion'?"),
        ('duration = "ten"', "duration: expected a number"),
        ("duration = true", "duration: expected a number"),
        ("duration = nan", "duration: expected a finite number"),
        ("duration = 1" + "0" * 400, "duration: expected a finite number"),
        ("[start]\nrates_deg_s = [0, inf, 0]", "start.rates_deg_s: expected a finite number"),
        ("[start]\neuler_deg = [1, 2, 3]", "start.euler_deg: expected a table"),
        ("[integrator]\ndt = 0", "integrator.dt: expected a number above zero"),
        ("[body]\ninertia = [1, -1, 1]", "body.inertia: expected a number above zero"),
        ("[body]\ndamping = [1, 1]", "body.damping: expected a list of 3 numbers"),
        ("[body]\nproducts = [0, 1, 0]", "body.products: the inertia tensor must be positive definite, but Jxz = 1"),
        ("[[event]]\nbody = { products = [0, 1e40, 0] }", "event[1].body.products: expected at most"),
        ("[body]\nproducts = [0, 0.5, 0]\n[[event]]\ntime = 3\nbody = { inertia = [0.1, 1, 1] }", "at t = 3 s"),
        ("[[lesson.step]]\nbody = { products = [1, 0, 0] }", "lesson.step[1].body.products: the inertia tensor"),
        ("[[event]]\ntime = -1", "event[1].time: expected zero or more"),
        ("[[event]]\ntorque = [1, 0, 0]", "event[1].duration: a torque needs one"),
        ("[[event]]\nintegrator = { dt = -1 }", "event[1].integrator.dt"),
        ("[[event]]\nautopilot = { pitch_deg = 5 }", "event[1].autopilot.mode: is missing"),
        ("[event]\ntime = 1", "two brackets"),
        ("format = 2\nnovelty = 1", "format: 2 is newer"),
        ("duration = 1e12", "past the limit of 100,000,000"),
        ("duration = 1e4\n[[event]]\nintegrator = { dt = 1e-9 }", "past the limit"),
        ("[[event]]\ntorque = [1, 0, 0]\nduration = 1\n" * 1001, "torques overlap"),
        ("duration = 1,5", "line 1"),
        ("a = " + "[" * 5000, "nested"),
        ("a" + ".a" * 50000 + " = 1", "nested"),
        ("\0\1\2binary", "not a text file"),
        ('[view]\nname = "wind"\nalfa_deg = 3', "view.alfa_deg: unknown key. Did you mean 'alpha_deg'?"),
        ('[view]\nname = "fit"\ncorners = [[0, 0]]', "view.corners: expected 4 points"),
        ("[[lesson.step]]\nanimate = { zoom = 2 }", "lesson.step[1].animate.zoom: unknown key"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_names_the_file_and_the_key(tmp_path, capsys, text, message):
    path = tmp_path / "bad.toml"
    path.write_text(text)
    assert main(["simulate", str(path)]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert str(path) in output.err
    assert message in output.err


@pytest.mark.parametrize("name", built_in_scenarios())
def test_a_saved_scenario_reads_back_the_same(name, tmp_path):
    document, path = built_in(name), tmp_path / "saved.toml"
    path.write_text(scenario_text(document.scenario, document.view), encoding="utf-8")
    assert (load_document(path).scenario, load_document(path).view) == (document.scenario, document.view)


def test_quotes_in_saved_text_stay_text():
    view = {"name": 'a "b" \\ \n[c]'}
    assert tomllib.loads(scenario_text(MEANING, view))["view"] == view


def test_a_save_that_fails_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(entry.name, entry.read_text()) for entry in tmp_path.iterdir()] == [("kept.txt", "old")]
