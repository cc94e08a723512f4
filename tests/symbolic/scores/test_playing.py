"""MusicXML in, chords out."""

import zipfile

import pytest

from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic import ChorddError, limits
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import chart_of, symbols

FORWARD = '<barline location="left"><repeat direction="forward"/></barline>'


def backward(times=2):
    return f'<barline location="right"><repeat direction="backward" times="{times}"/></barline>'


def chord(notes, beats=4, more=""):
    pitches = (
        f"<pitch><step>{note[0]}</step><alter>{note.count('#')}</alter><octave>{note[-1]}</octave></pitch>"
        for note in notes.split()
    )
    return "".join(
        f"<note>{'<chord/>' * bool(at)}{pitch}<duration>{beats}</duration>{more}</note>"
        for at, pitch in enumerate(pitches)
    )


def score(*bars, attributes="", title="Sketch"):
    time = "<time><beats>4</beats><beat-type>4</beat-type></time>"
    first = f'<attributes><divisions>1</divisions>{time}{attributes}</attributes><sound tempo="60"/>'
    measures = "".join(f'<measure number="{at + 1}">{first * (not at)}{bar}</measure>' for at, bar in enumerate(bars))
    parts = '<part-list><score-part id="P1"><part-name>Piano</part-name></score-part></part-list>'
    work = f"<work><work-title>{title}</work-title></work>"
    return f'<score-partwise>{work}{parts}<part id="P1">{measures}</part></score-partwise>'


C, F, G = chord("C3 E4 G4"), chord("F3 A4 C5"), chord("G2 B3 D4")


@pytest.fixture
def read(tmp_path):
    def take(text, name="song.musicxml", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return take_of_file(tmp_path / name, **options)

    return take


def timed(take):
    return [(span.start_s, span.name) for span in take.reading.chords]


@pytest.mark.parametrize("name", ["song.musicxml", "song.xml", "song"])
def test_notes_are_named_at_the_scores_tempo(read, name):
    take = read(score(C, F, G), name)
    assert (take.title, timed(take)) == ("Sketch", [(0, "C"), (4, "F"), (8, "G")])


def packed(path, text):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "META-INF/container.xml", '<container><rootfiles><rootfile full-path="a.xml"/></rootfiles></container>'
        )
        archive.writestr("a.xml", text)
    return path


def test_a_compressed_score_and_one_that_unpacks_past_the_limit(tmp_path):
    assert timed(take_of_file(packed(tmp_path / "song.mxl", score(C, F)))) == [(0, "C"), (4, "F")]
    with pytest.raises(ChorddError, match="over the limit"):
        take_of_file(packed(tmp_path / "bomb.mxl", score(C) + " " * limits.SCORE_BYTES))


def test_repeats_are_played_but_not_without_end(read):
    assert [name for _, name in timed(read(score(FORWARD + C, F + backward(), G)))] == ["C", "F", "C", "F", "G"]
    assert read(score(FORWARD + C + backward(10**9))).reading.end_s == 16 * 4


def test_a_pickup_ends_a_bar_and_a_tie_is_one_note(read):
    take = read(
        score(
            chord("G2 B3 D4", 1),
            chord("C3 E4 G4", 4, '<tie type="start"/>'),
            chord("C3 E4 G4", 4, '<tie type="stop"/>'),
            F,
        )
    )
    assert timed(take) == [(0, "N.C."), (3, "G"), (4, "C"), (12, "F")]
    assert len(take.notes) == 9


def test_a_transposing_part_is_read_as_it_sounds(read):
    in_b_flat = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    assert timed(read(score(chord("D3 F#4 A4"), attributes=in_b_flat))) == [(0, "C")]


def test_symbols_are_believed_unless_channels_are_chosen(read):
    text = score("<harmony><root><root-step>A</root-step></root><kind>minor-seventh</kind></harmony>" + C)
    assert (timed(read(text)), timed(read(text, channels=[1]))) == ([(0, "Am7")], [(0, "C")])


def test_our_own_lead_sheet_comes_back_with_every_type_of_chord(read):
    written = chart_of(" | ".join([*(f"D{each.suffix}" for each in CHORD_TYPES), "F G7/B", "N.C.", "C"]))
    assert symbols(make_chart(read(FORMATS["musicxml"].write(written)))) == symbols(written)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (score(C)[:-20], "song.musicxml", "not a whole MusicXML file"),
        (b"PK\3\4 and no more", "song.mxl", "not a whole MusicXML file"),
        ("<plist/>", "song.xml", "not a MusicXML score"),
        (score(), "song.musicxml", "no bars"),
        (score(chord("C4", 10**12)), "song.musicxml", "beats long"),
        (score(C, chord("Z4")), "song.musicxml", "bar '2' cannot be read: <step> cannot be 'Z'"),
        (b"PK\3\4", "song.mscz", "export it as MusicXML or MIDI"),
    ],
    ids=range(7),
)
def test_refusals_name_the_file_and_the_cause(read, text, name, cause):
    with pytest.raises(ChorddError, match=f"{name}.*{cause}"):
        read(text, name)
