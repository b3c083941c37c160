"""The settings in force, and when they are saved."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.formats.atomic import free_name
from viewer.formats.errors import InputError, suggest
from viewer.formats.settings import NewerSettingsError, Settings, load_settings, save_settings, settings_path

_NOT_SAVED = "The usual settings apply, and changes will not be saved."


class Preferences:
    """`change` takes effect at once, and `save_changes` writes the file. With no path, nothing is written."""

    def __init__(self, settings: Settings | None = None, path: Path | None = None, problem: str = "") -> None:
        self.settings = self._saved = settings or Settings()
        self._path = path
        self.problem = problem  # What was wrong with the file, for the user.

    @staticmethod
    def load(action_names: Collection[str]) -> "Preferences":
        path = settings_path()
        if not os.path.exists(path):  # noqa: PTH110 (pathlib raises where the folder cannot be entered)
            return Preferences(path=path)
        try:
            settings = load_settings(path)
            for name in settings.keys:
                if name not in action_names:
                    raise InputError(f"{path}: keys.{name}: unknown action. {suggest(name, action_names)}")
        except NewerSettingsError as error:
            return Preferences(problem=f"{error} {_NOT_SAVED}")
        except InputError as error:
            aside = free_name(path.with_name("settings-damaged.toml"))
            try:
                path.rename(aside)
            except OSError:
                return Preferences(problem=f"{error} {_NOT_SAVED}")
            return Preferences(
                path=path, problem=f"{error} It was set aside as {aside.name}; the usual settings apply."
            )
        return Preferences(settings, path)

    def change(self, **values: Any) -> None:
        self.settings = replace(self.settings, **values)

    def save_changes(self) -> None:
        """Raises InputError, once for each change."""
        if self._path and self.settings is not self._saved:
            self._saved = self.settings
            save_settings(self._path, self.settings)
