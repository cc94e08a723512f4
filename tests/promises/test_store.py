"""The store that each release wrote opens whole. A better engine may hear more, so these ask for the music as played.

| Session | Is |
|---|---|
| 1 | MIDI under a DAW's clock at 100 bpm, from its second bar |
| 2 | a piano, of which the default engine's spectra are kept |
| 3 | MIDI with no clock, in a given key, and named |
| 4 | a piano on the instance `guitar`, with its sound recorded |
| 5 | the piano of 2, as the engine `stark` heard it |
| 6 to 8 | from 0.2.0 on: imported files. They and 1 have the corrections of `record.FIXES` |
"""

import json
from datetime import datetime
from itertools import groupby

import pytest

from tests.promises.outside import RELEASED, RELEASES, copy_store, data_folder, json_of, output_of

FORMATS = ("musicxml", "pdf", "mid", "txt", "cho", "html", "csv", "lab", "jams", "json")


@pytest.fixture(autouse=True, params=RELEASES)
def release(request):
    copy_store(request.param)
    return request.param


def exported(session, *flags):
    return json_of("export", session, "-o", "-", "--format", "json", *flags)


def names(chart):
    return " ".join(name for name, _ in groupby(chord["name"] for chord in chart["chords"] if chord["name"] != "N.C."))


def test_the_sessions_are_listed_as_the_release_listed_them(release):
    released = json.loads((RELEASED / release / "sessions.json").read_text())
    for then, now in zip(released, json_of("sessions", "--json"), strict=True):
        assert datetime.fromisoformat(now["started"]) == datetime.fromisoformat(then.pop("started"))
        assert {field: now.get(field) for field in then} == then


def test_the_clocked_session_keeps_the_bars_of_its_daw():
    chart = exported(1, "--detail", "triads")
    placed = [(bar["number"], chord["beat"], chord["name"]) for bar in chart["bars"] for chord in bar["chords"]]
    assert [each for each in placed if each[2] != "N.C."] == [
        *((2, 1, "C"), (3, 1, "Am"), (4, 1, "F"), (5, 1, "G")),
        *((6, 1, "C"), (7, 1, "Am"), (8, 1, "F"), (8, 3, "G"), (9, 1, "C")),
    ]
    assert chart["tempo"] == pytest.approx(100, abs=1)


def test_the_named_session_keeps_its_name_and_key():
    chart = exported("Café Blues")
    assert (chart["title"], chart["keys"][0]["key"], names(chart)) == ("Café Blues", "Eb major", "Fm7 Bb7 Ebmaj7 Ab/C")


@pytest.mark.parametrize(
    ("session", "flags", "played"),
    [
        (2, (), "C Am F G C"),
        (4, (), "F G"),
        (4, ("--engine", "lee"), "F G"),  # from the recording
        (5, (), "C Am F G C"),
        (3, ("--engine", "rocher"), "Fm Bb Eb Ab"),
    ],
)
def test_a_session_is_read_again(session, flags, played):
    chart = exported(session, "--detail", "triads", *flags)
    assert names(chart).replace("/C", "") == played


def test_an_audio_session_keeps_its_times():
    starts = [chord["start"] for chord in exported(2, "--detail", "triads")["chords"] if chord["name"] != "N.C."]
    assert starts == pytest.approx([0, 2, 4, 6, 8], abs=0.3)


def test_the_audio_session_is_written_in_every_format(tmp_path):
    """The MIDI session is, through the page's API, in `surface`."""
    paths = [tmp_path / f"song.{extension}" for extension in FORMATS]
    output_of("export", 2, *(word for path in paths for word in ("-o", path)))
    assert [path.name for path in paths if not path.stat().st_size] == []
    assert "Am" in (tmp_path / "song.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES[1:], indirect=True)
def test_every_correction_stays_and_can_still_be_undone(release):
    def mended(bars):
        """Letters are the form network's, which may get better."""
        return [
            (bar["number"], bar["meter"], bar["chords"], bar["section"] if len(bar["section"]) > 1 else "")
            for bar in bars
        ]

    for session, bars in json.loads((RELEASED / release / "mended.json").read_text()).items():
        count = 1 if session == "8" else None  # of the sound, only the bar that was mended is certain
        assert mended(exported(session)["bars"])[:count] == mended(bars)[:count], session
    assert len(output_of("fix", 6, "--list").splitlines()) == 9
    assert "A#7" in output_of("export", 6, "-o", "-")
    output_of("fix", 7, "--reset")
    assert [(bar["meter"], bar["chords"][0]["name"]) for bar in exported(7)["bars"][:2]] == [("4/4", "C"), ("4/4", "G")]


def test_writing_to_the_store_loses_nothing_else():
    output_of("sessions", "name", 1, "Verse")
    output_of("sessions", "delete", 4, 5)
    assert [(each["id"], each["name"]) for each in json_of("sessions", "--json")][:3] == [
        (1, "Verse"),
        (2, ""),
        (3, "Café Blues"),
    ]
    assert not (data_folder() / "recordings/4.wav").exists()
    assert names(exported("Verse", "--detail", "triads")) == "C Am F G C Am F G C"
