"""From the spectra of a stream to the live decoder's evidence."""

import numpy as np

from chordd.analysis.learned.features import FeatureTracker
from chordd.analysis.learned.network import shipped_network
from chordd.analysis.learned.power_chords import PowerChordHabit
from chordd.analysis.learned.spectrum import HOP_S, SILENT_DB, Spectra
from chordd.analysis.learned.tuning import Tuner
from chordd.symbolic.decoding.evidence import Evidence
from chordd.symbolic.decoding.vocabulary import NO_TRIAD
from chordd.symbolic.neural.layers import Floats

# Chosen on the development sets.
_DOUBT = 7.5  # a step counts by this power of its best chance, so guesses just after an attack count for little
_MURK = 0.9  # and by this power of the recent best chances: a murky mix gets fewer changes
_MURK_FRAMES = 35
_REST_ODDS = 0.02  # on no chord while a chord is shown, so that a breath does not blank the name
_LONGEST_BREATH_FRAMES = 20


class LiveScorer:
    """Follows one stream."""

    def __init__(self, tuner: Tuner | None = None) -> None:
        self.tuner = tuner or Tuner()
        self._network = shipped_network()
        self._features = FeatureTracker()
        self._state: Floats | None = None
        self._rest_frames = 0
        self._clarity = 0.0  # a stream may begin in mid-note, which the network needs a moment to tell from a chord
        self._habit = PowerChordHabit()

    def evidence(self, spectra: Spectra, *, chord_shown: bool) -> Evidence:
        """One step for these further frames: what the last of them says, counting for the time of all."""
        frames, silent = len(spectra.levels_db), spectra.levels_db[-1] <= SILENT_DB
        heard = Evidence.from_outputs(self._network.live(self.hear(spectra)[1][-1:]), np.empty(1, np.float32))
        triads = heard.triads[0]
        self._habit.weigh(triads, frames)
        favourite = triads.argmax()
        self._clarity += (float(triads[favourite]) - self._clarity) * frames / _MURK_FRAMES
        self._rest_frames = self._rest_frames + frames if silent or favourite == NO_TRIAD else 0
        if chord_shown and self._rest_frames <= _LONGEST_BREATH_FRAMES:
            total = 1 - float(triads[NO_TRIAD]) * (1 - _REST_ODDS)
            triads[NO_TRIAD] *= _REST_ODDS
            triads /= total
        elif silent:
            triads[:] = np.arange(NO_TRIAD + 1) == NO_TRIAD
        heard.seconds[0] = frames * HOP_S * float(triads[triads.argmax()]) ** _DOUBT * self._clarity**_MURK
        return heard

    def hear(self, spectra: Spectra) -> tuple[Floats, Floats]:
        """What each root hears in these further frames, and what it then remembers."""
        roots = self._network.roots(self._features.features(self.tuner.in_tune(spectra)))
        past = self._network.onward.run(roots, self._state)
        self._state = past[-1]
        return roots, past
