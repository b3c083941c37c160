"""Loads a user's simulator. This runs their file, so it is only for one that they have named for that purpose."""

import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from viewer.analysis.pulse.step_function import SHAPES, FunctionSimulator, place_of
from viewer.analysis.pulse.watchdog import StuckError, interrupting
from viewer.formats.errors import InputError
from viewer.formats.resources import ASSETS
from viewer.formats.text import read_text

STARTER = ASSETS / "code" / "starter.py"
_LARGEST_BYTES = 2**22
_MODULE_NAME = "gimbal_lab_user_code"
_PATIENCE_S = 10.0


@dataclass(frozen=True)
class UserCode:
    """A file as it was read. Each `load` runs it afresh, so that two simulators share no globals."""

    path: Path
    text: str

    @staticmethod
    def read(path: Path) -> "UserCode":
        return UserCode(path, read_text(path, _LARGEST_BYTES))

    def load(self) -> FunctionSimulator:
        """Raises InputError, with the file and line."""
        names = vars(self._run())
        form, step = names.get("ATTITUDE"), names.get("step")
        if not callable(step):
            raise InputError(f"{self.path}: it must define step(attitude, rates, torque, dt, body).")
        if not (isinstance(form, str) and form.lower() in SHAPES):
            got = "it has none" if form is None else f"got {form!r:.40}"
            raise InputError(f'{self.path}: ATTITUDE must be "euler", "quaternion" or "dcm"; {got}.')
        return FunctionSimulator(step, form.lower())

    def _run(self) -> ModuleType:
        name = str(self.path)
        module = ModuleType(_MODULE_NAME)
        module.__file__ = name
        sys.modules[_MODULE_NAME] = module  # Dataclasses look their module up.
        folder = str(self.path.resolve().parent)
        if folder not in sys.path:
            sys.path.append(folder)  # For its own helpers. Last, so that none of them hides a library of ours.
        try:
            code = compile(self.text, name, "exec", dont_inherit=True)
            with interrupting(lambda: 0, _PATIENCE_S):
                exec(code, vars(module))
        except SyntaxError as error:
            raise InputError(f"{error.filename}, line {error.lineno}: {type(error).__name__}: {error.msg}") from None
        except StuckError as error:
            raise InputError(f"{place_of(error, name)}: the file is still running after {_PATIENCE_S:g} s.") from None
        except (Exception, SystemExit) as error:
            raise InputError(f"{place_of(error, name)}: {type(error).__name__}: {error}") from None
        return module
