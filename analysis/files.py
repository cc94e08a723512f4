"""Chords from an audio file. The sound is streamed, and only its frames are kept."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from chordd.analysis.onsets import AccentTracker, accents_in
from chordd.analysis.recogniser import AudioRecogniser, Heard, audio_engine, audio_take
from chordd.analysis.sound.cleaner import Cleaner
from chordd.analysis.sound.reader import Sound, open_sound
from chordd.symbolic.reading import Reading
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key


def label_audio(
    path: str | PathLike[str], *, engine: str = "default", key: Key | None = None, live: bool = False
) -> Reading:
    """The chords of an audio file: with hindsight, or with `live` as the daemon would have sent them."""
    return audio_file_take(path, engine=engine, key=key, live=live, accents=False).reading


def audio_file_take(
    path: str | PathLike[str],
    *,
    engine: str = "default",
    key: Key | None = None,
    live: bool = False,
    accents: bool = True,
) -> Take:
    """The take in an audio file. Whoever needs no beats saves some work with `accents=False`."""
    file = Path(path)
    with open_sound(file) as sound:
        take = _live(sound, engine, key, str(file)) if live else _final(sound, engine, key, str(file), accents)
    return Take(take.reading, title=file.stem, accents=take.accents if accents else None)


def _live(sound: Sound, engine: str, key: Key | None, source: str) -> Take:
    recogniser = AudioRecogniser(sound.rate_hz, engine, key, source=source)
    changes, accents = [], bytearray()
    for block in sound.blocks:
        changes += recogniser.feed(block)
        accents += recogniser.take_frames().accents.tobytes()
    rows = Heard.of(bytearray(), 1, accents).accents
    return Take(Reading.from_changes(changes, recogniser.time_s), accents=accents_in(rows))


def _final(sound: Sound, engine: str, key: Key | None, source: str, with_accents: bool) -> Take:
    heard, length_s = hear_sound(sound, engine, source, with_accents=with_accents)
    take = audio_take(*heard, engine=engine, key=key)
    return replace(take, reading=ending_at(take.reading, length_s))


def hear_sound(sound: Sound, engine: str, source: str, *, with_accents: bool = True) -> tuple[Heard, float]:
    """What a session would keep of the sound, and its length in seconds. No chord is named yet."""
    front_end = audio_engine(engine)
    cleaner = Cleaner(sound.rate_hz, front_end.rate_hz, source=source)
    tracker = AccentTracker(front_end.rate_hz)
    frames, accents, count = bytearray(), bytearray(), 0
    for block in sound.blocks:
        count += len(block)
        clean = cleaner.feed(block)
        frames += front_end.frames(clean).tobytes()
        if with_accents:
            accents += tracker.feed(clean).tobytes()
    return Heard.of(frames, front_end.frame_bytes, accents), count / sound.rate_hz


def ending_at(reading: Reading, end_s: float) -> Reading:
    """A file ends within a frame: its last chord lasts until then."""
    if not reading.chords:
        return Reading.from_changes((), end_s)
    return replace(reading, chords=(*reading.chords[:-1], replace(reading.chords[-1], end_s=end_s)))
