"""The user's settings file, format 1."""

import dataclasses
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from viewer.dynamics.checks import FieldError
from viewer.formats import tables
from viewer.formats.atomic import cannot_write, save_text
from viewer.formats.errors import InputError
from viewer.formats.tables import Range

FORMAT = 1

Overlay = Literal[
    "outer ring",
    "middle ring",
    "inner ring",
    "stand",
    "floor",
    "arcs",
    "body axes",
    "world axes",
    "pulse arrows",
    "nose trail",
    "horizon",
    "key hints",
]
Theme = Literal["dark", "light"]
Quality = Literal["auto", "multisample", "outline", "plain"]


class NewerSettingsError(InputError):
    """The file is not damaged, so it must be left for the version that wrote it."""


@dataclass(frozen=True)
class Settings:
    theme: Theme = "dark"
    ui_scale: Annotated[float, Range(0.5, 3)] = 1.0
    quality: Quality = "auto"
    continuous_angles: bool = False
    pause_at_switch: bool = False
    file_dialogs: Literal["system", "built-in"] = "system"
    hidden: tuple[Overlay, ...] = ("nose trail", "horizon")
    keys: dict[str, Any] = field(default_factory=dict)  # An action's name, and the keys that replace its usual ones.


def config_folder() -> Path:
    """Where everything that the app keeps by itself is."""
    if folder := os.environ.get("GIMBAL_LAB_CONFIG"):
        return Path(folder).absolute()
    import platformdirs

    return platformdirs.user_config_path("gimbal-lab", appauthor=False)


def settings_path() -> Path:
    return config_folder() / "settings.toml"


def load_settings(path: Path) -> Settings:
    """Raises InputError."""
    table = tables.load_toml(path)
    version = table.get("format")
    try:
        tables.take_format(table, FORMAT)
        settings: Settings = tables.read_value(table, Settings, "")
        keys = {name: tables.read_value(v, tuple[str, ...], f"keys.{name}") for name, v in settings.keys.items()}
    except FieldError as error:
        is_newer = isinstance(version, int) and version > FORMAT
        raise (NewerSettingsError if is_newer else InputError)(*tables.input_error(path, error).args) from None
    return dataclasses.replace(settings, keys=keys)


def save_settings(path: Path, settings: Settings) -> None:
    import tomli_w

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None
    save_text(path, tomli_w.dumps({"format": FORMAT, **vars(settings)}))
