"""A page of `irealbook://` links, which open in iReal Pro. A chart too long for one song is split into several."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from html import escape
from math import ceil
from urllib.parse import quote

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.folding import WrittenBar, as_asked, straight
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import NO_CHORD
from chordd.symbolic.theory.pitch import note_name, spell_from
from chordd.symbolic.writers.wording import plain_name

_CELLS_PER_SONG = 12 * 16
_CELLS_PER_BAR = 4
_METERS = ("2/2", "3/2", "2/4", "3/4", "4/4", "5/4", "6/4", "7/4", "3/8", "5/8", "6/8", "7/8", "9/8", "12/8")
_COUNTED_IN_CELLS = (Meter(3, 8), Meter(9, 8))  # a cell is an eighth, and four of them would not share out evenly
_MOST_TIMES = 8  # the app takes a higher count for a remark, and plays the repeat twice
_REHEARSAL_MARKS = {"A": "*A", "B": "*B", "C": "*C", "D": "*D", "Intro": "*i", "Verse": "*V"}
_HARMLESS = str.maketrans("<>=|[]{}*", "‹›＝/()()×")  # in a text on the staff
PAGE = """<!DOCTYPE html>
<html>
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title></head>
<body>
<h1>{title}</h1>
<p>{about}. Open a link on a device that has iReal Pro.</p>
{links}
</body>
</html>
"""


def write(chart: Chart) -> bytes:
    links = (
        f'<p><a href="irealbook://{quote(fields, safe="=")}">{escape(title)}</a></p>'
        for title, fields in _titled(chart)
    )
    about = ". ".join(filter(None, (chart.remark, chart.provenance)))
    return PAGE.format(title=escape(chart.title), about=escape(about, quote=False), links="\n".join(links)).encode()


def song_fields(chart: Chart) -> list[str]:
    """What stands in a link for each of the chart's songs, not yet quoted."""
    return [fields for _, fields in _titled(chart)]


def _titled(chart: Chart) -> Iterator[tuple[str, str]]:
    songs = _songs(_within_counts(as_asked(chart, by_default=True, order=False, shared_endings=False).bars))
    if any(sum(_cell_count(written.bar) for written in song) > _CELLS_PER_SONG for song in songs):
        songs = _songs(straight(chart).bars)  # one repeat is longer than a song
    for number, bars in enumerate(songs, 1):
        # The app shows nothing of the page around the link, so the title must say that these are a capo's shapes.
        about = (chart.remark.partition(",")[0], f"{number} of {len(songs)}" * (len(songs) > 1))
        title = chart.title + "".join(f" ({text})" for text in about if text)
        fields = (
            title.replace("=", "＝"),
            _composer(chart),
            "Even 8ths",
            _key(bars[0].bar.key),
            "n",
            _progression(bars),
        )
        yield title, "=".join(fields)


def _composer(chart: Chart) -> str:
    """The app takes two words for a last name and a first, and turns them round."""
    words = chart.words.artist.replace("=", "＝").split()
    return " ".join(reversed(words) if len(words) == 2 else words) or "Unknown"


def _within_counts(bars: tuple[WrittenBar, ...]) -> tuple[WrittenBar, ...]:
    """A repeat that is played too often for the app is written several times."""
    kept: list[WrittenBar] = []
    opening = 0
    for written in bars:
        opening = len(kept) if written.opens_repeat else opening
        kept.append(written)
        if written.times > _MOST_TIMES:
            passage, copies = kept[opening:], ceil(written.times / _MOST_TIMES)
            del kept[opening:]
            for copy in range(copies):
                kept += [*passage[:-1], replace(passage[-1], times=(written.times + copies - 1 - copy) // copies)]
                passage[0] = replace(passage[0], bar=replace(passage[0].bar, section=""))
    return tuple(kept)


def _songs(bars: tuple[WrittenBar, ...]) -> list[list[WrittenBar]]:
    """Split where a song is full, or at the last section if that lies in its second half; never within a repeat."""
    songs: list[list[WrittenBar]] = [[]]
    cuts: list[int] = []  # where the last song may be split
    in_repeat = False
    for written in bars:
        song = songs[-1]
        if song and not in_repeat and not written.ending:
            cuts.append(len(song))
        song.append(written)
        in_repeat = (in_repeat or written.opens_repeat) and not written.times
        if cuts and sum(_cell_count(each.bar) for each in song) > _CELLS_PER_SONG:
            split = max((at for at in cuts if song[at].bar.section and at > len(song) // 2), default=cuts[-1])
            songs[-1:] = song[:split], song[split:]
            cuts = [at - split for at in cuts if at > split]
    return songs


def _cell_count(bar: ChartBar) -> int:
    meter = _played_as(bar.meter)
    return max(meter.numerator if meter in _COUNTED_IN_CELLS else _CELLS_PER_BAR, meter.beats, len(bar.stretches))


def _played_as(meter: Meter) -> Meter:
    """The metre itself, or else one of the app's that has as many beats, if there is one."""
    alike = Meter(meter.numerator, 8 if meter.compound else 4)
    return alike if str(meter) not in _METERS and str(alike) in _METERS else meter


def _time_signature(meter: Meter) -> str:
    played = str(_played_as(meter))
    return ("T" + played.replace("/", "")[:2]) * (played in _METERS) + f"<{meter}>" * (str(meter) not in _METERS)


def _key(key: Key | None) -> str:
    if key is None:
        return "C"
    return note_name(spell_from(-3 if key.minor else -6, key.tonic)) + "-" * key.minor


def _progression(bars: list[WrittenBar]) -> str:
    text = ""
    for last, written in zip([None, *bars], bars, strict=False):
        bar, before = written.bar, last.bar if last else None
        opening = "{" if written.opens_repeat else "[" if before is None or bar.section else ""
        if last and not last.times:
            text += "]" if opening else "|"
        text += opening or "|" * bool(last and last.times)
        if bar.section:
            numbered = _REHEARSAL_MARKS["Verse"] * bar.section.startswith("Verse ")
            text += _REHEARSAL_MARKS.get(bar.section, f"{numbered}<{bar.section.translate(_HARMLESS)}>")
        if before is None or written.new_meter:
            text += _time_signature(bar.meter)
        if written.opens_ending:
            text += f"N{written.ending[0]}"
        text += f"<{bar.note.translate(_HARMLESS)}>" * bool(bar.note)
        text += f"<{written.times}x>" * (written.times > 2) + _cells(bar, before) + "}" * bool(written.times)
    return text + "Z" * (not bars[-1].times)


def _cells(bar: ChartBar, before: ChartBar | None) -> str:
    """The app has no half beats: a chord takes the nearest free cell. Every bar begins with a chord or a repeat."""
    count = _cell_count(bar)
    if bar.held and not bar.symbols and before and len(before.stretches) == 1 and not bar.section:
        return " x".ljust(count)
    shown = [stretch for at, stretch in enumerate(bar.stretches) if stretch.new or at == 0]
    if bar.pickup and shown[0].chord:
        shown.insert(0, Stretch(Fraction(0), bar.first_beat, None, NO_CHORD, new=True))
    count = max(count, len(shown))
    cells_per_beat = 3 if _played_as(bar.meter) == Meter(9, 8) else 2 if bar.meter.beats == 2 else 1
    cells = [" "] * count
    cell = -1
    for index, stretch in enumerate(shown):
        cell = min(max(int(stretch.beat * cells_per_beat + 0.5), cell + 1), count - len(shown) + index)
        cells[cell] = _chord(stretch, bar.key)
    return "".join(
        this + "," * (this != " " and following != " ")
        for this, following in zip(cells, [*cells[1:], " "], strict=True)
    )


def _chord(stretch: Stretch, key: Key | None) -> str:
    return plain_name(stretch.chord, key, stretch.chord.type.ireal) if stretch.chord else "n"
