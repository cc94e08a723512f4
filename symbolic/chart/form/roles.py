"""What a song's parts are called. A part has a role only where that is nearly sure, and otherwise just its letter."""

from collections.abc import Sequence

import numpy as np

from chordd.symbolic.chart.form.network import ROLES, FormNetwork, Marks
from chordd.symbolic.chart.form.passages import Section
from chordd.symbolic.neural.layers import Floats

NAMES = VERSE, PRE_CHORUS, CHORUS, BRIDGE, SOLO = "Verse", "Pre-chorus", "Chorus", "Bridge", "Solo"
PART_CUES = 4 * (ROLES + len(NAMES)) + 7

# Above these chances a name is right four times in five, on hits that the networks have not heard. No chance makes a
# solo that sure, for the labellers call much the same thing an interlude.
_SURE = {VERSE: 0.75, PRE_CHORUS: 0.85, CHORUS: 0.75, BRIDGE: 0.85}


def with_roles(sections: Sequence[Section], marks: Marks, network: FormNetwork) -> list[Section]:
    """No two parts get the same role, or their passes could not be told apart on the page."""
    parts, cues = part_cues(sections, marks)
    chances = dict(zip(NAMES, network.names(cues).T, strict=False))
    roles = {parts[chances[name].argmax()]: name for name, sure in _SURE.items() if chances[name].max() > sure}
    return [section._replace(role=roles.get(section.part, "")) for section in sections]


def part_cues(sections: Sequence[Section], marks: Marks) -> tuple[list[int | str], Floats]:
    """The lettered parts in order, and for each what its bars and its neighbours seem to be, and where it comes."""
    parts = list(dict.fromkeys(each.part for each in sections if isinstance(each.part, int)))
    seeming = np.array([marks.roles[each.bars].mean(axis=0) for each in sections])
    around = np.pad(seeming, ((1, 1), (0, 0)))
    starts, lengths = np.array([(each.bars.start, len(each.bars)) for each in sections]).T / len(marks.roles)
    passes = [np.flatnonzero([each.part == part for each in sections]) for part in parts]
    own = np.array([np.average(seeming[at], axis=0, weights=lengths[at]) for at in passes])
    rows = [
        (
            *own[index],
            *np.delete(own, index, axis=0).max(axis=0, initial=0),
            *around[at].mean(axis=0),
            *around[at + 2].mean(axis=0),
            *(len(at) == 1, np.log(len(at)), starts[at[0]], starts[at[-1]], lengths[at].sum()),
            *(np.log(lengths[at].mean() / np.median(lengths)), np.log(len(parts) / 4)),
        )
        for index, at in enumerate(passes)
    ]
    return [*parts], np.array(rows, np.float32)
