"""The listener for sound: a session starts a little before the first chord, and lasts while chords sound.

Chords and sessions are timed by the count of samples, with lost sound counted in ("stream time"). MIDI clock is moved
onto that count. A pipe may run faster or slower than real time, so there the count alone is believed.
"""

from collections import deque
from dataclasses import replace
from math import floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.onsets import ACCENT_RATE_HZ
from chordd.analysis.recogniser import AudioRecogniser, Heard, audio_engine
from chordd.daemon.devices.audio_host import BLOCK_S, Sound
from chordd.daemon.inputs.level_watch import LevelWatch
from chordd.daemon.inputs.listener import Announce, Listener
from chordd.daemon.inputs.sample_clock import SampleClock
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.sound import Chunk, Recorded
from chordd.daemon.store.writer import Draft
from chordd.daemon.system.status import Status
from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.reading import ChordChange

_STALL_S = 1.5
# After a loss the recogniser may still hold its chord. That is named again only if it lasts through this much sound.
_CONFIRMING_S, _CONFIRMING_DB = 0.4, -60.0
# Sound goes to the store this often, or a little later when the recogniser next works anyway. With the store's own
# wait, a kill loses 0.75 s at most.
_KEEP_EVERY_S, _MOST_DEFERRED_S = 0.35, 0.12
# A device's block is as long as a frame. This much silence in front, more than the resampler holds back, and gaps of
# whole blocks only, make each block complete a frame. Or else that frame would wait for the next block.
_HEAD_START_S = 0.003
_BLOCK_TOLERANCE = 0.1
_LEAD_IN_S = 3.0  # the slowest engine names a chord 2 s after it is struck
_LEAD_IN_AFTER_CHORD_S = 0.5  # after a split, little of the last take's last chord is wanted
_LONGEST_GAP_S = 10.0  # after a longer break the stream, and the session, begin anew


class _Piece(NamedTuple):
    """A moment of the stream. Its numbers count from the stream's start."""

    start_s: float
    first_frame: int
    first_accent: int
    heard: Heard
    blocks: list[tuple[float, NDArray[np.float32]]]  # with `record`: the sound, and when each block of it starts


class _Stream:
    """An unbroken run of sound in one format."""

    def __init__(self, settings: Settings, first: Sound, start_s: float, arrival_s: float) -> None:
        self.format = first.rate_hz, first.channels
        self.start_s = start_s
        self.recogniser = AudioRecogniser(first.rate_hz, settings.engine, settings.key, settings.audio_channel)
        self.clock = SampleClock(arrival_s - start_s)
        self.watch = LevelWatch(start_s)
        self._watched = bool(settings.audio)  # a plug-in's track has no cable or gain to check
        self.blocks: list[tuple[float, NDArray[np.float32]]] = []
        self.cut_s = start_s
        self._frames = self._accents = 0

    @property
    def time_s(self) -> float:
        return self.start_s + self.recogniser.time_s

    def cut(self, *, record: bool) -> _Piece:
        """What has been heard since the last cut."""
        heard = self.recogniser.take_frames()
        if self.blocks and self._watched:
            self.watch.feed(self.time_s, np.concatenate([block for _, block in self.blocks]), self.recogniser.level_db)
        piece = _Piece(self.cut_s, self._frames, self._accents, heard, self.blocks if record else [])
        self.cut_s, self.blocks = self.time_s, []
        self._frames += len(heard.frames)
        self._accents += len(heard.accents)
        return piece


class AudioListener(Listener):
    source = "audio"
    status_every_s = 0.2  # the level is a mean over 0.3 s
    status_patience_s = 1.5 * BLOCK_S

    def __init__(self, settings: Settings, recorder: Recorder, announce: Announce) -> None:
        super().__init__(settings, recorder, announce)
        engine = audio_engine(settings.engine, settings.key)
        self._frame_s = engine.hop_samples / engine.rate_hz
        self._piped = settings.audio == STDIN
        self._stream: _Stream | None = None
        self._recent: deque[_Piece] = deque(maxlen=round(_LEAD_IN_S / _KEEP_EVERY_S))
        self._origin_frame = self._origin_accent = 0
        self._change = ChordChange(0.0, None, settings.key)
        self._arrival_s = 0.0
        self._lost = True
        self._missed = False
        self._confirmed_s: float | None = None

    @property
    def deadline_s(self) -> float | None:
        if not self._lost:
            return self._arrival_s + _STALL_S
        return self._arrival_s + self._recorder.settings.split_after if self._recorder.draft else None

    def advance(self, now_s: float) -> None:
        if now_s >= self._arrival_s + _STALL_S:
            self.lose(now_s)
        if self._lost and now_s >= self._arrival_s + self._recorder.settings.split_after:
            self.split(now_s)

    def hear_midi(self, event: MidiEvent) -> None:
        if self._stream:
            event = MidiEvent(event.time_s - self._stream.clock.offset_s, event.data)
        self._recorder.add_event(event)
        self._lead_in.feed(event)

    def hear_sound(self, sound: Sound) -> None:
        samples = np.frombuffer(sound.pcm, np.float32).reshape(-1, sound.channels)
        length_s = len(samples) / sound.rate_hz
        stream = self._stream_for(sound, length_s)
        self._arrival_s = sound.time_s
        self._bridge_gap(stream, sound, length_s)
        channel = self._settings.audio_channel
        heard = samples[:, channel - 1 : channel].copy() if channel else samples
        stream.blocks.append((stream.time_s, heard))
        self._follow(stream, stream.recogniser.feed(samples))
        self._confirm(stream)
        if stream.time_s - stream.cut_s >= _KEEP_EVERY_S + _MOST_DEFERRED_S * stream.recogniser.is_waiting:
            self._keep(stream)
            self._recorder.advance(stream.time_s)

    def miss_input(self) -> None:
        self._missed = True

    def lose(self, now_s: float) -> None:
        if self._stream and not self._lost:
            self._lost = True
            self._keep(self._stream)
            self._announce(self._silence(), now_s)

    def split(self, now_s: float) -> Draft | None:
        if self._stream:
            self._keep(self._stream)
        return super().split(now_s)

    def describe(self, status: Status, now_s: float) -> Status:
        stream = self._stream
        if stream is None or self._lost:
            return replace(status, connected=False, key=self._change.key)
        tuning_hz = stream.recogniser.tuning_hz
        return replace(
            status,
            key=self._change.key,
            level_db=round(stream.recogniser.level_db, 1),
            pitch_classes=tuple(round(strength, 2) for strength in stream.recogniser.pitch_classes),
            tuning_hz=round(tuning_hz, 1) if tuning_hz else None,
            input_problem=stream.watch.problem,
            position=self._position(now_s - stream.clock.offset_s),
        )

    def _silence(self) -> ChordChange:
        return ChordChange(self._stream.time_s if self._stream else 0.0, None, self._change.key)

    def _stream_for(self, sound: Sound, length_s: float) -> _Stream:
        stream = self._stream
        unbroken = self._piped or sound.time_s - self._arrival_s <= _LONGEST_GAP_S
        if stream and unbroken and stream.format == (sound.rate_hz, sound.channels):
            return stream
        self.lose(sound.time_s)
        self.split(sound.time_s)
        self._recent.clear()
        self._change = self._silence()
        arrival_s = sound.time_s - length_s
        if self._piped:
            self._stream = _Stream(self._settings, sound, 0.0, arrival_s)
        else:
            self._stream = _Stream(self._settings, sound, arrival_s - _HEAD_START_S, arrival_s - _HEAD_START_S)
            self._stream.recogniser.skip(_HEAD_START_S)
        return self._stream

    def _bridge_gap(self, stream: _Stream, sound: Sound, length_s: float) -> None:
        overrun = sound.overrun or self._missed
        lost_s = stream.clock.lost_s(sound.time_s, stream.time_s + length_s, overrun=overrun or self._lost)
        if self._piped:
            stream.clock.offset_s += lost_s
        elif (lost_blocks := floor(lost_s / length_s + _BLOCK_TOLERANCE)) or overrun:  # the rest stays owed
            self.overruns += not self._lost
            self._follow(stream, stream.recogniser.skip(lost_blocks * length_s))
        if self._lost:
            self._confirmed_s = stream.time_s + _CONFIRMING_S
        self._lost = self._missed = False

    def _confirm(self, stream: _Stream) -> None:
        if self._confirmed_s is None:
            return
        if not self._change.chord:
            self._confirmed_s = None
        elif stream.recogniser.level_db < _CONFIRMING_DB:
            self._confirmed_s = stream.time_s + _CONFIRMING_S
        elif stream.time_s >= self._confirmed_s:
            self._confirmed_s = None
            self._announce(replace(self._change, time_s=stream.time_s), self._arrival_s)

    def _follow(self, stream: _Stream, changes: list[ChordChange]) -> None:
        for heard in changes:
            change = replace(heard, time_s=stream.start_s + heard.time_s)
            if change.chord and not self._recorder.draft:
                self._begin(stream, change.time_s)
            self._recorder.sound(change.time_s)
            self._change = change
            self._tell([change], self._arrival_s)

    def _begin(self, stream: _Stream, time_s: float) -> None:
        self._recent.append(stream.cut(record=self._recorder.settings.keeps_sound))
        since_s = time_s - (_LEAD_IN_AFTER_CHORD_S if self._change.chord else _LEAD_IN_S)
        pieces = [piece for piece in self._recent if piece.start_s >= since_s] or [self._recent[-1]]
        self._recent.clear()
        self._origin_frame = pieces[0].first_frame
        self._origin_accent = round(self._origin_frame * self._frame_s * ACCENT_RATE_HZ)
        origin_s = stream.start_s + self._origin_frame * self._frame_s
        click_s = None if self.downbeat_s is None else self.downbeat_s - stream.clock.offset_s
        self._recorder.begin(self.source, origin_s, time_s, click_s)
        for event in self._lead_in.clock(origin_s, time_s):
            self._recorder.add_event(event)
        for piece in pieces:
            self._store(stream, piece)

    def _keep(self, stream: _Stream) -> None:
        if stream.time_s == stream.cut_s:
            return
        piece = stream.cut(record=self._recorder.settings.keeps_sound)
        self._recent.append(piece)
        if self._change.chord:
            self._recorder.sound(stream.time_s)
        if self._recorder.draft:
            self._store(stream, piece)

    def _store(self, stream: _Stream, piece: _Piece) -> None:
        origin_s, rate_hz = self._recorder.origin_s, stream.format[0]
        numbers = piece.first_frame - self._origin_frame, piece.first_accent - self._origin_accent
        self._recorder.add(piece.start_s, Chunk(max(piece.start_s - origin_s, 0.0), *numbers, *piece.heard))
        for start_s, samples in piece.blocks:
            first_sample = round((start_s - stream.start_s) * rate_hz) - round((origin_s - stream.start_s) * rate_hz)
            self._recorder.add(start_s, Recorded(max(first_sample, 0), rate_hz, samples))
