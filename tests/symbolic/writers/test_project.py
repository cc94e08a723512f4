"""What goes back onto a DAW's time line: the MIDI file, REAPER's list and the DAWproject share their bars."""

import io
import zipfile
from dataclasses import replace

import mido
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.rhythm.grid import Grid, Meter, steady_bars
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import BEAT_S, bars_between, chart_of, song_of, take_of
from tests.symbolic.writers.test_midi import midi_file, timed

PARTS = ("A: C | F", "Chorus: G | Am", "Solo, slow: N.C. | N.C. | N.C. | Bb7")


def song(**options):
    chart = song_of(*PARTS, **options)
    return replace(chart, title="Tom & <Jerry>")


def changing():
    times = [0, 0.5, 1, 1.5, 2, 3, 4, 5]
    grid = Grid(bars_between(times, (0, 4, 7)), "file")
    return chart_on_grid(take_of([(0, "C"), (4, "G7")], 10), grid, ChartOptions())


def unzipped(chart):
    with zipfile.ZipFile(io.BytesIO(FORMATS["dawproject"].write(chart))) as archive:
        return {name: etree.fromstring(archive.read(name)) for name in archive.namelist()}


def rows(root, path, *names):
    return [
        tuple(each.get(name) if name == "name" else float(each.get(name)) for name in names)
        for each in root.iterfind(path)
    ]


def test_named_sections_are_markers_in_the_midi_file_but_not_in_type_1():
    sections = [(3840, "Chorus"), (7680, "Solo, slow")]
    marked = {
        kind: [(tick, each.text) for tick, each in timed(midi_file(song(midi_type=kind)).tracks[0], "marker")]
        for kind in (None, 1)
    }
    assert [each for each in marked[None] if each not in marked[1]] == sections
    assert [name for _, name in marked[1]] == ["C", "F", "G", "Am", "N.C.", "Bb7"]


def test_named_sections_are_markers_behind_reapers_regions():
    lines = FORMATS["reaper"].write(song()).decode().splitlines()
    assert lines[-3:] == ["R6,Bb7,8.1.00,9.1.00,1.0.00", "M1,Chorus,3.1.00,,", 'M2,"Solo, slow",5.1.00,,']


def test_a_dawproject_has_a_marker_for_each_section_and_a_named_clip_for_each_chord():
    files = unzipped(song(meter="6/8"))
    project = files["project.xml"]
    assert files["metadata.xml"].findtext("Title") == "Tom & <Jerry>"
    assert rows(project, "Transport/Tempo", "value") == [(180,)]  # 120 dotted quarters
    assert rows(project, "Transport/TimeSignature", "numerator", "denominator") == [(6, 8)]
    assert rows(project, ".//Marker", "time", "name") == [(0, "A"), (6, "Chorus"), (12, "Solo, slow")]
    clips = [(0, 3, "C"), (3, 3, "F"), (6, 3, "G"), (9, 3, "Am"), (21, 3, "Bb7")]
    assert rows(project, ".//Clip", "time", "duration", "name") == clips
    assert {key % 12 for (key,) in rows(project, ".//Clip[@name='Bb7']//Note", "key")} == {10, 2, 5, 8}


def test_a_dawproject_follows_tempo_and_metre():
    project = unzipped(changing())["project.xml"]
    assert rows(project, ".//RealPoint", "time", "value") == [(0, 120), (4, 60)]
    assert rows(project, ".//TimeSignaturePoint", "time", "numerator") == [(0, 4), (4, 3)]


def test_a_dawproject_is_valid(shared):
    for chart in (song(), changing(), chart_of("C")):
        for name, root in unzipped(chart).items():
            schema = {"project.xml": "Project.xsd", "metadata.xml": "MetaData.xsd"}[name]
            etree.XMLSchema(file=str(shared / "data" / "dawproject-schema" / schema)).assertValid(root)


@given(silence_s=st.floats(0, 8), meter=st.sampled_from(["4/4", "3/4", "6/8"]), counted_in=st.booleans())
@example(silence_s=0.306, meter="4/4", counted_in=False)
@example(silence_s=0.306, meter="4/4", counted_in=True)
def test_a_song_opens_at_its_own_tempo_after_any_silence(silence_s, meter, counted_in):
    meter, beat_s = Meter.parse(meter), 60 / 160
    starts_s = [silence_s + bar * meter.beats * beat_s for bar in range(5)]
    take = take_of(
        [(start_s / BEAT_S, name) for start_s, name in zip(starts_s, "CFGC", strict=False)], starts_s[4] / BEAT_S
    )
    grid = Grid(steady_bars(silence_s, beat_s, meter, 0 if counted_in else silence_s, starts_s[4]), "file")
    file = midi_file(chart_on_grid(take, grid, ChartOptions(midi_type=None)))
    tempos = [mido.tempo2bpm(each.tempo) / meter.beat_quarters for _, each in timed(file, "set_tempo")]
    assert tempos[0] == pytest.approx(160, rel=0.05)
    short_s = silence_s % (meter.beats * beat_s)  # a bar of a few thirty-seconds cannot be fitted so well
    assert short_s < 0.3 or tempos == pytest.approx([160] * len(tempos), rel=0.15)
    chords_s = [time_s for time_s, each in timed(file, "marker") if each.text != "N.C."]
    assert chords_s[1:] == pytest.approx(starts_s[1:4], abs=0.003)
    assert chords_s[0] == pytest.approx(silence_s, abs=0.003 if silence_s > beat_s / 3 else beat_s / 3)
