from itertools import pairwise

import pytest
from selenium.webdriver import Keys

from tests.daemon.web.browser import find, page_url, press, shown, wait_to_see
from tests.rig.songs import command, midi_song, sound_song
from tests.rig.waiting import PATIENCE_S, wait_for

# Notes down whatever the page hands to the sound card: when, and its pitch or its length.
LISTEN = """window.sounds = [];
for (const kind of [OscillatorNode, AudioBufferSourceNode]) {
  const start = kind.prototype.start;
  kind.prototype.start = function (time) {
    sounds.push([time, this.type ?? "recording", this.frequency?.value ?? this.buffer.duration]);
    start.call(this, time);
  };
}"""


def practise(browser, *choices):
    browser.execute_script(LISTEN)
    find(browser, "#practice summary").click()
    for name in choices:
        find(browser, f"#practice [name={name}]").click()


def sounds(browser, kind, count):
    def heard():
        return [(time_s, value) for time_s, own, value in browser.execute_script("return sounds") if own == kind]

    wait_for(lambda: len(heard()) >= count, f"{count} sounds", 3 * PATIENCE_S)
    return heard()[:count]


def test_slower_with_a_count_in_a_click_and_in_the_new_key(browser, page, tmp_path):
    number = page.bring(tmp_path / "Slow.mid", "C Am F G")
    assert command("fix", number, "--transpose", "2", "--capo", "5") == 0
    page.show(browser, number)
    practise(browser, "countIn", "click", "transposed")
    find(browser, "#practice [name=speed]").send_keys(Keys.LEFT * 4)
    assert shown(browser, "#practice summary, #practice output") == "Practice · 80 % 80 % · 96 bpm"
    find(browser, "#play").click()
    clicks = sounds(browser, "sine", 8)
    assert [pitch_hz > 1500 for _, pitch_hz in clicks] == [True, False, False, False] * 2
    waits_s = [second[0] - first[0] for first, second in pairwise(clicks)]
    assert waits_s[:3] + waits_s[4:] == pytest.approx([60 / 96] * 6, abs=0.001)  # a slow machine may delay a bar
    (bass_s, bass_hz), *_ = sounds(browser, "custom", 1)
    assert (bass_s, bass_hz) == pytest.approx((clicks[4][0], 146.83), abs=0.01)


def test_a_recording_is_stretched(browser, page, tmp_path):
    number = page.show(browser, page.bring(sound_song(tmp_path / "Band.wav")))
    practise(browser)
    find(browser, "#practice [name=speed]").send_keys(Keys.HOME)
    find(browser, "#play").click()
    start_s, *_, end_s = page.sheet(number)["bars"][0]["times"]
    assert sounds(browser, "recording", 1)[0][1] == pytest.approx(2 * (end_s - start_s), abs=0.05)


def test_bars_are_marked_by_what_the_daemon_hears(browser, start_daemon, start_player, tmp_path):
    assert command("import", midi_song(tmp_path / "Marks.mid", "C G C")) == 0
    browser.get(f"{page_url(start_daemon('--web', '0'))}/#session-1")
    find(browser, "#sheet .chosen:focus")
    start_player().press(48, 60, 64, 67, 71)
    wait_to_see(browser, "#now", "Cmaj7")
    practise(browser, "marking")
    browser.execute_script("document.activeElement.blur()")
    press(browser, " ")
    wait_for(lambda: "2 of 3 bars right" in shown(browser, "#practice"), "the score", 3 * PATIENCE_S)
    assert [shown(browser, f"#sheet .{mark} .number") for mark in ("right", "missed")] == ["1 3", "2"]
