"""Files of every kind give the chords of the clean sound. One quick engine stands for all: they share this path."""

import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile

from chordd.analysis import AudioRecogniser, label_audio
from chordd.analysis.files import audio_file_take
from chordd.analysis.recogniser import AUDIO_ENGINES, audio_take
from chordd.analysis.sound import reader
from chordd.analysis.sound.reader import open_sound
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.limits import AUDIO_HOURS
from chordd.symbolic.reading import Reading
from tests.analysis.playing import SONG, name_at, names_in, song

SOUND = song()


@pytest.fixture
def write(tmp_path):
    def to_file(sound=SOUND, name="song.wav", rate_hz=22050, subtype=None):
        soundfile.write(tmp_path / name, sound, rate_hz, subtype)
        return tmp_path / name

    return to_file


@pytest.fixture
def convert(write, require_program):
    def with_ffmpeg(name, *options, sound=SOUND):
        source = write(sound)
        command = [require_program("ffmpeg"), "-v", "error", "-i", source, *options, name]
        subprocess.run(command, cwd=source.parent, check=True)
        return source.parent / name

    return with_ffmpeg


@pytest.fixture
def no_ffmpeg(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


def label(path):
    return label_audio(path, engine="stark")


@pytest.mark.usefixtures("no_ffmpeg")
@pytest.mark.parametrize(
    ("name", "subtype", "rate_hz"),
    [
        ("a.wav", "PCM_U8", 11025),
        ("a.wav", "ULAW", 8000),
        ("a.wav", "PCM_24", 192000),
        ("a.wav", "PCM_32", 44101),
        ("a.wav", "DOUBLE", 16000),
        ("a.flac", "PCM_24", 96000),
        ("a.aiff", "PCM_16", 44100),
        ("a.ogg", "VORBIS", 32000),
        ("a.ogg", "OPUS", 48000),
        ("a.mp3", None, 44100),
    ],
)
def test_formats_and_rates(write, caplog, name, subtype, rate_hz):
    reading = label(write(song(rate_hz), name, rate_hz, subtype))
    assert names_in(reading) == list(SONG)
    assert reading.end_s == pytest.approx(8.0)
    assert caplog.messages == []


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (-1, 0.7), (0, 0, 1, 0, -1, 0), (0,) * 31 + (1,)])
def test_any_wiring_of_the_channels(write, gains):
    assert names_in(label(write(SOUND[:, None] * gains))) == list(SONG)


def test_an_offset_changes_nothing(write):
    clean, offset = (label(write(SOUND + shift, subtype="FLOAT")) for shift in (0, 0.4))
    assert [(span.start_s, span.name) for span in offset.chords] == [(s.start_s, s.name) for s in clean.chords]


def test_damaged_samples_give_one_warning(write, caplog):
    sound = SOUND.copy()
    sound[1000::30000], sound[2000], sound[50000:50100] = np.nan, 1e30, -np.inf
    assert names_in(label(write(sound, subtype="FLOAT"))) == list(SONG)
    assert len(caplog.messages) == 1
    assert "song.wav has damaged samples" in caplog.text


@pytest.mark.usefixtures("no_ffmpeg")
@pytest.mark.parametrize("extension", ["wav", "aiff", "flac", "ogg", "mp3", "w64", "rf64"])
def test_a_cut_off_file_gives_what_is_left_and_a_warning(write, caplog, extension):
    path = write(name=f"song.{extension}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 7 // 10])
    reading = label(path)
    assert [name_at(reading, 1), name_at(reading, 3)] == ["C", "Am"]
    assert reading.end_s < 7
    assert "cut off" in caplog.text


@pytest.mark.usefixtures("no_ffmpeg")
def test_a_recorder_that_crashed_left_no_length(write):
    path = write()
    path.write_bytes(path.read_bytes()[:40] + bytes(4) + path.read_bytes()[44:])
    assert names_in(label(path)) == list(SONG)


@pytest.mark.usefixtures("no_ffmpeg")
def test_two_ogg_streams_in_one_file(write):
    path = write(name="song.ogg")
    path.write_bytes(path.read_bytes() + write(name="again.ogg").read_bytes())
    assert label(path).end_s == pytest.approx(16, abs=0.1)


@pytest.mark.parametrize("lead_in", [0.0, 0.3])
def test_an_mp3_that_does_not_state_its_length(convert, caplog, lead_in):
    """Its length is guessed from the first frame: too long after silence, too short after noise."""
    sound = np.concatenate((np.random.default_rng(0).normal(0, lead_in, 4000), SOUND))
    reading = label(convert("song.mp3", "-q:a", "2", "-write_xing", "0", sound=sound))
    assert reading.end_s == pytest.approx(8.2, abs=0.1)
    assert caplog.messages == []


PICTURE = ("-f", "lavfi", "-i", "color=size=32x32:rate=2:duration=8")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("song.m4a", ()),
        ("song.m4a", ("-c:a", "alac", "-ac", "2")),
        ("song.aac", ()),
        ("song.wma", ()),
        ("song.mp4", (*PICTURE, "-c:v", "mpeg4", "-ac", "6")),
        ("song.mov", (*PICTURE, "-c:v", "mpeg4", "-c:a", "pcm_s16be", "-ac", "8")),
        ("song.webm", (*PICTURE, "-ac", "2")),
    ],
)
def test_what_phones_and_cameras_record_needs_no_other_program(convert, caplog, monkeypatch, name, options):
    path = convert(name, *options)
    monkeypatch.chdir(path.parent)
    monkeypatch.setenv("PATH", str(path.parent))
    reading = label(path.rename(f"-take: 1 é{path.suffix}"))
    assert names_in(reading) == list(SONG)
    assert reading.end_s == pytest.approx(8, abs=0.15)
    assert caplog.messages == []


def test_a_video_whose_sound_starts_late_keeps_its_times(convert):
    path = convert("song.mkv", *PICTURE, "-c:v", "mpeg4", "-c:a", "flac", "-af", "asetpts=PTS+2/TB")
    assert [name_at(label(path), time_s) for time_s in (1, 3, 5)] == ["N.C.", "C", "Am"]


@pytest.mark.parametrize("flags", [("0", "default"), ("default", "default"), ("0", "0")])
def test_a_film_whose_first_sound_track_is_silent(convert, flags):
    tracks = ("-f", "lavfi", "-t", "8", "-i", "anullsrc", "-map", "1", "-map", "0", "-c:a", "flac")
    path = convert("film.mkv", *tracks, "-disposition:0", flags[0], "-disposition:1", flags[1])
    assert names_in(label(path)) == list(SONG)


def test_of_two_sound_tracks_the_default_one_is_heard(convert):
    tracks = ("-f", "lavfi", "-t", "8", "-i", "sine", "-map", "1", "-map", "0")
    path = convert("film.mp4", *tracks, "-disposition:0", "0", "-disposition:1", "default")
    assert names_in(label(path)) == list(SONG)


@pytest.mark.parametrize("quality", [("-b:a", "64k"), ("-q:a", "2")])
def test_mp3_inside_wav_is_read_whole(convert, caplog, quality):
    sound = np.concatenate((np.random.default_rng(0).normal(0, 0.3, 4000), SOUND))
    assert label(convert("mp3.wav", "-c:a", "libmp3lame", *quality, sound=sound)).end_s == pytest.approx(8.2, abs=0.1)
    assert caplog.messages == []


def test_an_opus_file_with_uneven_stamps_is_whole(convert, caplog):
    """libsndfile gives up at a page that is stamped a little early."""
    path = convert("song.opus", "-af", "aresample=48000,asetpts=PTS-480*between(T\\,2.5\\,4.5)")
    with pytest.raises(soundfile.LibsndfileError):
        soundfile.read(path)
    assert label(path).end_s == pytest.approx(8, abs=0.05)
    assert caplog.messages == []


def test_a_video_without_sound_says_so(convert):
    with pytest.raises(ChorddError, match="has no sound track"):
        label(convert("film.mp4", *PICTURE, "-c:v", "mpeg4", "-an"))


@pytest.mark.parametrize(("name", "options"), [("song.m4a", ("-movflags", "faststart")), ("song.webm", ())])
def test_a_cut_off_container_gives_what_is_left_and_a_warning(convert, caplog, name, options):
    path = convert(name, *options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 7 // 10])
    assert name_at(label(path), 3) == "Am"
    assert "cut off" in caplog.text


def test_damage_in_the_middle_moves_no_later_chord(convert, caplog):
    path = convert("song.m4a")
    data = bytearray(path.read_bytes())
    data[len(data) // 5 : 2 * len(data) // 5] = b"\xff" * (2 * len(data) // 5 - len(data) // 5)
    path.write_bytes(data)
    assert [name_at(label(path), time_s) for time_s in (1, 5, 7)] == ["C", "F", "G"]
    assert "damaged" in caplog.text


def test_a_recording_that_changes_its_rate_and_channels(convert):
    path, more = convert("song.aac"), convert("more.aac", "-ar", "44100", "-ac", "2")
    path.write_bytes(path.read_bytes() + more.read_bytes())
    reading = label(path)
    assert [name_at(reading, 1.2 + 2 * bar) for bar in range(8)] == 2 * list(SONG)


def wav_of(path, stated_s, seconds):
    """Silence at 8 kHz in 8 bits, in a sparse file."""
    soundfile.write(path, np.zeros(2), 8000, "PCM_U8")
    header = bytearray(path.read_bytes()[:44])
    header[4:8], header[40:44] = ((8000 * stated_s + more).to_bytes(4, "little") for more in (36, 0))
    with path.open("wb") as file:
        file.write(header)
        file.truncate(44 + 8000 * seconds)
    return path


def test_a_file_past_the_limit_is_refused_before_it_is_read(tmp_path):
    seconds = 3600 * AUDIO_HOURS + 60
    with (
        pytest.raises(ChorddError, match="cut it into parts"),
        open_sound(wav_of(tmp_path / "a.wav", seconds, seconds)),
    ):
        pass


@pytest.mark.parametrize("name", ["song.aiff", "song.m4a", "song.aac", "song.flac"])
def test_every_format_stops_at_the_limit(convert, monkeypatch, name):
    monkeypatch.setattr(reader, "_LONGEST_S", 5.0)
    with pytest.raises(ChorddError, match="longer than the limit"):
        label(convert(name))


def test_a_header_that_claims_too_much_is_not_believed(tmp_path, write):
    assert label(wav_of(tmp_path / "a.wav", 3600 * 24, 2)).end_s == 2
    path = write(name="song.flac")
    data = bytearray(path.read_bytes())
    data[22] = 0xF0  # in the count of samples
    path.write_bytes(data)
    assert names_in(label(path)) == list(SONG)


def test_what_is_no_sound_is_refused_by_name(write, tmp_path):
    (tmp_path / "empty.wav").touch()
    (tmp_path / "words.wav").write_text("la la la\n" * 100)
    (tmp_path / "folder.wav").mkdir()
    write(SOUND[:0], "header.wav")
    for name in ("empty.wav", "words.wav", "folder.wav", "header.wav", "missing.wav"):
        with pytest.raises(ChorddError, match=name):
            label(tmp_path / name)


@pytest.mark.parametrize("engine", AUDIO_ENGINES)
@pytest.mark.parametrize("live", [False, True])
def test_a_file_shorter_than_a_frame_is_no_chord(write, engine, live):
    reading = label_audio(write(SOUND[:10]), engine=engine, live=live)
    assert [(span.start_s, span.end_s, span.name) for span in reading.chords] == [(0, 10 / 22050, "N.C.")]


@pytest.mark.parametrize("engine", AUDIO_ENGINES)
def test_a_file_reads_as_the_same_sound_does_from_an_input(write, engine):
    path = write(subtype="FLOAT")
    recogniser = AudioRecogniser(22050, engine)
    live = Reading.from_changes(recogniser.feed(SOUND), 8.0)
    session = audio_take(*recogniser.take_frames(), engine=engine)
    take = audio_file_take(path, engine=engine)

    def starts(reading):
        return [(span.start_s, span.name) for span in reading.chords]

    assert starts(label_audio(path, engine=engine, live=True)) == starts(live)
    assert starts(take.reading) == starts(session.reading)
    np.testing.assert_array_equal(take.accents.strength, session.accents.strength)
    assert take.title == "song"


def test_a_long_file_is_never_in_memory_at_once(write):
    path = write(np.zeros((120 * 22050, 2), np.int16))
    label(write(name="first.wav"))  # the engine's tables are made once
    tracemalloc.start()
    label(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < path.stat().st_size * 0.7
