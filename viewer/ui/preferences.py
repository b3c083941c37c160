"""The settings in force, and when they are saved."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.formats.atomic import free_name
from viewer.formats.errors import InputError, suggest
from viewer.formats.settings import NewerSettingsError, Settings, load_settings, save_settings, settings_path
from viewer.ui.keymap import DEFAULT_KEYS


class Preferences:
    """With no path, nothing is read or written."""

    def __init__(self, settings: Settings | None = None, path: Path | None = None, problem: str = "") -> None:
        self.settings = self._saved = settings or Settings()
        self._path, self.problem = path, problem

    @staticmethod
    def load() -> "Preferences":
        path = settings_path()
        if not os.path.exists(path):  # noqa: PTH110 (pathlib raises where the folder cannot be entered)
            return Preferences(path=path)
        try:
            settings = load_settings(path)
            for name in settings.keys:
                if name not in DEFAULT_KEYS:
                    raise InputError(f"{path}: keys.{name}: unknown action. {suggest(name, DEFAULT_KEYS)}")
        except NewerSettingsError as error:
            return Preferences(problem=f"{error} The usual settings apply, and changes will not be saved.")
        except InputError as error:
            aside = free_name(path.with_name("settings-damaged.toml"))
            try:
                path.rename(aside)
            except OSError:
                return Preferences(problem=f"{error} The usual settings apply, and changes will not be saved.")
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
