"""Shows a live stream on the timeline, while it goes on recording."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.app.sources.base import Source, TraceMaker
from viewer.app.sources.log import RowsSource
from viewer.app.state.key_repeater import KeyRepeater
from viewer.app.state.playback import Playback
from viewer.formats.errors import InputError
from viewer.formats.scenarios.recorder import AUTOSAVE_S
from viewer.streams.recent import StreamFile

if TYPE_CHECKING:
    from viewer.formats.logs import LogOptions
    from viewer.streams.stream import Stream

_LEAST_KEPT_S = 2.0
_TRIAL_S = 30.0  # A recording shorter than this gives its file to the next reading that is tried.


class LiveSource(RowsSource):
    """It shows the newest sample while it `is_following`. After a rewind it plays on as a log does."""

    noun = "A live stream"
    step_noun = "sample"
    stream: "Stream"

    def __init__(self, stream: "Stream", folder: Path | None, on_first_sample: Callable[[], None]) -> None:
        """The recording is kept in `folder`."""
        super().__init__(stream.name, stream.log)
        self.stream = stream
        self.is_following = True
        self._folder = folder
        self._on_first_sample = on_first_sample
        self._has_had_samples = False
        self._file: StreamFile | None = None
        self._saved_s = time.monotonic()
        self._revision = 0
        self._shown = stream.recording, stream.recording.revision
        self._status: object = None

    def poll(self) -> bool:
        stream = self.stream
        if stream.is_closed:
            return False
        if stream.poll():
            self._follow_recording()
            if not self._has_had_samples:
                self._has_had_samples = True
                self._on_first_sample()
        link, unread_lines = stream.link, [*stream.raw_lines] if stream.is_silent else None
        status = stream.trouble(), link.detail, link.has_ended, unread_lines
        has_changed, self._status = status != self._status, status
        return has_changed

    def _follow_recording(self) -> None:
        recording = self.stream.recording
        self._log, self.switch_times_s = self.stream.log, recording.switch_times_s
        if self._shown != (recording, recording.revision):
            self._shown = recording, recording.revision
            self._revision += 1
            if self._comparison:
                self._comparison.is_orphaned = True
        elif self._drive:
            self._drive.extend(self._log.time_s, self._log.rates_rad_s)
        self._time_s = min(self._time_s, self.end_s)

    @property
    def revision(self) -> int:
        """More samples do not change those that were checked."""
        return self._revision

    @property
    def is_growing(self) -> bool:
        return not (self.stream.is_closed or self.stream.is_silent)

    @property
    def is_waiting(self) -> bool:
        return self.is_following and not self.is_growing

    @property
    def has_ended(self) -> bool:
        return self.stream.is_closed and super().has_ended

    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        self._time_s = self.end_s if self.is_following else min(self._time_s + seconds, self.end_s)
        self.is_following = self._time_s == self.end_s
        if self.has_ended:
            playback.pause()

    def seek(self, time_s: float) -> None:
        super().seek(time_s)
        self.is_following = self._time_s == self.end_s

    def step_by(self, steps: int) -> None:
        super().step_by(steps)
        self.is_following &= not steps

    def zero_heading(self) -> None:
        self.stream.recording.zero_heading(self._row)
        self._follow_recording()

    def read_with(self, options: "LogOptions | None") -> None:
        """Start a new recording. None forgets what was remembered of the sender."""
        if self.end_s >= _TRIAL_S:
            self._save()
            self._file = self.kept_path = None
        if options:
            self.stream.read_with(options)
        else:
            self.stream.forget_reading()
        self.is_following = True
        self._follow_recording()

    def copy(self, key_repeater: KeyRepeater) -> Source:
        return RowsSource(self.name, self._log)

    def trace_maker(self) -> TraceMaker:
        from viewer.analysis.check.inputs import trace_of_log

        if self.stream.recording.size < 2:
            raise InputError("There is nothing to check yet.")
        trace = trace_of_log(self._log, None, self.stream.options)
        return lambda _: trace

    def autosave(self) -> None:
        if time.monotonic() > self._saved_s + AUTOSAVE_S:
            self._save()

    def _save(self) -> None:
        self._saved_s = time.monotonic()
        if self._folder and self.end_s >= _LEAST_KEPT_S:
            self._file = self._file or StreamFile(self._folder, self.name)
            self.kept_path = self._file.path
            try:
                self._file.save(self._log, self._revision)
            except InputError as error:
                self._folder = None
                raise InputError(f"This stream is not being kept under Recent flights. {error}") from None

    def close(self) -> None:
        if not self.stream.is_closed:
            self.stream.close()
        self._save()
