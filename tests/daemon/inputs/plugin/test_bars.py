from math import nan

import pytest

from chordd.daemon.inputs.plugin.bars import BarCounter
from chordd.daemon.inputs.plugin.wire import Flag
from tests.rig.plugin_blocks import block


def place(counter, quarters, meter="4/4", *, played_into=False, **fields):
    upper, lower = map(float, meter.split("/"))
    found = counter.position(
        block(beats=quarters, numerator=upper, denominator=lower, **fields), played_into=played_into
    )
    return found and (found.bar, round(found.notes, 3))


def test_bars_are_counted_through_changes_of_metre_and_known_after_a_jump_back():
    counter = BarCounter()
    assert place(counter, 7.9) == (2, 3.9)
    assert place(counter, 8.01, "7/8", played_into=True) == (3, 0.02)
    assert place(counter, 15.0, "2/2", played_into=True) == (5, 0)
    assert place(counter, 4) == (2, 0)
    assert place(counter, 12, "7/8") == (4, 1)
    assert place(counter, 21, "2/2") == (6, 1)


def test_a_metre_that_the_user_changes_holds_from_the_start():
    counter = BarCounter()
    assert place(counter, 24) == (7, 0)
    assert place(counter, 24, "3/4") == (9, 0)


@pytest.mark.parametrize(
    ("quarters", "meter", "stated", "expected"),
    [
        (11.5, "3/4", {"bar_line": 11.0}, (5, 0.5)),  # the bars before it were others
        (19.0, "6/4", {"bar_line": 16.0}, (4, 1)),  # Ardour's, which is no bar line
        (11.5, "3/4", {"bar_line": 11.0, "bar": 4}, (4, 0.5)),
        (11.5, "3/4", {"bar_line": 0.0, "bar": 1}, (4, 2.5)),  # left empty
        (2.0, "3/4", {"bar": 7, "age": 48000, "flags": Flag.BAR_AND_BEAT}, (8, 1)),  # an LV2 host that tells it once
        (-2.0, "4/4", {}, None),
        (nan, "4/4", {}, None),
        (2.0, "0/4", {}, None),
    ],
)
def test_what_a_host_states_is_taken_if_it_can_be_true(quarters, meter, stated, expected):
    assert place(BarCounter(), quarters, meter, **stated) == expected
