"""One time line for all the plug-ins, and the pace at which the loop's clock runs along it.

A plug-in counts samples. While the DAW plays, equal places in the project are equal times, so tracks line up to the
sample, whenever their blocks come. The loop's clock is the real one plus `lead_s`: it keeps up with a bounce, and waits
for a DAW that is slower than real time. Times are the loop's, except those named `real_s`, which have no lead.
"""

from collections import deque
from dataclasses import dataclass, field
from math import inf

from chordd.daemon.inputs.plugin.wire import Block, Flag

PATIENCE_S = 2.0  # a track that has told nothing for this long is not being played, and nobody waits for it

_LEAST_JUMP_S = 0.01
_LEAST_SLEEP_S = 0.25  # a stopped track that is this far behind has been put to sleep by its host
_FURTHEST_AHEAD_S = 0.5  # hosts work on some tracks ahead of others
_LEAST_STALL_S = 0.05
_LONGEST_LOSS_S = 3600.0
_SETTLING = 0.01  # share, for each message: blocks come late by chance and never early, so a lead sinks only slowly
# Each plug-in sends at its own moments, so the notes of one chord come up to this far apart: in play, and as it begins.
_APART_S, _APART_AT_FIRST_S = 0.008, 0.024
_RUNS_KEPT = 256


@dataclass(eq=False)
class Run:
    """The DAW plays without a jump. The project's time is the loop's plus `shift_s`."""

    shift_s: float
    start_s: float
    end_s: float
    awaited: set["Place"] = field(default_factory=set)


@dataclass(eq=False)
class Place:
    """Where one track stands."""

    end_s: float = -inf  # of its latest block
    run: Run | None = None
    has_notes: bool = False
    offset_s: float = 0.0  # the loop's time less the track's own
    shift_s: float = 0.0  # the project's time less the loop's
    lead_s: float = 0.0
    heard_real_s: float = -inf
    awaited_real_s: float = -inf  # when another track began to play without it


class Timeline:
    def __init__(self) -> None:
        self.places: set[Place] = set()
        self.lead_s = 0.0
        self._runs: deque[Run] = deque(maxlen=_RUNS_KEPT)
        self._end_s = -inf

    def place(self, track: Place, block: Block, real_s: float) -> float:
        """The time at which the block begins."""
        own_s, project_s, length_s = (each / block.rate_hz for each in (block.frame, block.project_frame, block.frames))
        start_s, now_s = own_s + track.offset_s, real_s + self.lead_s
        longest_gap_s = _LONGEST_LOSS_S if block.flags & Flag.LOST else PATIENCE_S
        strayed = not track.end_s - _LEAST_JUMP_S <= start_s <= track.end_s + longest_gap_s
        slept = track.run is None and start_s + length_s < now_s - _LEAST_SLEEP_S
        if block.flags & Flag.FRESH or strayed or slept:
            start_s, track.run = max(now_s - length_s, track.end_s), None
        if not block.playing:
            track.run = None
        elif track.run is None or abs(project_s - start_s - track.shift_s) > _LEAST_JUMP_S:
            track.run = self._join(track, start_s, project_s) or self._begin(track, start_s, project_s, real_s)
            track.awaited_real_s = -inf
            start_s = project_s - track.run.shift_s
        track.offset_s, track.shift_s, track.end_s = start_s - own_s, project_s - start_s, start_s + length_s
        if track.run:
            track.run.end_s = max(track.end_s, track.run.end_s)
        self._end_s = max(track.end_s, self._end_s)
        return start_s

    def heard(self, track: Place, real_s: float) -> None:
        """Call when all the blocks of a message are placed."""
        lead_s, sinking_s = track.end_s - real_s, track.lead_s - (track.end_s - real_s)
        if track.awaited_real_s < real_s - PATIENCE_S:
            track.lead_s = track.lead_s - _SETTLING * sinking_s if 0 < sinking_s < _LEAST_STALL_S else lead_s
        track.heard_real_s = real_s

    def now_s(self, real_s: float) -> float:
        """Sets the lead. No track that plays has anything to tell of earlier times."""
        since_s = real_s - PATIENCE_S
        live = [each for each in self.places if each.heard_real_s > since_s]
        playing = [each for each in live if each.run]
        awaited = [each for each in self.places if each.awaited_real_s > since_s and not each.run]
        margin_s = _APART_S if sum(each.has_notes for each in live) > 1 else 0.0
        if playing or awaited:
            self.lead_s = min(each.lead_s for each in playing + awaited) - margin_s
        elif live:
            self.lead_s = max(each.lead_s for each in live) - margin_s
        else:
            self.lead_s = max(self.lead_s, self._end_s - real_s)
        return real_s + self.lead_s

    def _join(self, track: Place, start_s: float, project_s: float) -> Run | None:
        """The run in which another track has come to this place at about this time."""

        def is_open(run: Run) -> bool:
            time_s = project_s - run.shift_s
            if not run.start_s - _FURTHEST_AHEAD_S <= time_s <= run.end_s + _FURTHEST_AHEAD_S:
                return False
            if track in run.awaited:
                return abs(time_s - start_s) < PATIENCE_S + _FURTHEST_AHEAD_S
            others = (each.run for each in self.places if each is not track)
            return time_s > track.end_s - _LEAST_JUMP_S and run in others

        run = min(filter(is_open, self._runs), key=lambda run: abs(project_s - run.shift_s - start_s), default=None)
        if run:
            run.awaited.discard(track)
        return run

    def _begin(self, track: Place, start_s: float, project_s: float, real_s: float) -> Run:
        run = Run(project_s - start_s, start_s, start_s, self.places - {track})
        self._runs.append(run)
        if track.run is None:  # after a jump, a track that sleeps has been waited for already
            for other in run.awaited:
                if other.run is None:
                    other.awaited_real_s, other.lead_s = real_s, self.lead_s - _APART_AT_FIRST_S
        return run
