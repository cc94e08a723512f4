"""Drums on a channel that nothing marks as such, found by what they play.

A bass line in D uses the very keys of a General MIDI kit. But it does not strike two of them at once, a third or a
tritone apart, nor let every note go within a few milliseconds.
"""

from collections import deque

from chordd.symbolic.midi.drums import KICKS, SNARES, TIMEKEEPERS

_KIT = {*KICKS, *SNARES, *TIMEKEEPERS}
_CONSONANT = (5, 7, 12)  # semitones, as in a power chord

_WINDOW = 48  # strikes
_TOGETHER_S, _TAP_S = 0.015, 0.03
# Shares of the window. Once found, drums stay drums through fills and breaks.
_KIT_TO_FIND, _KIT_TO_KEEP, _CYMBAL_SHARE = 0.85, 0.25, 0.3
_CLASHES, _TAPS = 2, 12


class KitSpotter:
    """Watches one channel. `drums` is its verdict so far."""

    def __init__(self, *, drums: bool = False) -> None:
        self.drums = drums
        self._keys: deque[int] = deque(maxlen=_WINDOW)
        self._in_kit = 0
        self._last_s = 0.0
        self._clashes = self._taps = 0

    def strike(self, time_s: float, key: int) -> bool:
        keys = self._keys
        if len(keys) == _WINDOW:
            self._in_kit -= keys[0] in _KIT
        if key in _KIT:
            self._in_kit += 1
            if keys and time_s - self._last_s <= _TOGETHER_S and keys[-1] in _KIT:
                cymbal_on_drum = (key in TIMEKEEPERS) != (keys[-1] in TIMEKEEPERS)
                self._clashes += cymbal_on_drum and abs(key - keys[-1]) not in _CONSONANT
        keys.append(key)
        self._last_s = time_s
        if self.drums:
            self.drums = len(keys) < _WINDOW or self._in_kit >= _KIT_TO_KEEP * _WINDOW
        elif self._in_kit < _KIT_TO_FIND * len(keys):
            self._clashes = self._taps = 0
        else:
            self.drums = self._is_a_beat()
        return self.drums

    def release(self, length_s: float) -> None:
        self._taps = self._taps + 1 if length_s <= _TAP_S else 0

    def _is_a_beat(self) -> bool:
        if self._clashes < _CLASHES and self._taps < _TAPS:
            return False
        kick, snare, cymbals = (sum(key in kind for key in self._keys) for kind in (KICKS, SNARES, TIMEKEEPERS))
        if self._taps >= _TAPS:
            return bool(kick) + bool(snare) + bool(cymbals) >= 2
        return (
            bool(kick) and cymbals >= _CYMBAL_SHARE * len(self._keys) and (bool(snare) or self._clashes >= 4 * _CLASHES)
        )
