"""How long to wait for the rest of a chord. Notes struck together, strummed or rolled are one gesture."""

from collections.abc import Sequence
from itertools import pairwise

from chordd.symbolic.midi.keyboard import Voice

AT_ONCE_S = 0.002  # no hand is this exact, but a sequencer is
TOGETHER_S = 0.035  # notes this close to the first are always one gesture
MOST_NOTES = 64  # bounds the work when a port is flooded

_SEQUENCER_WAIT_S = 0.007  # outlasts one period of a sound server, which may split a sequencer's chord
_TOGETHER_WAIT_S = TOGETHER_S + 0.0005
_ROLL_WAIT_S = 0.037
_SLOWEST_ROLL_GAP_S = 0.13
_LONGEST_ROLL_S = 0.7
_LOW_TOP_PITCH = 55  # a rising strum that has only reached the guitar's G string goes on
_HIGH_BOTTOM_PITCH = 48  # and so does a falling one that is still above C3


def closing_time(struck: Sequence[Voice], *, sequenced: bool, expect_chord: bool) -> float:
    """When the gesture is over, unless another note comes first.

    `sequenced`: recent chords came all at once. `expect_chord`: this is likely the start of one, not a melody note.
    """
    first_s, last_s = struck[0].onset_s, struck[-1].onset_s
    classes = len({voice.pitch % 12 for voice in struck}) if len(struck) > 1 else 1
    if last_s - first_s <= AT_ONCE_S:
        if classes >= 3 and sequenced:
            return last_s + _SEQUENCER_WAIT_S
        return first_s + (_SLOWEST_ROLL_GAP_S if classes == 1 and expect_chord else _TOGETHER_WAIT_S)
    gap_s = max(later.onset_s - earlier.onset_s for earlier, later in pairwise(struck))
    if classes == 1 and expect_chord:
        wait_s = _SLOWEST_ROLL_GAP_S
    elif _unfinished([voice.pitch for voice in struck], classes, expect_chord):
        wait_s = 1.5 * gap_s + 0.004
    elif last_s - first_s > TOGETHER_S:
        wait_s = 1.15 * gap_s + 0.003
    else:
        return first_s + _TOGETHER_WAIT_S
    if last_s - first_s > TOGETHER_S:
        wait_s = max(wait_s, _ROLL_WAIT_S)
    closing_s = min(last_s + min(wait_s, _SLOWEST_ROLL_GAP_S), first_s + _LONGEST_ROLL_S)
    return max(closing_s, first_s + _TOGETHER_WAIT_S)


def _unfinished(pitches: list[int], classes: int, expect_chord: bool) -> bool:
    """Whether the notes run in one direction and have not yet got to where a chord would end."""
    if pitches == sorted(pitches):
        return classes < 3 or (expect_chord and classes == 3 and pitches[-1] <= _LOW_TOP_PITCH)
    return pitches == sorted(pitches, reverse=True) and (
        classes < 3 or (expect_chord and pitches[-1] > _HIGH_BOTTOM_PITCH)
    )
