"""Chord names as musicians type them: `Bbm7`, `b♭-7`, `F#ø`, `CΔ`, `c/e`, `G7(b9, #11)`, `E flat minor`.

The words of a name give a set of tones, and the table of chord types gives the chord that has them. Case matters only
for a lone `M` and `m`.
"""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory import pitch
from chordd.symbolic.theory.added_tones import NO_THIRD, with_added
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES, ChordType
from chordd.symbolic.theory.harte import parse_harte
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Notation, parse_chord

_LONGEST = 60  # characters

# Each word of the grammar below, with the ways in which it is written. Longer ways come first.
_SPELLINGS = {
    "ø": r"half-?dim(?:inished)?|[ø⌀∅h]",
    "no": r"omit|no",
    "dom": r"dom(?:inant)?",
    "°": r"dim(?:inished)?|[°o]",
    "aug": r"aug(?:mented)?",
    "sus": r"sus(?:pended)?",
    "add": r"add(?:ed)?",
    "alt": r"alt(?:ered)?",
    "M": r"maj(?:or)?|ma(?!dd|ug|lt)|-?dur|j|(?-i:M)(?!i|oll|add)",
    "m": r"-?min(?:or)?|-?moll|mi|m",
    "Δ": r"[Δ∆△^]",
    "b": r"flat|b",
    "#": r"sharp|#",
}
_WORD = re.compile("|".join(f"({ways})" for ways in _SPELLINGS.values()), re.IGNORECASE)
_DEGREE = r"(?:1[13]|[2-79])"
_QUALITY = re.compile(
    r"(?P<triad>m|-|°|ø|aug|\+|dom)?(?P<sus>sus(?=7|9|13))?(?P<major>[MΔ])?(?P<top>69|1[13]|[24-79])?"
    rf"(?P<rest>(?:sus[24]?|alt|aug|(?:no|add[b#]?|[b#+-]){_DEGREE}|\+|M7|{_DEGREE})*)"
)
_CHANGE = re.compile(rf"(sus|alt|aug|no|add[b#]?|[b#+M-]|(?=[0-9]))({_DEGREE})?")
_SIGNS = {"": 0, "b": -1, "#": 1, "bb": -2, "##": 2, "flat": -1, "-flat": -1, "sharp": 1, "-sharp": 1, "is": 1}
_SIGNS |= {"es": -1, "s": -1}  # German, as `is`: Des, Es, Fis
_TRIADS = {"m": ("b3", "5"), "-": ("b3", "5"), "°": ("b3", "b5"), "ø": ("b3", "b5"), "aug": ("3", "#5")}
_TRIADS["+"] = _TRIADS["aug"]
_SIGN_OF = {"-": "b", "+": "#"}
_PLAIN = str.maketrans({"º": "°", "˚": "°", "–": "-", "—": "-", "−": "-", "\\": "/", "𝄫": "bb", "𝄪": "##"})


def read_typed(name: str, key: Key | None = None, notation: Notation = "letters") -> Chord | None:
    """The chord of a name in any usual spelling, and `None` for N.C. Numerals need the key.

    `notation` is the one that the typist has before them: `b7` is B7, but in Nashville numbers the flat seventh.
    """
    text = _plain(name)
    if re.fullmatch(r"n(\W*c\W*)?|no\W*chord", text, re.IGNORECASE):
        return None
    if _has_second_chord(name[:_LONGEST].split()):
        raise ChorddError(f"{name[:_LONGEST]!r} is not a chord name, but two: give one at a time, and A flat as Ab")
    with suppress(ChorddError):
        chord = parse_chord(text, key if notation == "nashville" else None)
        if chord and chord.type not in CHORD_TYPES and (plain := _type(frozenset(chord.type.intervals))) in CHORD_TYPES:
            return Chord(chord.root, plain, chord.bass)  # C(add9) is Cadd9
        return chord
    for note, quality, bass in _splits("".join(text.split())) if len(name) <= _LONGEST else ():
        if tones := _tones(quality):
            return Chord(pitch.pitch_class(note), _type(tones), pitch.pitch_class(bass))
    with suppress(ChorddError):
        return parse_harte(text) if ":" in text else parse_chord(text, key)
    raise ChorddError(f"{name[:_LONGEST]!r} is not a chord name: write it like Bb, F#m7, Cmaj7/E or N.C.")


def as_typed(chord: Chord, name: str) -> Chord:
    """The chord of a name, bound to the letters and signs that the name gives its root and bass."""
    text = "".join(_plain(name).split())
    for root, _, bass in _splits(text):
        places = (pitch.pitch_class(root), pitch.pitch_class(bass))
        if places == (chord.root, chord.bass) and max(abs(pitch.alteration(place)) for place in (root, bass)) < 2:
            return replace(chord, spelled=(root, root if chord.bass == chord.root else bass))
    return chord


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", pitch.ascii_signs(name[: _LONGEST + 1]).translate(_PLAIN)).strip()


def _has_second_chord(words: list[str]) -> bool:
    """Spaces mean nothing in `G7 b9` or `C / E`, but `A B` must not become A flat."""
    return any(
        (word[0] in "ABCDEFGH" or (word[0] in "bh" and before.isalpha() and len(before) == 1))
        and before[-1] not in "/\\(,"
        and any(_tones(quality) for _, quality, _ in _splits(_plain(word)))
        for before, word in pairwise(words)
    )


def _notes(text: str) -> list[tuple[int, str]]:
    """Each note that the text may begin with, on the line of fifths, and what follows. The longest comes first."""
    letter = text[:1].upper().replace("H", "B")
    if not "A" <= letter <= "G" or len(letter) != 1:
        return []
    natural = pitch.parse_note_name(letter)
    signs = [sign for sign in _SIGNS if text[1:].lower().startswith(sign) and (sign != "s" or letter in "AE")]
    return [(natural + 7 * _SIGNS[sign], text[1 + len(sign) :]) for sign in sorted(signs, key=len, reverse=True)]


def _splits(text: str) -> list[tuple[int, str, int]]:
    """The ways to read a root, a quality and a bass. `Esus` might begin with the German E flat."""
    head, slash, tail = text.rpartition("/")
    bass = next((note for note, rest in _notes(tail) if not rest), None) if slash else None
    return [(root, rest, root if bass is None else bass) for root, rest in _notes(text if bass is None else head)]


def _tones(quality: str) -> frozenset[int] | None:
    """Semitones above the root, or `None` if this is no quality."""
    words = _WORD.sub(lambda found: list(_SPELLINGS)[(found.lastindex or 1) - 1], quality)
    words = re.sub(r"^\(([249]|11)\)$|(?<=^m)\(([249]|11)\)$", lambda found: f"add{found[1] or found[2]}", words)
    found = None if words.endswith("/") else _QUALITY.fullmatch(re.sub(r"[(),./]", "", words))
    if not found:
        return None
    degrees = _stack(found["triad"] or "", found["major"] or "", found["top"] or "")
    changes = _CHANGE.findall(found["rest"])
    for word, number in [("sus", "")] * bool(found["sus"]) + changes:
        _change(degrees, word, number)
    return frozenset(pitch.pitch_class(pitch.parse_degree(degree)) for degree in degrees)


def _stack(triad: str, major: str, top: str) -> set[str]:
    """The degrees up to the name's first number."""
    third, fifth = _TRIADS.get(triad, ("3", "5"))
    if top in ("2", "4", "5") and not triad:
        return {"1", top, "5"}
    top = top or ("7" if major == "Δ" or triad in ("ø", "dom") else "")
    seventh = "7" if major else "bb7" if triad == "°" else "b7"
    above = {"6": ["6"], "69": ["6", "9"], "7": [seventh], "9": [seventh, "9"], "2": ["9"], "4": ["11"]}
    above |= {"11": [seventh, "9", "11"], "13": [seventh, "9", "13"]}
    return {"1", third, fifth, *above.get(top, ())}


def _change(degrees: set[str], word: str, number: str) -> None:
    if word == "sus":
        degrees -= {"3", "b3"}
        degrees.add(number or "4")
    elif word == "alt":
        degrees -= {"9", "13"}
        degrees |= {"b7", "#9", "b13"}
    elif word == "no":
        degrees -= {number, f"b{number}"}
    elif word == "M" or word.startswith("add"):
        degrees.add(word.removeprefix("add").removeprefix("M") + number)
    elif not word:
        degrees.add("b7" if number == "7" else number)
    else:
        degrees.discard(number or "5")
        degrees.add(("#" if word == "aug" else _SIGN_OF.get(word, word)) + (number or "5"))


def _type(tones: frozenset[int]) -> ChordType:
    """The type that has these tones, or else the nearest that they hold, with the rest added."""

    def misfit(chord_type: ChordType) -> tuple[int, int, float]:
        differing = tones.symmetric_difference(chord_type.intervals)
        return len(differing - chord_type.optional), len(differing), chord_type.rarity

    held = [each for each in CHORD_TYPES if tones >= set(each.intervals) - each.optional]
    base = min(held, key=misfit, default=NO_THIRD)
    added = tones.difference(base.intervals)
    return with_added(base, added) if held or added else Chord.of(0, "5").type
