"""Where the notes themselves decide the name: block chords that plainly spell one."""

from collections.abc import Sequence

from chordd.symbolic.decoding.vocabulary import triad_class
from chordd.symbolic.midi.keyboard import Voice
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition.segments import TAP_S, Cause, Segment
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.voicing import Candidate, candidates

_EVERYDAY_COST = 1.375  # of a voicing's name; takes in F/G
_CLOSE_COST = 0.35
_RIVAL_ODDS = 2.0  # by which the context must favour the second of two close names
_HIGHEST_KEYSWITCH, _KEYSWITCH_GAP = 35, 24  # a pitch, and semitones below the other notes
_ODD_COST = 1.9  # takes in a triad over a foreign bass, but for F/G


def plain_chord(segment: Segment, triads: Floats, onset: float) -> Chord | None:
    """The chord that a block spells beyond doubt, named as `chordd name` does.

    The scorer's chances of the `triads` only choose between two names that fit the same notes about equally well.
    Amid other playing, a held block may be a stab over a bass that has stopped, so its chance of an `onset` counts.
    """
    if segment.cause is Cause.HELD and segment.block and onset < 0.5:
        return None
    pitches = sorted(segment.plain)
    pitches = pitches[_is_keyswitch(pitches, segment.struck) :]
    readings = candidates(pitches)
    if not readings or (readings[0].chord.type.suffix != "5" and len({pitch % 12 for pitch in pitches}) < 3):
        return None
    return _likeliest(readings, triads)


def _is_keyswitch(pitches: list[int], struck: Sequence[Voice]) -> bool:
    """Whether the lowest pitch lies far below the rest, and makes an odd name or is only tapped."""
    if pitches[0] > min(_HIGHEST_KEYSWITCH, pitches[1] - _KEYSWITCH_GAP) or len(pitches) < 4:
        return False
    lengths_s = [voice.release_s - voice.onset_s for voice in sorted(struck, key=lambda voice: voice.pitch)]
    tapped = len(lengths_s) > 1 and 3 * lengths_s[0] < min(3 * TAP_S, *lengths_s[1:])
    return tapped or all(reading.cost > _ODD_COST for reading in candidates(pitches))


def _likeliest(readings: Sequence[Candidate], triads: Floats) -> Chord:
    """G A C E is Am7/G on the way down from Am, and C6/G where C holds."""
    first, *others = readings
    rivals = [each.chord for each in others if first.cost > _EVERYDAY_COST and each.cost - first.cost <= _CLOSE_COST]
    rival = max(rivals, key=lambda chord: triads[triad_class(chord)], default=first.chord)
    return rival if triads[triad_class(rival)] > _RIVAL_ODDS * triads[triad_class(first.chord)] else first.chord
