"""What a user is told of bars from a DAW, where they may not be the project's."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.rhythm.daw.messages import COUNTS_CLOCKS, ClockState, Gap
from chordd.symbolic.rhythm.daw.transport import CLOCKS_PER_QUARTER, SONG_POSITION, song_position_of
from chordd.symbolic.rhythm.evidence.beat_evidence import near
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import SOURCE_DESCRIPTIONS, Bar, Meter, Source
from chordd.symbolic.take import Take

_PLAINLY = 0.85  # share of the chord changes
_FEWEST_CHANGES = 6
_ONE_GAP_S = 1.0  # gaps that lie closer are told as one
_GAPS_TOLD = 5


def parting(number: int, source: Source) -> str:
    cause = ". Ardour before 7.5 keeps its clock at the first tempo: let it follow JACK transport" * (source == "clock")
    return (
        f"from bar {number} on the notes do not keep to {SOURCE_DESCRIPTIONS[source]}, so those bars come from the "
        f"playing: check their numbers against the project{cause}"
    )


def about_the_clock(take: Take, unit: SongPosition, bars: Sequence[Bar], *, meter_known: bool) -> list[str]:
    notices = []
    states = [state for _, data in take.clock if (state := ClockState.read(data))]
    given = take.song_position not in (None, "auto") or any(state.given for state in states)
    sent = [song_position_of(data) for _, data in take.clock if data[0] == SONG_POSITION and len(data) == 3]
    sent += [state.song_position for state in states]
    if unit == "clocks" and not given:
        notices.append(COUNTS_CLOCKS)
    elif (
        unit == "auto"
        and any(sent)
        and not any(each % (bars[0].meter.bar_quarters * CLOCKS_PER_QUARTER) for each in sent)
    ):
        notices.append(
            "if these bar numbers are six times too high, as with Ardour before 7.4, export with --song-position clocks"
        )
    if not meter_known and any(bar.meter != Meter() for bar in bars):
        changes = [f"{bar.meter} from bar {bar.number}" for last, bar in pairwise(bars) if bar.meter != last.meter]
        found = ", ".join([str(bars[0].meter), *changes[:3], *["and more"] * (len(changes) > 3)])
        notices.append(f"MIDI clock carries no metre, and the chords suggest {found}: give --meter if that is wrong")
    return notices


def about_the_bar_lines(bars: Sequence[Bar], changes_s: Times) -> list[str]:
    """Chords that keep changing on one beat other than the first show a position that is out, or a pickup bar."""
    beats = np.array(sorted((time_s, place) for bar in bars for place, time_s in enumerate(bar.beats_s)))
    counts = np.bincount(beats[:, 1].astype(int), near(beats[:, 0], changes_s))
    place = int(counts.argmax())
    if place and counts[place] >= max(_FEWEST_CHANGES, _PLAINLY * counts.sum()):
        return [f"the chords change on beat {place + 1} of the DAW's bars: if that is 1, give --shift-beats {place}"]
    return []


def about_gaps(take: Take, bars: Sequence[Bar]) -> tuple[str, ...]:
    """Where the plug-in had to drop notes or sound."""
    spans_s: list[tuple[float, float]] = []
    for start_s, data in take.clock:
        if gap := Gap.read(data):
            first_s = spans_s.pop()[0] if spans_s and start_s < spans_s[-1][1] + _ONE_GAP_S else start_s
            spans_s.append((first_s, start_s + gap.length_s))
    places = []
    for start_s, end_s in spans_s[:_GAPS_TOLD]:
        numbers = [bar.number for bar in bars if bar.start_s < end_s and bar.end_s > start_s]
        in_bars = f" (bar {numbers[0]}{f' to {numbers[-1]}' * (len(numbers) > 1)})" if numbers else ""
        places.append(f"{end_s - start_s:.1f} s from {int(start_s // 60)}:{int(start_s % 60):02}{in_bars}")
    lost = ", ".join([*places, *["and more"] * (len(spans_s) > _GAPS_TOLD)])
    return (f"the plug-in had to drop {lost}: play that part again, or bounce in real time",) if places else ()
