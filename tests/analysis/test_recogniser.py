"""What holds for every audio engine."""

import subprocess
import sys
import zlib

import numpy as np
import pytest

from chordd.analysis.recogniser import AUDIO_ENGINES, AudioRecogniser, audio_engine, audio_take
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.key import Key
from tests.analysis.playing import CHORD_S, SONG, final_reading, name_at, names_in, play, song

every_engine = pytest.mark.parametrize("engine", AUDIO_ENGINES)


@pytest.fixture(scope="module")
def room():
    """The song at 48 kHz on two unlike, noisy channels."""
    noise = np.random.default_rng(1).normal(0, 0.002, (8 * 48000, 2))
    return (song(48000)[:, None] * [1.0, -0.4] + noise).astype(np.float32)


def listen(blocks, engine, rate_hz=48000):
    recogniser = AudioRecogniser(rate_hz, engine)
    return [change for block in blocks for change in recogniser.feed(block)], recogniser.take_frames()


def sent(changes):
    return [(change.time_s, change.chord, change.key) for change in changes]


@every_engine
def test_plain_triads_are_named_live_and_finally(engine):
    changes, _ = listen([song()], engine, 22050)
    assert names_in(Reading.from_changes(changes, 8.0), share=0.9) == list(SONG)
    assert names_in(final_reading(song(), engine)) == list(SONG)


@every_engine
def test_the_final_reading_takes_the_delay_out(engine):
    reading = final_reading(np.concatenate((play("C3 E3 G3 C4"), play("D3 F#3 A3 D4"))), engine)
    last_of_c = max(span.end_s for span in reading.chords if span.name == "C")
    first_of_d = min(span.start_s for span in reading.chords if span.name == "D")
    assert (last_of_c + first_of_d) / 2 == pytest.approx(CHORD_S, abs=0.15)


@every_engine
def test_any_block_size_gives_the_same_result(engine, room):
    changes, heard = listen([room], engine)
    assert len(changes) >= len(SONG)
    ragged = np.cumsum(np.random.default_rng(2).choice([0, 1, 2, 63, 700, 9001], 200))
    for cuts in (range(256, len(room), 256), ragged):
        other_changes, other_heard = listen(np.split(room, cuts), engine)
        assert sent(other_changes) == sent(changes)
        assert [c.confidence for c in other_changes] == pytest.approx([c.confidence for c in changes], abs=1e-4)
        np.testing.assert_array_equal(other_heard.frames, heard.frames)
        np.testing.assert_array_equal(other_heard.accents, heard.accents)


@every_engine
def test_a_change_comes_with_the_very_sample_that_its_stamp_names(engine, room):
    """So live is causal, and no waiting is left out of the stamp."""
    changes, _ = listen([room], engine)
    assert len(changes) >= len(SONG)
    recogniser, fed = AudioRecogniser(48000, engine), 0
    for change in changes:
        due = round(change.time_s * 48000)
        assert recogniser.feed(room[fed : due - 1]) == []
        assert sent(recogniser.feed(room[due - 1 : due])) == sent([change])
        fed = due


@every_engine
def test_another_ending_changes_nothing_before_it(engine, room):
    other = np.concatenate((room[: 5 * 48000], 5 * room[:48000]))
    before = [[c for c in sent(listen([sound], engine)[0]) if c[0] <= 5] for sound in (room, other)]
    assert before[0] == before[1] != []


@every_engine
def test_gain_does_not_matter_over_40_db(engine):
    assert names_in(final_reading(song() * 0.02, engine)) == names_in(final_reading(song() * 2, engine)) == list(SONG)


@every_engine
@pytest.mark.parametrize("kind", ["silence", "offset", "white", "pink"])
def test_silence_and_noise_are_no_chord(engine, kind):
    white = np.random.default_rng(3).normal(0, 0.05, 3 * 22050)
    pink = np.fft.irfft(np.fft.rfft(white) * 20 / np.sqrt(np.arange(len(white) // 2 + 1) + 60))
    sound = {"silence": 0 * white, "offset": 0 * white + 0.3, "white": white, "pink": pink}[kind]
    changes, heard = listen([sound], engine, 22050)
    assert [change.name for change in changes if change.chord] == []
    assert [span.name for span in audio_take(*heard, engine=engine).reading.chords] == ["N.C."]


@every_engine
def test_a_chord_ends_when_the_sound_does(engine):
    sound = np.concatenate((play(SONG["C"]), np.zeros(4 * 22050)))
    assert listen([sound], engine, 22050)[0][-1].name == "N.C."
    assert name_at(final_reading(sound, engine), 4.0) == "N.C."


@every_engine
def test_nothing_heard_is_an_empty_reading(engine):
    changes, heard = listen([np.zeros(0), np.zeros((5, 2))], engine)
    assert changes == []
    assert audio_take(*heard, engine=engine).reading == Reading(())


@every_engine
def test_what_a_session_keeps_fits_in_35_mb_an_hour(engine, room):
    _, heard = listen([room], engine)
    assert heard.frames.shape[1] == audio_engine(engine).frame_bytes
    stored = zlib.compress(heard.frames.tobytes() + heard.accents.tobytes())
    assert len(stored) / 8 * 3600 < 35e6


@every_engine
def test_a_given_key_spells_the_names(engine):
    for key, name in (("F#", "F#"), ("Gb", "Gb")):
        recogniser = AudioRecogniser(22050, engine, Key.parse(key))
        assert recogniser.feed(play("F#3 A#3 C#4 F#4"))[-1].name == name


@every_engine
def test_the_display_shows_the_notes(engine):
    recogniser = AudioRecogniser(22050, engine)
    assert recogniser.pitch_classes == [0.0] * 12
    recogniser.feed(play("D3 F#3 A3 D4 F#4 A4"))
    assert set(np.argsort(recogniser.pitch_classes)[-3:]) == {2, 6, 9}
    assert all(0 <= strength <= 1 for strength in recogniser.pitch_classes)


def test_the_level_is_that_of_the_latest_sound():
    recogniser = AudioRecogniser(44100, "stark")
    assert recogniser.level_db == -120
    recogniser.feed(0.1 * np.sin(np.arange(44100) * 0.1))
    assert recogniser.level_db == pytest.approx(-23, abs=0.1)


def test_time_stays_true_across_an_overrun():
    sound, lost = song(), slice(3 * 22050, 9 * 22050 // 2)
    recogniser = AudioRecogniser(22050, "stark")
    changes = recogniser.feed(sound[: lost.start]) + recogniser.skip(1.5) + recogniser.feed(sound[lost.stop :])
    whole, heard = listen([sound], "stark", 22050)
    assert recogniser.time_s == 8.0
    assert [c.time_s for c in changes if c.name == "G"] == [c.time_s for c in whole if c.name == "G"] != []
    assert recogniser.take_frames().frames.shape == heard.frames.shape


def test_frames_are_handed_over_once():
    recogniser, parts = AudioRecogniser(22050, "stark"), []
    for half in np.split(song(), 2):
        recogniser.feed(half)
        parts.append(recogniser.take_frames().frames)
    np.testing.assert_array_equal(np.concatenate(parts), listen([song()], "stark", 22050)[1].frames)


def test_a_buffer_may_be_filled_again_and_change_its_channels():
    recogniser, buffer = AudioRecogniser(22050, "stark"), np.empty((100, 2), np.float32)
    for number, block in enumerate(song().reshape(-1, 100, 1)):
        buffer[:] = block
        recogniser.feed(buffer if number % 50 < 25 else buffer[:, 0])
    np.testing.assert_array_equal(recogniser.take_frames().frames, listen([song()], "stark", 22050)[1].frames)


def test_one_channel_can_be_chosen():
    duet = np.column_stack((play(SONG["C"]), play(SONG["Am"])))
    assert [AudioRecogniser(22050, "stark", channel=n).feed(duet)[-1].name for n in (1, 2)] == ["C", "Am"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: AudioRecogniser(44100, "rocher"), "choose from default, fujishima"),
        (lambda: AudioRecogniser(44.1, "stark"), "sample rate of 44.1 Hz"),
        (lambda: AudioRecogniser(44100, "stark", channel=3).feed(np.zeros((9, 2))), "no channel 3: choose from 1 to 2"),
        (lambda: AudioRecogniser(44100, "stark").feed(np.zeros((9, 2, 2))), "shape"),
        (lambda: AudioRecogniser(44100, "stark").feed(np.zeros((2, 44100))), "transpose"),
        (lambda: AudioRecogniser(44100, "stark").skip(-1), "0 or more"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(ChorddError, match=message):
        mistake()


def test_slow_libraries_are_loaded_only_when_needed():
    program = (
        "import sys, chordd.analysis as a; assert 'numpy' not in sys.modules;"
        "import numpy; a.AudioRecogniser(48000).feed(numpy.ones(48000)); a.label_audio;"
        "assert not {'scipy.signal', 'av'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
