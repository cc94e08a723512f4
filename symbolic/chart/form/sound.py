"""The sections of a recording, heard in its chords, its chroma, its timbre and loudness, and its voice."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.chart.form.cues import PLACES, Cues, harmony_cues, place_traits
from chordd.symbolic.chart.form.network import FormNetwork, Marks
from chordd.symbolic.chart.form.passages import FOR_SOUND, INTRO, Section, passages_of, sections_from
from chordd.symbolic.chart.form.roles import with_roles
from chordd.symbolic.neural.layers import ROTATIONS, Floats
from chordd.symbolic.outline import Outline, means_between
from chordd.symbolic.reading import Reading
from chordd.symbolic.rhythm.grid import Bar

SOUND_TRAITS = 42
LEAST_GLIDE = 0.02  # is added before the logarithm is taken

_SLOTS = 2 * PLACES  # in a bar
_DEEPEST_DB = 15.0  # under a band's usual level; a break or a fade counts as no deeper
_QUIET_DB = 15.0  # under the usual level of the bars with chords
_LONG_BAR_S = 3.2  # longer bars are heard in halves, for the hits have few of them
_AS_SUNG = 0.9  # of the glide of a sung part
_SUNG_GLIDE = 0.065  # a quarter of a song's bars have more; few bars of guitars, keys or strings do


def heard_sections(reading: Reading, timed: Sequence[Bar], network: FormNetwork) -> list[Section]:
    """Of these bars of a reading with an outline. Only a song has roles, so somebody must seem to sing."""
    assert reading.outline
    slow = np.median([bar.end_s - bar.start_s for bar in timed]) > _LONG_BAR_S
    heard = [half for bar in timed for half in _halves(bar)] if slow else timed
    sections, marks = lettered(sound_cues(reading, heard), network)
    glide = means_between(reading.outline.glide, reading.outline.rate_hz, _times_s(heard, 1))
    if np.quantile(glide, 0.75) > _SUNG_GLIDE:
        sections = _without_sung_intro(with_roles(sections, marks, network), glide)
    if slow:
        sections = [each._replace(bars=range(each.bars.start // 2, each.bars.stop // 2)) for each in sections]
    return [each for each in sections if each.bars]


def _halves(bar: Bar) -> tuple[Bar, Bar]:
    """Only their start and end count."""
    middle_s = (bar.start_s + bar.end_s) / 2
    return replace(bar, end_s=middle_s), replace(bar, beats_s=(middle_s,) * len(bar.beats_s))


def _without_sung_intro(sections: list[Section], glide: Floats) -> list[Section]:
    """A sung opening is the first half of the part after it, if they add up to the length that this has later."""
    if len(sections) > 2 and sections[0].part == INTRO:
        intro, first, *later = sections
        lengths = [len(each.bars) for each in later if each.part == first.part]
        if first.bars.stop in lengths and glide[intro.bars].mean() > _AS_SUNG * glide[first.bars].mean():
            return [first._replace(bars=range(first.bars.stop)), *later]
    return sections


def lettered(cues: Cues, network: FormNetwork) -> tuple[list[Section], Marks]:
    marks = network.marks(cues)
    passages = passages_of(marks, FOR_SOUND)
    return sections_from(passages, marks, network.kinship(cues, marks, passages), FOR_SOUND), marks


def are_loud(outline: Outline, timed: Sequence[Bar], have_chords: Sequence[bool]) -> list[bool]:
    """For each bar, whether it is about as loud as those with chords."""
    levels_db = means_between(outline.bands_db.max(axis=1), outline.rate_hz, _times_s(timed, 1))
    return list(levels_db > np.median(levels_db[have_chords] if any(have_chords) else np.inf) - _QUIET_DB)


def sound_cues(reading: Reading, timed: Sequence[Bar]) -> Cues:
    """After the chords, the views are the treble, that without the chords' tones, the bass, the treble in its key,
    and the timbre.
    """
    outline, count, times_s = reading.outline, len(timed), _times_s(timed, _SLOTS)
    assert outline
    starts_s = [span.start_s for span in reading.chords]
    spans = [reading.chords[at] for at in (np.searchsorted(starts_s, times_s[1::2], side="right") - 1).clip(0)]
    keys = [span.key for span in spans[PLACES // 2 :: PLACES]]
    chord_views, chord_traits = harmony_cues([span.chord for span in spans], keys)

    bass, treble = np.split(means_between(outline.chroma, outline.rate_hz, times_s).reshape(count, _SLOTS, 24), 2, 2)
    tune = treble * (1 - chord_views[1][..., :12].repeat(2, axis=1))
    tonics = ROTATIONS[[7 * key.signature % 12 if key else 0 for key in keys]]
    in_key = np.take_along_axis(treble, tonics[:, None], axis=2)
    bands_db = means_between(outline.bands_db, outline.rate_hz, times_s[::_SLOTS])
    bands_db = (bands_db - np.median(bands_db, axis=0)).clip(-_DEEPEST_DB)
    glide = np.log(means_between(outline.glide, outline.rate_hz, times_s[::_SLOTS]) + LEAST_GLIDE)
    moves = abs(np.diff(treble, axis=1)).sum(axis=2)
    traits = (
        *chord_traits,
        *(_standard(half.sum(axis=(1, 2))) for each in (bass, treble, tune) for half in np.split(each, 2, axis=1)),
        *(_standard(half.sum(axis=1)) for half in np.array_split(moves, 2, axis=1)),
        *(_standard(each.max(axis=2).mean(axis=1)) for each in (bass, treble)),
        bands_db.mean(axis=1) / 4,
        (bands_db[:, 7:].mean(axis=1) - bands_db[:, :5].mean(axis=1)) / 6,
        *(_novelty(bands_db, bars) for bars in (1, 2, 4)),
        4 * (glide - np.median(glide)),
        4 * (glide - np.quantile(glide, 0.15)),
        *place_traits(timed),
        *(np.cos(np.linspace(0, half_turns * np.pi, count)) for half_turns in (1, 2, 3)),
        np.full(count, np.log(count / 100)),
        np.array([span.confidence for span in spans]).reshape(count, -1).mean(axis=1),
    )
    views = (view - view.mean(axis=0) for view in (treble, tune, bass, in_key, bands_db))
    return Cues.of((*chord_views, *views), traits)


def _times_s(timed: Sequence[Bar], slots: int) -> NDArray[np.float64]:
    """The edges of so many equal slots in each bar."""
    lines_s = [*(bar.start_s for bar in timed), timed[-1].end_s]
    return np.asarray(np.interp(np.arange(slots * len(timed) + 1) / slots, np.arange(len(lines_s)), lines_s))


def _standard(values: NDArray[np.floating]) -> NDArray[np.floating]:
    return np.asarray((values - np.median(values)) / (values.std() + 0.05 * values.mean() + 1e-3)).clip(-3, 3)


def _novelty(bands_db: Floats, bars: int) -> NDArray[np.floating]:
    """How far so many bars after each bar line differ from as many before it, against the usual."""
    sums = np.cumsum(np.pad(bands_db, ((bars + 1, bars - 1), (0, 0)), "edge"), axis=0)
    change_db = abs(sums[2 * bars :] - 2 * sums[bars:-bars] + sums[: -2 * bars]).mean(axis=1) / bars + 0.3
    return np.asarray(np.log(change_db / np.median(change_db)))
