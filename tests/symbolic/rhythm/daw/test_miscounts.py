import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from chordd.symbolic.rhythm.daw.messages import DawPosition
from chordd.symbolic.rhythm.daw.miscounts import recounted
from chordd.symbolic.rhythm.grid import Meter

METERS = st.sampled_from([Meter.parse(text) for text in ("2/2", "3/2", "6/8", "7/8", "12/16", "2/1", "5/4")])


def truly(quarters, meter):
    bar, notes = divmod(quarters * meter.denominator / 4, meter.numerator)
    return DawPosition(True, int(bar) + 1, notes, meter, 140.0)


def as_ardour_states(quarters, meter, age):
    """Whole quarters are rounded to beats, and the rest is ticks. A report adds the `age` of its cycle."""
    whole, ticks = divmod(quarters, 1)
    more, ticks = divmod(ticks, 4 / meter.denominator)
    bar, beat = divmod(int(whole * meter.denominator / 4 + 0.5) + int(more), meter.numerator)
    return DawPosition(True, bar + 1, beat + ticks + age, meter, 140.0)


def in_quarters(positions):
    return [(each.bar - 1) * each.meter.bar_quarters + each.quarters for each in positions]


@example(meter=Meter(2, 2), start=8.0, step=0.04, ardour=True)  # each quarter turns within a report's age
@given(meter=METERS, start=st.floats(0, 50), step=st.floats(0.04, 0.12), ardour=st.booleans())
def test_a_loop_is_counted_right_whoever_states_it(meter, start, step, ardour):
    quarters = np.tile(np.arange(start, start + 14, step), 2)
    ages = np.random.default_rng(0).uniform(0, 0.02, len(quarters))
    stated = [
        as_ardour_states(q, meter, age) if ardour else truly(q + age, meter)
        for q, age in zip(quarters, ages, strict=True)
    ]
    assert in_quarters(recounted(stated)) == pytest.approx(quarters + ages, abs=1e-6)
