"""What stands on the staff of one bar, as music21 notes: the melody, or else a slash for each beat."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from music21 import duration, meter, note, pitch, tie

from chordd.symbolic.chart.chart import ChartBar, MelodyNote
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.pitch import alteration, letter, parse_degree, parse_note_name, pitch_class, spell_from
from chordd.symbolic.theory.spelling import spell

_MIDDLE_LINE = parse_note_name("B")
_PLAIN_LENGTHS = {Fraction(dotted * 2**power, 32) for dotted in (2, 3) for power in range(8)}  # in quarter notes
_ONE_SIGN = range(-8, 13)  # Fb to B#


def spelled_pitch(fifths: int, octave: int | None = None) -> pitch.Pitch:
    signs = alteration(fifths)
    return pitch.Pitch(letter(fifths) + "#" * signs + "-" * -signs, octave=octave)


def staff_notes(bar: ChartBar, semitones: int) -> list[note.GeneralNote]:
    """They fill the bar. The melody is moved by `semitones`."""
    if bar.melody:
        return _melody(bar, semitones)
    return list(_slashes(bar))


def _slashes(bar: ChartBar) -> Iterator[note.GeneralNote]:
    """A beat that a symbol divides is written as its rhythm, with stems."""
    beat_quarters = Fraction(bar.meter.beat_quarters)
    for stretch in bar.stretches:
        if stretch.chord is None:
            yield from _rests(stretch.beat, stretch.end_beat, bar.meter)
            continue
        places = {stretch.beat, *range(ceil(stretch.beat), ceil(stretch.end_beat)), stretch.end_beat}
        for start, end in pairwise(sorted(places)):
            on_line = _in_signature(_MIDDLE_LINE, bar.key)
            slash = note.Note(spelled_pitch(on_line, 4), quarterLength=(end - start) * beat_quarters)
            slash.notehead = "slash"
            slash.stemDirection = "noStem" if end - start == 1 else "down"
            if slash.pitch.accidental:
                slash.pitch.accidental.displayStatus = False
            slash.volume.velocity = 0
            yield slash


def _in_signature(fifths: int, key: Key | None) -> int:
    """The note on the same line of the staff that the key signature gives."""
    lowest = (key.signature if key else 0) - 1
    return lowest + (fifths - lowest) % 7


def _melody(bar: ChartBar, semitones: int) -> list[note.GeneralNote]:
    written: list[note.GeneralNote] = []
    in_force: dict[tuple[str, int], int] = {}  # the accidentals of this bar, by letter and octave
    reached = bar.first_beat
    for played in bar.melody:
        written += _rests(reached, played.beat, bar.meter)
        reached = played.end_beat
        fifths = _spelling(played, bar)
        octave = (played.pitch + semitones - alteration(fifths)) // 12 - 1
        octave = min(max(octave, 0), 9)
        values = list(_values(played.beat, played.end_beat, bar.meter))
        for index, value in enumerate(values):
            head = note.Note(spelled_pitch(fifths, octave), duration=value)
            held, goes_on = index > 0 or played.tied_in, index < len(values) - 1 or played.tied_over
            if played.syllable and not held:
                head.lyrics = [note.Lyric(played.syllable.text, syllabic=played.syllable.place, applyRaw=True)]
            if held or goes_on:
                head.tie = tie.Tie("continue" if held and goes_on else "stop" if held else "start")
            line = (letter(fifths), octave)
            shown = not held and in_force.get(line, _in_signature(fifths, bar.key)) != fifths
            head.pitch.accidental = pitch.Accidental(alteration(fifths))
            head.pitch.accidental.displayStatus = shown
            if shown:
                in_force[line] = fifths
            written.append(head)
    written += _rests(reached, Fraction(bar.meter.beats), bar.meter)
    _beam(written, bar)
    return written


def _spelling(played: MelodyNote, bar: ChartBar) -> int:
    """As a note of the key, or else of the chord. A tie keeps its spelling, so over a bar line only the key counts."""
    key = bar.key or Key(0)
    in_key = spell_from(key.signature - (2 if key.minor else 3), played.pitch)
    chord = bar.chord_at(played.beat)
    if chord and played.pitch % 12 not in key.scale and not (played.tied_over or played.tied_in):
        root, _ = spell(chord, key)
        tones = (root + parse_degree(degree) for degree in chord.type.degrees)
        in_key = next((tone for tone in tones if pitch_class(tone) == played.pitch % 12), in_key)
    return in_key if in_key in _ONE_SIGN else in_key + (12 if in_key < 0 else -12)


def _beam(written: list[note.GeneralNote], bar: ChartBar) -> None:
    start = float(bar.first_beat) * bar.meter.beat_quarters
    signature = meter.TimeSignature(str(bar.meter))
    for each, beams in zip(written, signature.getBeams(written, measureStartOffset=start), strict=True):
        if beams and isinstance(each, note.Note):
            each.beams = beams


def _rests(start: Fraction, end: Fraction, bar_meter: Meter) -> list[note.GeneralNote]:
    if end - start == bar_meter.beats:
        return [note.Rest(quarterLength=bar_meter.bar_quarters, fullMeasure=True)]
    return [note.Rest(duration=value, fullMeasure=False) for value in _values(start, end, bar_meter, rest=True)]


def _values(start: Fraction, end: Fraction, bar_meter: Meter, *, rest: bool = False) -> Iterator[duration.Duration]:
    """The note values from one place to another, cut so that the beats stay visible."""
    beat_quarters = Fraction(bar_meter.beat_quarters)
    while start < end:
        cuts = {end, *range(floor(start) + 1, ceil(end))}
        readable = [cut for cut in cuts if _is_one_value(start, cut, bar_meter, rest)]
        stop = max(readable, default=min(cuts))
        quarters = (stop - start) * beat_quarters
        if quarters.denominator % 3 == 0:
            yield _triplet(start, stop, beat_quarters)
        else:
            quarters = max((plain for plain in _PLAIN_LENGTHS if plain <= quarters), default=quarters)
            stop = start + quarters / beat_quarters
            yield duration.Duration(quarters)
        start = Fraction(stop)


def _is_one_value(start: Fraction, end: Fraction | int, bar_meter: Meter, rest: bool) -> bool:
    if (end - start) * Fraction(bar_meter.beat_quarters) not in _PLAIN_LENGTHS:
        return False
    if end <= floor(start) + 1:
        return True
    whole_beats = start.denominator == end.denominator == 1
    if rest:
        return whole_beats and end - start == 2 and start % 2 == 0 and bar_meter.beats % 2 == 0
    if whole_beats or bar_meter.compound:
        return whole_beats
    hides_middle = bar_meter.beats == 4 and start < 2 < end
    return max(start.denominator, end.denominator) == 2 and not hides_middle


def _triplet(start: Fraction, end: Fraction | int, beat_quarters: Fraction) -> duration.Duration:
    value = duration.Duration((end - start) * beat_quarters * 3 / 2)
    bracket = duration.Tuplet(3, 2, duration.Duration(beat_quarters / 2))
    bracket.type = "start" if start.denominator == 1 else "stop" if end.denominator == 1 else None
    value.appendTuplet(bracket)
    return value
