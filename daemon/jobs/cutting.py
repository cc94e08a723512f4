"""A part of a session becomes a session of its own, which shares nothing with it."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from chordd.daemon.jobs.excerpts import MidiSource, SoundSource, source_of
from chordd.daemon.jobs.ideas import session_ideas
from chordd.daemon.jobs.playback import LONGEST_PIECE_S, sound_between
from chordd.daemon.jobs.songs import list_song, open_song
from chordd.daemon.store.corrections import add_step, list_steps
from chordd.daemon.store.excerpts import add_excerpt
from chordd.daemon.store.imports import add_import, arriving, copy_trouble
from chordd.daemon.store.sessions import Session, delete_session, find_session, usable_name
from chordd.daemon.store.stars import add_star, list_stars
from chordd.symbolic.chart.options import Place
from chordd.symbolic.clock_time import clock_time
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.ideas.sketch import sketch_of
from chordd.symbolic.ideas.span import Span
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.words import new_words
from chordd.symbolic.song.excerpt import bar_remedies, carried_steps, carried_words, has_bars, known_bars
from chordd.symbolic.song.song import Song
from chordd.symbolic.theory.names import chord_name

_LATE_STAR_S = 1.0  # a star that is given in the pause stands at the last sound


def cut_idea(session: Session, number: int, name: str = "") -> Session:
    song = open_song(session)
    ideas = session_ideas(session, song)
    if not 1 <= number <= len(ideas):
        raise ChorddError(
            f"session {session.id} has no idea {number}: 'chordd ideas {session.id}' lists its {len(ideas)}, "
            "or give another session's number"
        )
    return _cut(session, song, ideas[number - 1].best, name or f"{session.title}, idea {number}")


def cut_between(session: Session, start: Place | None, stop: Place | None, name: str = "") -> Session:
    """The bar that `stop` names is the last one. Without a place, the part reaches to that end of the take."""
    song = open_song(session)
    end_s = song.findings.reading.end_s
    part = Span(_time_s(song, start, 0) if start else 0.0, min(_time_s(song, stop, 1), end_s) if stop else end_s)
    if part.length_s <= 0:
        raise ChorddError(f"that leaves nothing to cut: give a start before the end, within {clock_time(end_s)}")
    return _cut(session, song, part, name or f"{session.title}, from {clock_time(part.start_s)}")


def _time_s(song: Song, place: Place, side: int) -> float:
    if place.unit == "seconds":
        return place.value
    bars = song.grid.bars
    for bar in bars:
        if bar.number == place.value:
            return max((bar.start_s, bar.end_s)[side], 0.0)
    if side and place.value > bars[-1].number:
        return bars[-1].end_s
    raise ChorddError(f"no bar {place.value:g} was played: choose from {bars[0].number} to {bars[-1].number}")


def _cut(session: Session, song: Song, wanted: Span, name: str) -> Session:
    source = source_of(session, song.findings)
    sketch = sketch_of(source.take)
    if not sketch.chords_between(*wanted):
        between = f"{clock_time(wanted.start_s)} and {clock_time(wanted.end_s)}"
        raise ChorddError(f"there are no chords between {between}: 'chordd ideas {session.id}' shows where they are")
    part = sketch.trimmed(wanted)
    part = part._replace(start_s=source.start_s(part.start_s))
    row = Session(
        0,
        usable_name(name),
        session.instance,
        session.source,
        session.device,
        session.started_at + (0 if session.imported else part.start_s),
        session.engine,
        session.given_key,
        session.channels,
        length_s=part.length_s,
        finished=True,
    )
    cut = _added(row, source, part)
    try:
        for corrections in _steps(cut, song, source, part):
            add_step(cut.id, corrections, after=list_steps(cut.id))
        for time_s in list_stars(session.id):
            if part.start_s <= time_s <= wanted.end_s + _LATE_STAR_S:
                add_star(cut.id, min(time_s - part.start_s, part.length_s))
        list_song(cut, open_song(cut))
    except BaseException:
        with suppress(ChorddError):
            delete_session(cut.id)
        raise
    return find_session(cut.id)


def _added(row: Session, source: MidiSource | SoundSource, part: Span) -> Session:
    if isinstance(source, MidiSource):
        return add_excerpt(row, events=next(source.events([part])))
    if not source.session.file.exists() or copy_trouble(source.session):
        return add_excerpt(row, chunks=[source.chunk(part)])
    file_name = f"{row.name.replace('/', '-')}.flac"
    with arriving(file_name, ()) as copy:
        _copy_sound(source.session.file, part, copy)
        return add_import(replace(row, device=file_name), copy, [source.chunk(part)])


def _copy_sound(path: Path, part: Span, copy: Path) -> None:
    import soundfile

    starts_s = [part.start_s + LONGEST_PIECE_S * n for n in range(int(part.length_s / LONGEST_PIECE_S) + 1)]
    pieces = (sound_between(path, start_s, min(start_s + LONGEST_PIECE_S, part.end_s)) for start_s in starts_s)
    try:
        with ExitStack() as stack:
            file = None
            for samples, rate_hz in (soundfile.read(io.BytesIO(piece), dtype="int16") for piece in pieces):
                file = file or stack.enter_context(soundfile.SoundFile(copy, "w", rate_hz, 2, "PCM_16", format="FLAC"))
                file.write(samples)
    except (OSError, soundfile.SoundFileError) as error:
        raise ChorddError(f"cannot keep the sound in {copy.parent} ({error}): make room there") from error


def _steps(cut: Session, song: Song, source: MidiSource | SoundSource, part: Span) -> Iterator[list[Correction]]:
    """Each is kept before the next is asked for."""
    if isinstance(source, MidiSource) and source.is_score:
        yield from _written_chords(song, open_song(cut), part)
    yield from carried_steps(song, part)
    if known := known_bars(song, part):
        own = open_song(cut)
        if remedy := next((each for each in bar_remedies(known) if has_bars(own.after(each).grid, known)), None):
            yield remedy
    if words := carried_words(song.words, part):
        yield new_words(words)


def _written_chords(song: Song, own: Song, part: Span) -> Iterator[list[Correction]]:
    """A score's symbols are its chords, whatever its notes are taken for."""
    spans = [
        (max(s.start_s - part.start_s, 0.0), s.end_s - part.start_s, s) for s in song.findings.reading.between(*part)
    ]
    heard = own.findings.reading
    if fixes := [
        Correction("chord", chord_name(span.chord, span.key), start_s, end_s)
        for start_s, end_s, span in spans
        if start_s < part.length_s
        and any(each.chord != span.chord for each in heard.between(start_s + 0.1, end_s - 0.1))
    ]:
        yield fixes
