"""Cost follows the music and not the numbers in a file, and past a limit the file is refused."""

import contextlib
import random
import re
from pathlib import Path

import pytest

from chordd.symbolic import ChorddError, limits
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.midi.smf import parse_midi
from chordd.symbolic.recognition.files import midi_file_take
from tests.rig.bounds import bounded
from tests.symbolic.midi.test_smf import END, MENDED, UNUSUAL, C, F, chords, smf, track

LONGEST_WAIT = "ff ff ff 7f ff 01 00 "  # 268 million ticks, and an empty text
HALF_HOUR = "95 fc 40 ff 01 00 "  # 360,000 ticks
EXTREMES = ["00", "7f", "80", "ff", "ffffff7f", "00ff5103000001", "00ff5103ffffff", "00ff580401061808"]
EXTREMES += ["00ff5804ff001808", "00f0ffffff7f", "4d54726bffffffff", "4d54726b00000000", "00b0407f", "8fff7f903c7f"]


def mutated(chance):
    data = bytearray(chance.choice([*UNUSUAL.values(), *MENDED.values()]))
    if chance.random() < 0.3:
        data[12:14] = chance.choice([0, 1, 0x7FFF, 0x8000, 0xE200, 0xFFFF]).to_bytes(2)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        insertion = chance.choice(
            [bytes.fromhex(chance.choice(EXTREMES)), chance.randbytes(2), data[at : at + 12] * chance.randrange(20)]
        )
        data[at : at + chance.randrange(3)] = insertion
    return bytes(data)


@pytest.mark.parametrize("seed", range(3))
def test_the_reader_costs_no_more_than_its_bytes(seed):
    chance, read = random.Random(seed), 0
    for _ in range(300):
        data = mutated(chance)
        with bounded(data, memory_bytes=100_000 + 400 * len(data)), contextlib.suppress(ChorddError):
            file = parse_midi(data)
            assert all(0 <= event.time_s <= file.end_s <= 3600 * limits.MIDI_HOURS for event in file.events)
            assert all(max(data[1:]) < 128 for _, data in file.events if data[0] < 0xF0)
            read += 1
    assert read > 200


def chart(data, folder):
    (folder / "song.mid").write_bytes(data)
    return make_chart(midi_file_take(folder / "song.mid"))


def test_a_chart_of_a_few_bytes_costs_little_whatever_they_say(tmp_path):
    chance = random.Random(1)
    chart(UNUSUAL["type 0"], tmp_path)  # imports and weights are no part of the cost
    for _ in range(60):
        data = mutated(chance)
        with bounded(data, memory_bytes=50_000_000), contextlib.suppress(ChorddError):
            assert chart(data, tmp_path).bars


@pytest.mark.parametrize(
    "data",
    [
        smf(track("00 ff 51 03 00 00 01" + (C + F).replace("81 48", "bd 84 40") * 4 + END), division=1),
        smf(track(C + F + HALF_HOUR * 46 + C + F + END)),
        smf(track(C.replace("81 48", "00 ff 01 00" + HALF_HOUR * 80 + "00") + F + END)),
    ],
    ids=["a beat a microsecond", "23 hours between two pieces", "a chord held for 40 hours"],
)
def test_tiny_beats_and_long_waits_give_a_short_chart(data, tmp_path):
    with bounded("the chart", memory_bytes=100_000_000):
        assert len(chart(data, tmp_path).bars) < 20


def test_music_that_runs_past_the_hours_is_refused_and_a_stray_end_is_left_out():
    with pytest.raises(ChorddError, match="over the limit of 48 hours; export a part"):
        parse_midi(smf(track((C + HALF_HOUR) * 98 + END)))
    stray = smf(track(C + F + LONGEST_WAIT + C + END))
    assert chords(stray) == [(0, 1, "C"), (1, 2, "F")]
    assert "beyond the limit of 48 hours was left out" in parse_midi(stray).warnings[0]


@pytest.mark.parametrize(("limit", "enough"), [("MIDI_NOTES", 12), ("MIDI_MESSAGES", 26), ("MIDI_TRACKS", 2)])
def test_counts_run_over_all_tracks(monkeypatch, limit, enough):
    data = smf(track(C + F + END), track(C + F + END))
    monkeypatch.setattr(limits, limit, enough)
    assert len(parse_midi(data).events) == 24
    monkeypatch.setattr(limits, limit, enough - 1)
    with pytest.raises(ChorddError, match=f"over the limit of {enough - 1} {limit[5:].lower()}; export a part"):
        parse_midi(data)


def test_the_manual_states_each_limit():
    table = (Path(__file__).parents[3] / "docs/reference/limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.endswith("_BYTES"):
            assert f"| {value // 10**9} GB |" in table or f"| {value // 10**6} MB |" in table, name
        elif name.isupper():
            assert re.search(rf"\| {value:,}( hours)? \|", table), name
