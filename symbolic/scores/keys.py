"""A score's key signatures as the keys of its reading. Many state no mode, and then the music tells it."""

from bisect import bisect_right
from collections import Counter
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from chordd.symbolic.reading import Reading
from chordd.symbolic.scores.musicxml import number_in, text_in
from chordd.symbolic.theory.key import Key

# By mode: the fifths from the major key of the signature to the tonic, and whether its third is minor.
_MODES = {"major": (0, False), "ionian": (0, False), "lydian": (-1, False), "mixolydian": (1, False)}
_MODES |= {"minor": (3, True), "aeolian": (3, True), "dorian": (2, True), "phrygian": (4, True), "locrian": (5, True)}
_MOST_SIGNS = 7
_SLACK_S = 1e-4


class Signature(NamedTuple):
    sharps: int
    mode: str

    def moved(self, fifths: int) -> "Signature":
        return self._replace(sharps=self.sharps + fifths)

    @property
    def keys(self) -> list[Key]:
        """Those that it may stand for."""
        modes = [_MODES[mode] for mode in ((self.mode,) if self.mode in _MODES else ("major", "minor"))]
        keys = [Key(self.sharps + fifths, minor) for fifths, minor in modes]
        return [key if abs(key.signature) <= _MOST_SIGNS else Key.of(key.tonic, key.minor) for key in keys]


def read_signature(key: Element) -> Signature | None:
    """None for an open key, and for one with signs of its own."""
    mode = text_in(key, "mode").lower()
    return Signature(round(number_in(key, "fifths")), mode) if text_in(key, "fifths") and mode != "none" else None


def in_stated_keys(reading: Reading, signatures: list[tuple[float, Signature | None]]) -> Reading:
    """`signatures` are the changes, with their times, from time 0."""
    starts_s = [time_s - _SLACK_S for time_s, _ in signatures]
    stated = [signatures[bisect_right(starts_s, span.start_s) - 1][1] for span in reading.chords]
    heard: dict[Signature, Counter[Key]] = {signature: Counter() for signature in stated if signature}
    for span, signature in zip(reading.chords, stated, strict=True):
        if signature and span.key:
            heard[signature][span.key] += round(1000 * (span.end_s - span.start_s))
    keys = {signature: _meant(signature, own) for signature, own in heard.items()}
    spans = (
        replace(span, key=(signature and keys[signature]) or span.key)
        for span, signature in zip(reading.chords, stated, strict=True)
    )
    return replace(reading, chords=tuple(spans))


def _meant(signature: Signature, heard: Counter[Key]) -> Key | None:
    """None if there are no signs and no mode, over music that is far from C: then nobody has set the key."""
    keys, longest = signature.keys, max(heard, key=heard.__getitem__, default=None)
    if len(keys) == 1 or not longest:
        return keys[0]
    if not signature.sharps and abs(longest.signature) > 1:
        return None
    return max(
        keys,
        key=lambda key: (sum(heard[each] for each in heard if each.index == key.index), key.minor == longest.minor),
    )
