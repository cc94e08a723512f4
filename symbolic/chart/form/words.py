"""What timed words say of the roles: a chorus sings its lines again, and a verse has new ones. No model runs."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from chordd.symbolic.chart.form.roles import CHORUS, VERSE
from chordd.symbolic.chart.options import SectionFix
from chordd.symbolic.words.words import Words

_LEAD_S = 1.0  # a line belongs to the section that it has reached by then, since many begin on an upbeat
_FEWEST_LINES = 4  # of a part, over all its passes
_MOSTLY, _HARDLY = 0.7, 0.35  # shares of a part's lines that come in another section too


def with_sung_roles(sections: Sequence[SectionFix], words: Words) -> list[SectionFix]:
    """A Verse or a Chorus that the words belie loses its role, and one that is lacking is named. In order of time."""
    lines = _returning_lines(sections, words)
    shares = {name: sum(own) / len(own) for name, own in lines.items()}
    roles = {each.name: each.role for each in sections}
    if max(shares.values(), default=0) < _MOSTLY:  # as in words that give the chorus only once
        return list(sections)
    for name, share in shares.items():
        if (roles[name] == VERSE and share >= _MOSTLY) or (roles[name] == CHORUS and share <= _HARDLY):
            roles[name] = ""
    for role, (least, most) in (CHORUS, (_MOSTLY, 1.0)), (VERSE, (0.0, _HARDLY)):
        free = [name for name, share in shares.items() if least <= share <= most and not roles[name]]
        if free and role not in roles.values():
            roles[max(free, key=lambda name: len(lines[name]))] = role
    return [each._replace(role=roles[each.name]) for each in sections]


def _returning_lines(sections: Sequence[SectionFix], words: Words) -> dict[str, list[bool]]:
    """For each part that is sung more than once: whether each of its lines comes in another section too."""
    starts_s = [each.time_s for each in sections]
    places = [
        (line.gist, at)
        for line in words.lines
        if line.start_s is not None and (at := bisect_right(starts_s, line.start_s + _LEAD_S) - 1) >= 0
    ]
    homes, passes, lines = defaultdict(set), defaultdict(set), defaultdict(list)
    for gist, at in places:
        homes[gist].add(at)
        passes[sections[at].name].add(at)
    for gist, at in places:
        lines[sections[at].name].append(len(homes[gist]) > 1)
    return {name: own for name, own in lines.items() if len(passes[name]) > 1 and len(own) >= _FEWEST_LINES}
