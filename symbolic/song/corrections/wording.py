"""Steps in words: what the user did, by the bars and the names of the chart as they read it now."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.corrections import Places
from chordd.symbolic.chart.timeline import Timeline, parts_per_beat
from chordd.symbolic.song.corrections.correction import CHORD_KINDS, Correction, Step
from chordd.symbolic.song.corrections.words import WORDS_KINDS, words_told
from chordd.symbolic.theory.key import KEYS, Key
from chordd.symbolic.theory.pitch import note_name

# By kind: the words for a value, and for none.
_OF_THE_SONG = {
    "tempo": ("tempo {} bpm", "tempo as found"),
    "meter": ("metre {}", "metre as found"),
    "key": ("key {}", "key as found"),
    "reading": ("read again", ""),
    "said": ("{}", ""),
    "to key": ("in {}", ""),
    "capo": ("capo {}", "no capo"),
    "instrument": ("for instruments in {}", "for instruments in C"),
    "notation": ("names in {}", "names as in the settings"),
    "detail": ("detail: {}", "detail as in the settings"),
    "melody": ("melody: {}", "no melody"),
    "diagrams": ("{} diagrams", "no diagrams"),
}
_OF_A_LINE = {"section": ('section "{}" at', "no section at"), "note": ('note "{}" in', "no note in")}
_REPEATS = {"true": "repeats folded", "false": "repeats written out", "": "repeats as usual"}
# What a caption speaks for, and what needs no words beside it.
_UNSAID = {
    **dict.fromkeys(("moved", "removed", "same"), CHORD_KINDS),
    "said": ("tempo", "meter", "kept meter"),
    "kept meter": ("kept meter",),
}
_FOREIGN_SHARE = 0.02  # of the chords' tones: more than one borrowed chord brings
_EARLY_S = 0.06  # a time this little before a bar line is on it


def in_words(steps: Iterable[Step], chart: Chart) -> list[str]:
    """A line for each step, such as `Am7 in bars 5, 13` or `section "Chorus" at bar 9`."""
    teller = _Teller(chart)
    lines = []
    for step in steps:
        unsaid = {kind for each in step.corrections for kind in _UNSAID.get(each.kind, ())} | {*WORDS_KINDS}
        bars: dict[str, list[str]] = {what: [] for what in words_told(step.corrections)}  # by what was done in them
        for correction in (each for each in step.corrections if each.kind not in unsaid):
            what, where = teller.told(correction)
            bars.setdefault(what, []).append(where)
        lines.append("; ".join(f"{what} {_listed(where)}".strip() for what, where in bars.items()))
    return lines


def key_advice(chart: Chart, heard: Key | None) -> Iterator[str]:
    """For somebody who gave a key and may have wanted to transpose. `heard` is the one that was found without it."""
    given = chart.options.key
    if given and ((heard.signature - given.signature) % 12 if heard else _fits_worse(given, chart)):
        yield (
            f"--key says which key was played, and moves no chord: to transpose to {given}, "
            f"give --to-key {note_name(given.tonic_fifths)} in its place"
        )


def _fits_worse(given: Key, chart: Chart) -> bool:
    """Than another key would."""
    chords = [each.chord for bar in chart.bars for each in bar.stretches if each.chord]
    tones = Counter((tone - chart.options.transpose) % 12 for chord in chords for tone in chord.tones[:3])
    outside = [sum(tones[tone] for tone in set(range(12)) - key.scale) for key in (given, *KEYS)]
    return outside[0] > min(outside) + _FOREIGN_SHARE * tones.total()


def _listed(places: list[str]) -> str:
    return f"bar{'s' * (len(places) > 1)} {', '.join(places)}" if any(places) else ""


def _amount(count: float, unit: str, more: str, less: str) -> str:
    size = "half a" if abs(count) == 0.5 else f"{abs(count):.3g}"
    return f"{size} {unit}{'s' * (abs(count) not in (0.5, 1))} {more if count > 0 else less}"


def _of_the_song(kind: str, value: str) -> str:
    if kind == "shift":
        return f"bar lines {_amount(float(value), 'beat', 'later', 'earlier') if value else 'as found'}"
    if kind == "transpose":
        return f"transposed {_amount(int(value), 'semitone', 'up', 'down')}" if value else "not transposed"
    if kind == "repeats":
        return _REPEATS[value]
    return _OF_THE_SONG[kind][not value].format(value)


class _Teller:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._places = Places(chart.played)

    def told(self, correction: Correction) -> tuple[str, str]:
        """What was done, and in which bar."""
        kind, value, start_s, end_s = correction
        if start_s is None or kind in ("tempo", "meter", "shift"):
            return _of_the_song(kind, value), ""
        if kind in _OF_A_LINE:
            return _OF_A_LINE[kind][not value].format(value), self._line(start_s)
        if kind == "same":
            return f"the chords from bar {self._line(end_s or 0.0)} on, copied to", self._line(start_s)
        if kind in ("bar line", "bar meter"):
            return f"{value} in" if value else "a bar line at", self._beat(start_s)
        name = self._name(correction, start_s)
        if kind == "moved":
            return f"{name} moved {'later' if (end_s or 0.0) > start_s else 'earlier'}, to", self._beat(end_s or 0.0)
        return f"{name} removed from" if kind == "removed" else f"{name} in", self._beat(start_s)

    def _name(self, correction: Correction, time_s: float) -> str:
        options, index = self._chart.options, self._index(time_s)
        key = self._chart.key if index is None else self._chart.bars[index].key
        chord = correction.chord and correction.chord.transposed(options.transpose + options.written_above_sound)
        return options.naming.name(chord, key and key.transposed(options.written_above_sound))

    def _index(self, time_s: float) -> int | None:
        in_time = self._places.in_time
        index, bar = in_time[max(bisect_right(in_time, time_s + _EARLY_S, key=lambda each: each[1].start_s) - 1, 0)]
        return index if time_s + _EARLY_S <= bar.end_s else None

    def _line(self, time_s: float) -> str:
        index = self._places.nearest_line(time_s)
        return _lost(time_s) if index is None else str(self._chart.bars[index].number)

    def _beat(self, time_s: float) -> str:
        """The bar's number, with any beat but the first."""
        index = self._index(time_s)
        if index is None or not (played := self._chart.played[index]):
            return _lost(time_s)
        bar = self._chart.bars[index]
        parts = parts_per_beat(bar.meter)
        beat = round(Timeline([played]).position(time_s) * parts) / parts
        return f"{bar.number} (beat {beat + 1:.3g})" if beat > bar.first_beat else str(bar.number)


def _lost(time_s: float) -> str:
    return f"? (at {time_s:.0f} s, no longer in the chart)"
