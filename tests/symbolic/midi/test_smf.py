import contextlib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordd.symbolic import ChorddError, label_midi, limits
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.midi.smf import parse_midi
from chordd.symbolic.recognition.files import midi_file_take
from chordd.symbolic.recognition.recogniser import midi_take
from chordd.symbolic.words.karaoke import midi_words
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import sections

# 100 ticks are half a second. C for a second, then F for a second, in running status.
C = "00 90 3c 50 00 40 50 00 43 50  81 48 3c 00 00 40 00 00 43 00 "
F = "00 90 41 50 00 45 50 00 48 50  81 48 41 00 00 45 00 00 48 00 "
END = "00 ff 2f 00"


def track(text, length=None):
    body = bytes.fromhex(text)
    return b"MTrk" + (len(body) if length is None else length).to_bytes(4) + body


def smf(*tracks, kind=1, division=100):
    return (
        b"MThd" + (6).to_bytes(4) + kind.to_bytes(2) + len(tracks).to_bytes(2) + division.to_bytes(2) + b"".join(tracks)
    )


def named(name):
    return f"00 ff 03 {len(name):02x} {name.hex()} "


def chords(data):
    file = parse_midi(data)
    spans = midi_take(file.events, file.end_s).reading.chords
    return [(round(span.start_s, 2), round(span.end_s, 2), span.name) for span in spans]


PLAIN = smf(track(C + F + END), kind=0)
DRUMS = "00 91 24 50 00 26 50 00 2a 50 83 10 24 00 00 26 00 00 2a 00"
UNUSUAL = {
    "type 0": PLAIN,
    "type 2": smf(track(C + END), track(F + END), kind=2),
    "RMID": b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + PLAIN + b"LIST\4\0\0\0INFO",
    "SMPTE time": smf(track("00 ff 51 03 01 00 00" + C + F + END), division=(256 - 25) << 8 | 8),
    "unknown chunk": smf(track(END) + b"XFIH\0\0\0\2ab" + track(C + F + END)),
    "running status after meta": smf(track(C + "00 ff 01 01 41" + F.replace("90 ", "") + END)),
    "running status after SysEx": smf(track(C + "00 f0 02 7d f7" + F.replace("90 ", "") + END)),
    "impossible SMPTE offset": smf(track("00 ff 54 05 ff ff ff ff ff" + C + F + END)),
    "Shift JIS name": smf(track(named("ピアノ".encode("shift_jis")) + C + F + END)),
    "wrong track length": smf(track(END, length=999), track(C + F + END, length=3)),
    "taiko in an arrangement": smf(
        track(C + F + END), track("00 c1 74" + DRUMS + END), track("00 c2 7a 00 92 3d 50 01 3d 00" + END)
    ),
    "a synth's preset 120": smf(track("00 c0 77" + C + F + END)),
    "a second port, markers and words": smf(
        track("00 ff 06 05 56 65 72 73 65 00 ff 05 03 6c 61 20 00 ff 58 04 04 02 18 08" + C + F + END),
        track("00 ff 21 01 01 00 e0 7f 7f 00 b0 40 7f 00 90 46 50 81 48 46 00 00 b0 40 00" + END),
    ),
    "drum track by name": smf(track(C + F + END), track(named(b"Drums") + DRUMS + END)),
}
MENDED = {
    "over 127": smf(track(C.replace("3c 50", "3c c8") + F + END)),
    "impossible tempo, metre or key": smf(track("00 ff 59 02 14 09 00 ff 51 03 00 00 00" + C + F + END)),
    "cut off": smf(track(C + F + END))[:-2],
    "never released": smf(track("00 90 3c 50 00 40 50 00 43 50 81 48 41 50 00 45 50 00 48 50 81 48 ff 2f 00")),
    "do not belong": smf(track(C + "00 f2 01 02 00 f8" + F + END)),
    "1 of its 2 tracks": smf(track(C + F + END), b""),
}


@pytest.mark.parametrize("kind", UNUSUAL)
def test_unusual_files_read_cleanly(kind):
    assert chords(UNUSUAL[kind]) == [(0, 1, "C"), (1, 2, "F")]
    assert parse_midi(UNUSUAL[kind]).warnings == ()


@pytest.mark.parametrize("warning", MENDED)
def test_flawed_files_give_their_chords_and_a_warning(warning):
    assert chords(MENDED[warning]) == [(0, 1, "C"), (1, 2, "F")]
    assert warning in " ".join(parse_midi(MENDED[warning]).warnings)


def test_a_tempo_change_on_another_track_applies():
    assert chords(smf(track("81 48 ff 51 03 0f 42 40" + END), track(C + F + END))) == [(0, 1, "C"), (1, 3, "F")]


def test_markers_are_the_sections_of_the_chart(tmp_path):
    def marker(text):
        return f"00 ff 06 {len(text):02x} {text.encode().hex()} "

    (path := tmp_path / "a.mid").write_bytes(smf(track(marker("Verse") + 3 * (C + F) + marker("Chorus") + F + C + END)))
    assert sections(make_chart(midi_file_take(path))) == {1: "Verse", 4: "Chorus"}


@pytest.mark.parametrize("name", [b"Piano", b"Track 1", b"untitled", b"Tempo Track"])
def test_a_name_that_a_program_gave_is_no_title(name):
    assert parse_midi(smf(track(named(name) + C + END))).title == ""


def test_the_title_is_read_only_where_its_encoding_is_sure():
    titles = [parse_midi(smf(track(named("Étude".encode(way)) + C + END))).title for way in ("utf-8", "cp1252")]
    assert titles == ["Étude", ""]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a MIDI"),
        (b"hello" * 9, "not a MIDI"),
        (smf(), "no tracks"),
        (PLAIN.ljust(limits.MIDI_FILE_BYTES + 1), "limit"),
    ],
    ids=["empty", "text", "header only", "huge"],
)
def test_refusals_name_the_cause(data, cause):
    with pytest.raises(ChorddError, match=cause):
        parse_midi(data)


@settings(max_examples=400)
@given(
    st.sampled_from([*UNUSUAL.values(), *MENDED.values()]),
    st.lists(st.tuples(st.integers(0, 140), st.integers(0, 3), st.binary(max_size=4)), max_size=5),
)
def test_a_mutated_file_gives_a_chart_or_our_own_error(data, edits):
    for at, dropped, inserted in edits:
        data = data[:at] + inserted + data[at + dropped :]
    with contextlib.suppress(ChorddError):
        file = parse_midi(data)
        times = [event.time_s for event in file.events]
        assert times == sorted(times)
        take = midi_take(file.events, file.end_s)
        assert take.reading.end_s == file.end_s
        take = replace(take, tempo_map=file.tempo_map, sections=file.sections, words=midi_words(file.texts))
        assert FORMATS["json"].write(make_chart(take))


def test_of_the_public_test_files_only_those_without_midi_are_refused(shared):
    refused = []
    for path in sorted((shared / "data/midi-files").iterdir()):
        if path.name.startswith("test-all-"):  # hours of single notes
            continue
        try:
            names = [span.name for span in label_midi(path).chords]
        except ChorddError:
            refused.append(path.name)
        if path.name.startswith(("name-", "smpte-")):
            assert names == ["C", "F/C"]
    assert refused == ["test-empty-file.mid", "test-not-a-midi-file.mid"]
