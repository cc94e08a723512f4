"""A lead sheet in MusicXML, through music21: chord symbols over slashes or a melody, four bars to a line.

music21 misreads chord names, so symbols are built from their parts. Its export slows as a score grows, so it gets a few
bars at a time and the results are joined.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from statistics import median
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from music21 import bar as barlines
from music21 import clef, expressions, harmony, key, layout, meter, note, stream, tempo
from music21.musicxml.m21ToXml import ScoreExporter

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.folding import WrittenBar, as_asked
from chordd.symbolic.songbook.singing import opening_words
from chordd.symbolic.songbook.underlay import underlaid
from chordd.symbolic.theory.names import NO_CHORD, pretty
from chordd.symbolic.theory.pitch import spell_from
from chordd.symbolic.theory.spelling import spell
from chordd.symbolic.writers.harmony import kind_degrees
from chordd.symbolic.writers.staff import spelled_pitch, staff_notes
from chordd.symbolic.writers.wording import opening_of, pretty_keys

_BARS_AT_A_TIME = 32
_MIDDLE_OF_STAFF = 70  # the melody moves by octaves to lie around this pitch
_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">\n'
)
_PLACE_OF_BARS = "measures"


def write(chart: Chart) -> bytes:
    if any(bar.melody for bar in chart.bars):
        chart, unsung = underlaid(chart)
        quoted = {index: " / ".join(line.text for line in lines) for index, lines in unsung.items()}
    else:
        quoted = opening_words(chart)
    folded = as_asked(chart, by_default=False, order=False, melody=True)
    return score_text(chart, folded.lines(), quoted).encode()


def score_text(chart: Chart, lines: Sequence[Sequence[WrittenBar]], quoted: Mapping[int, str]) -> str:
    """`quoted` are words to stand over a bar, by its index."""
    score = _frame(chart)
    ElementTree.indent(score, " ")
    opening, closing = ElementTree.tostring(score, "unicode").split(f"<{_PLACE_OF_BARS} />")
    measures = (ElementTree.tostring(measure, "unicode") for measure in _measure_elements(chart, lines, quoted))
    return "".join((_HEAD, opening, "\n  ".join(measures), closing, "\n"))


def _frame(chart: Chart) -> Element:
    """The score without its bars."""
    score = Element("score-partwise", version="4.0")
    _add(score, "work/work-title", chart.title)
    identification = SubElement(score, "identification")
    if chart.words.artist:
        SubElement(identification, "creator", type="composer").text = chart.words.artist
    encoding = SubElement(identification, "encoding")
    _add(encoding, "software", "chordd")
    _add(encoding, "encoding-description", chart.provenance)
    SubElement(encoding, "supports", element="print", attribute="new-system", type="yes", value="yes")
    listed = SubElement(SubElement(score, "part-list"), "score-part", id="P1")
    SubElement(listed, "part-name", {"print-object": "no"})
    _add(SubElement(listed, "score-instrument", id="P1-I1"), "instrument-name", "Piano")
    SubElement(SubElement(score, "part", id="P1"), _PLACE_OF_BARS)
    return score


def _add(parent: Element, path: str, text: object) -> None:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = str(text)


def _measure_elements(
    chart: Chart, lines: Sequence[Sequence[WrittenBar]], quoted: Mapping[int, str]
) -> Iterator[Element]:
    written = [each for line in lines for each in line]
    bars = [each.bar for each in written]
    line_starts = set(accumulate(map(len, lines)))
    pitches = [played.pitch for bar in bars for played in bar.melody]
    semitones = 12 * round((_MIDDLE_OF_STAFF - median(pitches)) / 12) if pitches else 0
    for first in range(0, len(bars), _BARS_AT_A_TIME):
        indexes = range(first, min(first + _BARS_AT_A_TIME, len(bars)))
        part = stream.Part()
        part.append([_measure(bars, index, index in line_starts, semitones) for index in indexes])
        exported = ScoreExporter(stream.Score([part]), makeNotation=False).parse()
        for index, element in zip(indexes, exported.iter("measure"), strict=True):
            _finish(element, chart, bars[index], bars[index - 1] if index else None)
            if index == len(bars) - 1 and written[index].played[-1] < len(chart.bars) - 1:  # the piece ends elsewhere
                element.findall("barline/bar-style")[-1].text = "light-light"
            for words in filter(None, (opening_of(written[index], quoted), bars[index].note)):
                element.insert(list(element).index(element.findall("note")[0]), _words(words))
            _add_repeat_signs(element, written[index])
            ElementTree.indent(element, " ", 2)
            element.tail = None
            yield element


def _measure(bars: Sequence[ChartBar], index: int, opens_line: bool, semitones: int) -> stream.Measure:
    bar = bars[index]
    before = bars[index - 1] if index else None
    following = bars[index + 1] if index + 1 < len(bars) else None
    measure = stream.Measure(number=bar.number)
    if opens_line:
        measure.insert(0, layout.SystemLayout(isNew=True))
    if before is None:
        measure.insert(0, clef.TrebleClef())
    if before is None or bar.key != before.key:
        measure.insert(0, _key_signature(bar))
    if before is None or bar.meter != before.meter:
        measure.insert(0, meter.TimeSignature(str(bar.meter)))
    if bar.tempo_bpm:
        beat = note.Note(quarterLength=bar.meter.beat_quarters).duration
        measure.insert(0, tempo.MetronomeMark(number=round(bar.tempo_bpm), referent=beat))
    if bar.section:
        measure.insert(0, expressions.RehearsalMark(bar.section))
    for symbol in bar.symbols:
        measure.insert((symbol.beat - bar.first_beat) * Fraction(bar.meter.beat_quarters), _symbol(symbol, bar))
    offset = Fraction(0)
    for written in staff_notes(bar, semitones):
        measure.insert(offset, written)
        offset += Fraction(written.quarterLength)
    if following is None:
        measure.rightBarline = barlines.Barline("final")
    elif (following.section and not bar.pickup) or following.key != bar.key:
        measure.rightBarline = barlines.Barline("double")
    return measure


def _key_signature(bar: ChartBar) -> key.KeySignature:
    if bar.key is None:
        return key.KeySignature(0)
    return key.Key(spelled_pitch(bar.key.tonic_fifths), "minor" if bar.key.minor else "major")


def _symbol(symbol: Stretch, bar: ChartBar) -> harmony.ChordSymbol:
    if symbol.chord is None:
        return harmony.NoChord()
    root, bass = spell(symbol.chord, bar.key)
    written = harmony.ChordSymbol()
    written.root(spelled_pitch(root))
    written.bass(spelled_pitch(root if symbol.chord.bass == symbol.chord.root else bass), allow_add=True)
    written.chordKind = symbol.chord.type.musicxml
    for value, alter, change in kind_degrees(symbol.chord.type):
        written.addChordStepModification(harmony.ChordStepModification(change, value, alter), updatePitches=False)
    return written


def _finish(measure: Element, chart: Chart, bar: ChartBar, before: ChartBar | None) -> None:
    """Say what music21 cannot, and take out what it adds unasked."""
    if bar.pickup:
        measure.set("implicit", "yes")
    above = chart.options.written_above_sound
    for attributes in measure.findall("attributes"):
        if before and (divisions := attributes.find("divisions")) is not None:
            attributes.remove(divisions)
        if above and (before is None or _steps(bar, above) != _steps(before, above)):
            _add_transposition(attributes, _steps(bar, above), -above)
        if not len(attributes):
            measure.remove(attributes)
    for direction in measure.iter("direction"):
        direction.set("placement", "above")
    for mark in (*measure.iter("rehearsal"), *measure.iter("metronome")):
        mark.attrib.clear()
    numerals = chart.options.naming.notation != "letters" and bar.key is not None
    for element, symbol in zip(measure.findall("harmony"), bar.symbols, strict=True):
        _name_as_chordd_does(element, symbol)
        if numerals:  # as words, since few programs show a numeral; the hidden symbol still plays and transposes
            element.set("print-object", "no")
            measure.insert(list(measure).index(element), _words(pretty(symbol.name), element.find("offset")))
    if chart.remark and before is None:
        measure.insert(list(measure).index(measure.findall("direction")[0]), _words(pretty_keys(chart.remark)))


def _steps(bar: ChartBar, written_above: int) -> int:
    """Steps of the staff from what is written to what sounds. A written key that was respelled changes them."""
    fifths = spell_from(-5, -written_above)
    if bar.key and bar.sounding_key:
        fifths = bar.sounding_key.tonic_fifths - bar.key.tonic_fifths
    return 4 * fifths - 7 * ((7 * fifths + written_above) // 12)


def _add_transposition(attributes: Element, steps: int, semitones: int) -> None:
    transpose, octaves = SubElement(attributes, "transpose"), int(semitones / 12)
    _add(transpose, "diatonic", steps - 7 * octaves)
    _add(transpose, "chromatic", semitones - 12 * octaves)
    if octaves:
        _add(transpose, "octave-change", octaves)


def _add_repeat_signs(measure: Element, written: WrittenBar) -> None:
    numbers = ", ".join(map(str, written.ending))
    if written.opens_repeat or written.opens_ending:
        left = Element("barline", location="left")
        measure.insert(len(measure.findall("print")), left)
        if written.opens_repeat:
            _add(left, "bar-style", "heavy-light")
            SubElement(left, "repeat", direction="forward")
        else:
            SubElement(left, "ending", number=numbers, type="start").text = written.ending_label
    if written.times or written.closes_ending:
        right = measure.find("barline[@location='right']")
        if right is None:
            right = SubElement(measure, "barline", location="right")
        if written.times:
            right[:] = []
            _add(right, "bar-style", "light-heavy")
        if written.closes_ending:
            SubElement(right, "ending", number=numbers, type="stop" if written.times else "discontinue")
        if written.times:
            SubElement(right, "repeat", direction="backward", times=str(written.times))
        if written.times > 2 and not written.ending:  # few programs print the number of times
            measure.insert(list(measure).index(measure.findall("note")[-1]), _words(f"{written.times}×"))


def _name_as_chordd_does(element: Element, symbol: Stretch) -> None:
    for inversion in element.findall("inversion"):
        element.remove(inversion)
    for degree in element.iter("degree"):
        degree.set("print-object", "no")
    for kind in element.iter("kind"):
        kind.set("text", symbol.chord.type.suffix if symbol.chord else NO_CHORD)


def _words(text: str, offset: Element | None = None) -> Element:
    direction = Element("direction", placement="above")
    _add(direction, "direction-type/words", text)
    if offset is not None:
        _add(direction, "offset", offset.text)
    return direction
