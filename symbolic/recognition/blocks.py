"""Which gestures are block chords, whether the player is playing such chords alone, and which are new chords."""

from math import inf

from chordd.symbolic.midi.keyboard import Voice
from chordd.symbolic.recognition.gesture import MOST_NOTES, TOGETHER_S

# The playing is chordal while a count of block chords is full. Any other gesture takes from it.
_FULL_COUNT, _LOST_PER_OTHER = 12, 3
_FIGURE_S = 1.3  # strokes closer than this may be one figure: a beat at 46 a minute
_HANDS_APART = 5  # semitones


class Blocks:
    def __init__(self) -> None:
        self._last: tuple[Voice, ...] = ()  # gestures, each with any notes that came just too late for it
        self._before_last: tuple[Voice, ...] = ()
        self._last_s = -inf
        self.in_figure = False  # the last gesture only went on with the chord before it
        self.start_afresh()

    def start_afresh(self) -> None:
        self._count = self._plain_count = _FULL_COUNT
        self._whole: set[int] = set()  # the last block that was a chord of its own
        self.chordal = True
        self.plain = True  # every gesture of late was a whole chord, with no upstrokes and no bass figure among them

    def continues(self, voice: Voice) -> bool:
        """Whether this note belongs to the last gesture, which was closed too soon."""
        if not 0 < len(self._last) < MOST_NOTES or voice.onset_s - self._last[-1].onset_s > TOGETHER_S:
            return False
        return all(each.down for each in self._last)

    def hear(self, struck: tuple[Voice, ...], older: tuple[Voice, ...]) -> tuple[int, ...]:
        """The pitches of the block chord that this gesture makes, or nothing."""
        if self.continues(struck[0]):
            self._last, older = (*self._last, *struck), tuple(voice for voice in older if voice not in self._last)
        else:
            self._before_last, self._last = self._last, struck
        block = _block(self._last, older, self._before_last) if len(self._last) > 1 else ()
        self.in_figure = bool(block) and self._goes_on(set(block), struck[0].onset_s - self._last_s < _FIGURE_S)
        self._last_s = struck[0].onset_s
        if block or self._count or self._plain_count:
            self._count = _counted(self._count, bool(block))
            self._plain_count = _counted(self._plain_count, bool(block) and not self.in_figure)
            self.chordal, self.plain = self._count == _FULL_COUNT, self._plain_count == _FULL_COUNT
        return block

    def _goes_on(self, pitches: set[int], soon: bool) -> bool:
        """Whether a block strikes part of the last chord again, or that chord over the next note of a bass figure."""
        whole = self._whole
        if (
            soon
            and whole
            and pitches != whole
            and pitches - {min(pitches)} <= whole
            and (pitches < whole or min(whole) not in pitches)
        ):
            return True
        self._whole = pitches
        return False


def _counted(count: int, counts: bool) -> int:
    return min(count + 1, _FULL_COUNT) if counts else max(count - _LOST_PER_OTHER, 0)


def _block(struck: tuple[Voice, ...], older: tuple[Voice, ...], before: tuple[Voice, ...]) -> tuple[int, ...]:
    pitches = tuple([voice.pitch for voice in struck])
    classes = len({pitch % 12 for pitch in pitches})
    if not older or classes < 3:
        return pitches if classes >= 2 and not older else ()
    # The only other notes allowed are the chord before, under a late pedal or late fingers, and a held bass.
    bass = min(older, key=lambda voice: voice.pitch)
    held_bass = bass.pitch < min(pitches) and _meant(bass, pitches, older, before)
    parts = {voice.part for voice in struck}
    others = (voice for voice in older if not held_bass or voice.pitch % 12 != bass.pitch % 12)
    if not all(voice in before and voice.part in parts for voice in others):
        return ()
    return (bass.pitch, *pitches) if held_bass else pitches


def _meant(bass: Voice, pitches: tuple[int, ...], older: tuple[Voice, ...], before: tuple[Voice, ...]) -> bool:
    """Whether an older low note is the bass of the pitches now struck, and not just slow to stop."""
    if bass not in before or len(before) < 3 or set(pitches) <= {voice.pitch for voice in before}:
        return True
    return bass.down and bass.pitch < min(pitches) - _HANDS_APART and sum(voice.down for voice in older) < 3
