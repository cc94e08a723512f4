"""A score's `<harmony>` as our chord: in letters, as a numeral, or as a function such as `V7/ii`.

Notes are places on the line of fifths, and a degree is its number with its sharps or flats against the major scale.
"""

import re
from contextlib import suppress
from functools import cache
from xml.etree.ElementTree import Element

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.scores.musicxml import impossible, number_in, text_in
from chordd.symbolic.theory import pitch
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES, ChordType
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.typed_names import read_typed
from chordd.symbolic.writers.harmony import KIND_DEGREES, alterations

_KINDS = KIND_DEGREES | {
    "pedal": "1",
    "neapolitan": "1 3 5",
    "italian": "1 3 b7",
    "french": "1 3 b5 b7",
    "german": "1 3 5 b7",
    "tristan": "1 b3 b5 b7",
}
_HEADS = ("root", "numeral", "function")
_FLATTENED = {"major": (), "melodic minor": (3,), "harmonic minor": (3, 6)}  # steps, by the mode of a numeral's key
_NATURAL_MINOR = (3, 6, 7)
_STEPS = {name: step for step, name in enumerate(("I", "II", "III", "IV", "V", "VI", "VII"), 1)}
_STEPS |= {"T": 1, "S": 4, "D": 5} | {str(step): step for step in range(1, 8)}
_FUNCTION = re.compile(r"([b#]?)(VII|VI|V|IV|III|II|I|[TSD]|[1-7])([^/]*(?:/9)?)(?:/(.+))?", re.IGNORECASE | re.ASCII)
_NUMBERED_BASS = re.compile(r"[b#]?[1-7].*/([b#]?[1-7])")  # in Nashville numbers
_FIGURES = {"6": ("", 1), "64": ("", 2), "65": ("7", 1), "43": ("7", 2), "42": ("7", 3), "2": ("7", 3)}
_THIRDS = {3, 4}  # semitones


class UnknownSymbolError(Exception):
    """The symbol is well formed, but says no chord that is known."""


def symbol_chord(harmony: Element, key: Key, shift: int) -> Chord | None:
    """`key` is the written one, and `shift` the fifths from what is written to what sounds. None is N.C."""
    kind = harmony.find("kind")
    printed = "" if kind is None else kind.get("text", "")
    says_more = _typed(printed) or harmony.find("degree") is not None or text_in(harmony, "function")
    if text_in(harmony, "kind") == "none" and not says_more:
        return None
    own, *later = _chords_in(harmony)
    for other in reversed(later):  # V of II; the lower half of a polychord is left out
        if other[0].tag != "root":
            key = Key(_head(other, key)[0], "minor" in text_in(other, "kind"))
    root, suffix, inversion = _head(own, key)
    if suffix is None:
        suffix = "" if own[0].tag == "numeral" and printed in _FIGURES else printed
    chord_type = _type(own, suffix)
    bass = root
    if text_in(own, "bass/bass-step"):
        bass = _note(own, "bass/bass")
    elif numbered := _NUMBERED_BASS.fullmatch(text_in(own, "function")):
        bass = _function(numbered[1], key, "")[0]
    elif 0 < (inversion := int(number_in(own, "inversion", inversion))) < len(chord_type.degrees):
        bass += pitch.parse_degree(chord_type.degrees[inversion])
    root, bass = root + shift, bass + shift
    plain = max(abs(pitch.alteration(root)), abs(pitch.alteration(bass))) < 2
    return Chord(pitch.pitch_class(root), chord_type, pitch.pitch_class(bass), (root, bass) if plain else None)


def _chords_in(harmony: Element) -> list[Element]:
    """One element for each chord that is stacked in it, with the root, numeral or function first."""
    chords: list[Element] = []
    for child in harmony:
        if child.tag in _HEADS:
            chords.append(Element("chord"))
        if chords:
            chords[-1].append(child)
    if not chords:
        raise UnknownSymbolError
    return chords


def _note(chord: Element, path: str) -> int:
    if not re.fullmatch("[A-Ga-g]", step := text_in(chord, f"{path}-step")):
        raise impossible(f"{path}-step", step)
    return pitch.parse_note_name(step) + 7 * round(number_in(chord, f"{path}-alter"))


def _head(chord: Element, key: Key) -> tuple[int, str | None, int]:
    """The root, and the suffix and inversion if the head is a text that tells them."""
    if chord[0].tag == "root":
        return _note(chord, "root/root"), None, 0
    if chord[0].tag == "function":
        return _function(pitch.ascii_signs("".join(text_in(chord, "function").split())), key, text_in(chord, "kind"))
    mode = text_in(chord, "numeral/numeral-key/numeral-mode") or ("minor" if key.minor else "major")
    signature = round(number_in(chord, "numeral/numeral-key/numeral-fifths", key.signature))
    if not 1 <= (step := round(number_in(chord, "numeral/numeral-root"))) <= 7:
        raise impossible("numeral-root", step)
    alter = round(number_in(chord, "numeral/numeral-alter"))
    leading = step == 7 and mode == "minor" and not alter and "diminished" in text_in(chord, "kind")
    alter -= step in _FLATTENED.get(mode, _NATURAL_MINOR) and not leading
    return signature + 3 * (mode != "major") + pitch.parse_degree(str(step)) + 7 * alter, None, 0


def _function(text: str, key: Key, kind: str) -> tuple[int, str | None, int]:
    """In minor, III, VI and VII are those of the signature, with or without a flat; vii° is on the leading note."""
    if not (found := _FUNCTION.fullmatch(re.sub(r"(?<=[46])/(?=[2-5])", "", text)[:40])):
        raise UnknownSymbolError
    sign, name, rest, target = found.groups()
    step, roman = _STEPS[name.upper()], not name.isdigit()
    if target and roman:
        tonic, quality, _ = _function(target, key, "")
        key = Key(tonic, (quality or "").startswith("m"))
    diminished = rest.startswith(("o", "°", "ø", "0", "dim")) or "diminished" in kind
    lowered = sign == "b" or (key.minor and step in _NATURAL_MINOR and (sign == "#" or not diminished))
    root = key.tonic_fifths + pitch.parse_degree(str(step)) + 7 * ((sign == "#") - lowered)
    if not roman:
        return root, rest or None, 0
    figure = re.search(r"\d*$", rest)
    stem, top, inversion = rest, "", 0
    if figure and figure[0] in _FIGURES and len(rest) - len(figure[0]) <= 1:
        stem, (top, inversion) = rest[: figure.start()], _FIGURES[figure[0]]
    minor = name.islower() and not diminished and not re.match("m(?!aj)", stem)
    return root, "m" * minor + stem + top, inversion


def _type(chord: Element, suffix: str) -> ChordType:
    """The printed text is believed if it holds all that the kind and its degrees say. It may leave degrees out."""
    intervals, printed = _intervals(chord), _typed(suffix)
    if printed and "sus" in printed.suffix:  # some programs write 7sus as a dominant chord, and keep its third
        intervals = intervals - _THIRDS | ({5} if "sus4" in printed.suffix and intervals else set())
    if printed and (intervals <= set(printed.intervals) or text_in(chord, "kind") in ("none", "other")):
        subtracts = any(text_in(degree, "degree-type") == "subtract" for degree in chord.findall("degree"))
        if not subtracts or intervals >= set(printed.intervals) - printed.optional:
            return printed
    if intervals:
        return _nearest_type(frozenset(intervals))
    if chord[0].tag == "root" and suffix:
        raise UnknownSymbolError
    return CHORD_TYPES[0]


@cache
def _typed(suffix: str) -> ChordType | None:
    """The type that a suffix names. A sign at its start is no part of the root."""
    with suppress(ChorddError):
        if suffix and (chord := read_typed(f"C{suffix}")) and not chord.root:
            return chord.type
    return None


def _intervals(chord: Element) -> set[int]:
    """Empty for a kind such as `other` with no degrees."""
    kind = text_in(chord, "kind")
    given, added = dict(alterations(_degrees(kind.lower()))), []
    for degree in chord.findall("degree"):
        value, alter = (round(number_in(degree, f"degree-{name}")) for name in ("value", "alter"))
        if text_in(degree, "degree-type") == "subtract":
            given.pop(value, None)
        elif text_in(degree, "degree-type") == "alter" and value in given:
            given[value] = alter if value == 5 and alter == given[value] else given[value] + alter
        elif value == 7:  # the schema counts from the minor seventh, and many programs from the major one
            added.append((7, 0 if alter > 0 else -2 if alter and kind == "diminished" else -1))
        else:
            added.append((value, alter))
            if alter:
                given.pop(value, None)
    degrees = [*given.items(), *added, *[(1, 0)] * bool(added)]
    return {(pitch.pitch_class(pitch.parse_degree(str(value))) + alter) % 12 for value, alter in degrees}


def _degrees(kind: str) -> list[str]:
    if kind in _KINDS or kind in ("", "none", "other"):
        return _KINDS.get(kind, "").split()
    from music21 import harmony  # it writes kinds of its own into its files

    kind = harmony.CHORD_ALIASES.get(kind, kind)
    if kind not in harmony.CHORD_TYPES:
        return []
    return str(harmony.getNotationStringGivenChordType(kind)).replace("-", "b").split(",")


@cache
def _nearest_type(intervals: frozenset[int]) -> ChordType:
    def distance(chord_type: ChordType) -> tuple[int, int, float]:
        apart = intervals.symmetric_difference(chord_type.intervals)
        return len(apart - chord_type.optional), len(apart), chord_type.rarity

    return min(CHORD_TYPES, key=distance)
