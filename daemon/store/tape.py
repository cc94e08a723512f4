"""The sound of the session that is being saved, as a WAV file or a compact one.

It is large and not needed for the chart, so a failure here leaves a gap and holds nothing up.
"""

import logging
import sqlite3

from chordd.daemon.store import sound
from chordd.daemon.store.compact import CompactRecording, make_room
from chordd.daemon.store.sound import Recorded
from chordd.daemon.system import places

_BYTES_PER_MB = 10**6
_AHEAD_BYTES = 100_000  # made room for at a time: ten seconds or more

log = logging.getLogger(__name__)


class Tape:
    """With `cap_mb` the recording is compact, and all such recordings together stay under that size."""

    def __init__(self, session_id: int, cap_mb: int | None) -> None:
        self.session_id = session_id
        self._cap_mb = cap_mb
        self._compact: CompactRecording | None = None
        self._room_up_to = 0  # bytes of this recording
        self._full = self._warned = False

    def add(self, store: sqlite3.Connection, part: Recorded) -> bool:
        """Whether it went well."""
        try:
            if self._cap_mb is None:
                sound.record(places.recording_path(self.session_id), part)
            elif self._has_room(store, self._cap_mb):
                self._compact = self._compact or CompactRecording(places.compact_recording_path(self.session_id), part)
                self._compact.add(part)
        except (OSError, sqlite3.Error) as error:
            self._warn(error)
            return False
        return True

    def close(self) -> None:
        compact, self._compact = self._compact, None
        try:
            if compact:
                compact.close()
        except OSError as error:
            self._warn(error)

    def _has_room(self, store: sqlite3.Connection, cap_mb: int) -> bool:
        size = self._compact.size if self._compact else 0
        if not self._full and size >= self._room_up_to:
            self._full = make_room(store, cap_mb * _BYTES_PER_MB, _AHEAD_BYTES) < _AHEAD_BYTES
            self._room_up_to = size + _AHEAD_BYTES // 2
            if self._full:
                log.warning(
                    "the sound of session %d is kept no further, since it and starred sessions fill the %d MB of "
                    "compact_limit_mb: raise that, or delete some; the chords are still kept",
                    self.session_id,
                    cap_mb,
                )
        return not self._full

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            log.warning("the recording of session %d has a gap (%s): make room", self.session_id, error)
        self._warned = True
