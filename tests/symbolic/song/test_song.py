"""A correction changes what it names and nothing else."""

import random
from dataclasses import replace

import numpy as np
import pytest

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordSpan, Reading
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.song.corrections.wording import in_words
from chordd.symbolic.song.editing import SongEdit
from chordd.symbolic.song.findings import Hints
from chordd.symbolic.song.packing import pack, unpack
from chordd.symbolic.song.song import Song
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.voicing import rank_voicing
from tests.symbolic.charting import names, sections
from tests.symbolic.song.songs import mended, song_of

VERSE, CHORUS = "C | Am | F | G | C | Em | Dm G | C", "F | G | Em | Am | Dm | G | C | E7"


def found(song, **starts):
    """As if the readers had found just these sections, given as A=(1, 9)."""
    findings = song.findings
    letters = {number: letter for letter, numbers in starts.items() for number in numbers}
    bars = tuple(replace(bar, section=letters.get(bar.number, ""), role="") for bar in findings.draft.bars)
    findings = replace(findings, draft=replace(findings.draft, bars=bars))
    return Song("Song", (), lambda _number, _hints: findings)


@pytest.fixture(scope="module")
def song():
    return found(song_of(f"{VERSE} | {VERSE} | {CHORUS} | {VERSE}"), A=(1, 9, 25), B=(17,))


@pytest.mark.parametrize("shift", [0, 1, -1, 2, 0.5])
@pytest.mark.parametrize(
    "then",
    [
        *(SongEdit(shift_beats=beats) for beats in (-1, 1, 2)),
        SongEdit(key="Am"),
        SongEdit(tempo="240"),
        SongEdit(tempo="60"),
    ],
)
def test_no_letter_comes_back_and_no_removed_start_returns(song, shift, then):
    song = mended(song, SongEdit(shift_beats=shift))
    first, second, third, _ = sections(song.chart())
    naming = (
        BarEdit(bars=(first,), section="Verse"),
        BarEdit(bars=(second,), section=""),
        BarEdit(bars=(third,), section="Hook"),
    )
    assert list(sections(mended(song, *naming, then).chart()).values()) == ["Verse", "Hook", "A"]


def test_a_new_reading_brings_only_the_bars_and_sections_that_the_user_has_not_touched(song):
    other = found(song_of(" | ".join(["D"] * 31), start=1), X=(1, 5))
    both = replace(song, readings=lambda number, hints: (other if number else song).readings(number, hints))

    def read_again(*edits):
        chart = mended(both, *edits).after([Correction("reading", "1")]).chart()
        return set(names(chart)), chart.grid.bars[2].start_s, list(sections(chart).values())

    assert read_again() == ({"D"}, 4.5, ["X", "X"])
    assert read_again(BarEdit(bars=(3,), chord="E7")) == ({"D", "E7"}, 4.5, ["X", "X"])
    assert read_again(BarEdit(bars=(17,), section="Hook")) == ({"D"}, 4.5, ["A", "A", "Hook", "A"])
    assert read_again(SongEdit(shift_beats=-1)) == ({"D"}, 3.5, ["X", "X"])


def test_a_pass_gets_the_chords_of_another_and_nothing_else_does(song):
    chart = mended(song, BarEdit(bars=(20,), same_as=3)).chart()
    assert chart.bars[:16] == song.chart().bars[:16]
    assert [[each[:3] for each in bar.stretches] for bar in chart.bars[16:24]] == [
        [each[:3] for each in bar.stretches] for bar in chart.bars[:8]
    ]
    with pytest.raises(ChorddError, match="same pass"):
        mended(song, BarEdit(bars=(2,), same_as=3))


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (BarEdit(bars=(7,), beat=3, move=1), "F moved later, to bar 7 (beat 4)"),
        (BarEdit(bars=(3,), move=-1), "Eb moved earlier, to bar 2 (beat 4)"),
        (BarEdit(bars=(7, 15), beat=3, remove=True), "F removed from bars 7 (beat 3), 15 (beat 3)"),
        (BarEdit(bars=(2,), chord="D7"), "D7 in bar 2"),
        (BarEdit(bars=(18,), same_as=1), "the chords from bar 1 on, copied to bar 17"),
        (BarEdit(bars=(4,), note="stop"), 'note "stop" in bar 4'),
        (BarEdit(bars=(4,), bar_meter="2/4"), "2/4 in bar 4"),
        (BarEdit(bars=(4,), beat=3, bar_line=True), "a bar line at bar 5"),
        (SongEdit(shift_beats=-0.5), "bar lines half a beat earlier"),
        (SongEdit(tempo="62"), "tempo 60 bpm, as 62 does not fit the playing"),
        (SongEdit(to_key="Gb"), "transposed 6 semitones down; in Gb major"),
    ],
)
def test_a_step_is_listed_as_what_the_user_did_in_the_names_that_they_read(song, edit, said):
    song = mended(song, SongEdit(choices={"capo": "2"}), edit)
    assert in_words(song.steps, song.chart()) == ["capo 2", said]


def test_an_option_wins_over_the_kept_arrangement_and_a_horn_has_no_capo(song):
    song = mended(song, SongEdit(to_key="Gb", choices={"capo": "1"}))
    assert (str(song.chart().key), str(song.chart().as_read().key)) == ("Gb major", "F major")
    assert str(song.chart(ChartOptions(insisted=frozenset({"transpose"}))).key) == "C major"
    assert song.chart(ChartOptions(instrument="Bb")).options.capo == 0
    assert mended(song, SongEdit(choices={"instrument": "Eb"})).arrangement == {"transpose": "-6", "instrument": "Eb"}


@pytest.mark.parametrize("source", ["file", "clock"])
def test_findings_come_back_from_their_bytes_as_they_were(source):
    findings = song_of(f"{VERSE} | {VERSE}", source=source, first_number=3, start=1).readings(0, Hints())
    back = unpack(pack(findings))
    assert (back.reading, back.notes, back.grid, back.draft) == (
        findings.reading,
        findings.notes,
        findings.grid,
        findings.draft,
    )


def test_any_chord_that_a_voicing_may_be_comes_back(song):
    chance = random.Random(1)
    chords = [chord for _ in range(150) for chord in rank_voicing(chance.sample(range(48, 72), chance.randint(2, 7)))]
    assert {chord.type for chord in chords} - set(CHORD_TYPES)
    spans = tuple(ChordSpan(at, at + 1, chord, confidence=np.float32(0.5)) for at, chord in enumerate(chords))
    assert unpack(pack(replace(song.findings, reading=Reading(spans)))).reading.chords == spans


def random_edit(chance, chart):
    number, beat = chance.choice(chart.bars[1:]).number, chance.choice([None, 2])
    return chance.choice(
        [
            BarEdit(bars=(number,), beat=beat, chord=chance.choice(["Bb", "F#m7", "N.C."])),
            BarEdit(bars=(number,), remove=True),
            BarEdit(bars=(number,), section=chance.choice(["Verse", "Hook", ""])),
            BarEdit(bars=(number,), note=chance.choice(["stop", ""])),
            BarEdit(bars=(number,), beat=2, bar_line=True),
            BarEdit(bars=(number,), bar_meter=chance.choice(["2/4", "5/4"])),
            SongEdit(shift_beats=chance.choice([-2, -1, 1, 0.5])),
            SongEdit(tempo=str(60 if chart.grid.tempo_bpm > 100 else 120)),
            SongEdit(key=chance.choice(["Am", "G", ""])),
            SongEdit(choices={"capo": str(chance.randrange(5))}),
        ]
    )


def aspects(chart):
    """By aspect, what each bar has of it."""
    return {
        "lines": [(bar.start_s, bar.meter) for bar in chart.grid.bars],
        "chords": [[bar.chord_at(half / 2) for half in range(2 * bar.meter.beats)] for bar in chart.bars],
        "sections": [bar.section for bar in chart.bars],
        "notes": [bar.note for bar in chart.bars],
        "keys": [bar.key for bar in chart.bars],
    }


def is_within(part, whole):
    rest = iter(whole)
    return all(each in rest for each in part)


def check_new_bars(edit, before, after):
    """The chords sound when they did, to within a beat, and the bars before an edited one stay."""
    old, new = aspects(before), aspects(after)
    beat_s = 60 / min(before.grid.tempo_bpm, after.grid.tempo_bpm)
    heard = after.reading()
    for span in before.reading().chords:
        if span.chord and span.end_s - span.start_s > 2 * beat_s:
            assert heard.chord_at((span.start_s + span.end_s) / 2) == span.chord
    if isinstance(edit, BarEdit):
        index = edit.bars[0] - before.bars[0].number
        assert new["lines"][:index] == old["lines"][:index]
        assert new["chords"][:index] == old["chords"][:index]


@pytest.mark.parametrize("seed", range(25))
def test_a_random_correction_changes_only_what_it_names(song, seed):
    chance = random.Random(seed)
    for _ in range(10):
        before = song.chart()
        edit = random_edit(chance, before)
        try:
            song = mended(song, edit)
        except ChorddError:  # no change stands there, or the bar has no such beat
            continue
        after = song.chart()
        old, new = aspects(before), aspects(after)
        if isinstance(edit, BarEdit) and not (edit.bar_line or edit.bar_meter):
            named = "sections" if edit.section is not None else "notes" if edit.note is not None else "chords"
            index = edit.bars[0] - before.bars[0].number
            if named != "chords":
                assert new[named][index] == (edit.section or edit.note or "")
            own = slice(index, None if edit.remove else index + 1)  # a chord that is removed may have been a long one
            old[named][own] = new[named][own]
            assert new == old
        elif isinstance(edit, SongEdit) and (edit.key is not None or edit.choices):
            assert new | {"keys": old["keys"]} == old if edit.key is not None else new == old
        else:
            check_new_bars(edit, before, after)
            for aspect, fixes in (
                ("sections", before.options.corrections.sections),
                ("notes", before.options.corrections.notes),
            ):
                assert is_within(filter(None, new[aspect]), [fix[1] for fix in sorted(fixes)])
