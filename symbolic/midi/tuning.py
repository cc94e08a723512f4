"""What moves a key's pitch, and which channels are one instrument: registered parameters, the wheel and MPE zones.

Channels count from 0. Sources: the MIDI 1.0 Detailed Specification, and MIDI Polyphonic Expression 1.0.
"""

from dataclasses import dataclass, field

from chordd.symbolic.midi.events import CONTROL_CHANGE, PITCH_BEND, RESET_CONTROLLERS, SYSEX, is_module_reset

_ENTRY, _ENTRY_FINE, _NRPN_FINE, _NRPN, _RPN_FINE, _RPN = 6, 38, 98, 99, 100, 101
TUNING_CONTROLS = frozenset((_ENTRY, _ENTRY_FINE, _NRPN_FINE, _NRPN, _RPN_FINE, _RPN, RESET_CONTROLLERS))

_BEND_RANGE, _FINE_TUNING, _COARSE_TUNING, _MPE_ZONE, _NONE = 0, 1, 2, 6, 127
_USUAL_RANGE, _MPE_MEMBER_RANGE = 2.0, 48.0  # semitones
_LOWER_MASTER, _UPPER_MASTER = 0, 15
_CENTRE, _WHEEL_CENTRE = 64, 8192


@dataclass(slots=True)
class _Channel:
    parameter: list[int] = field(default_factory=lambda: [_NONE, _NONE])  # which one the next entry sets
    bend_range: float = _USUAL_RANGE
    wheel: int = _WHEEL_CENTRE
    coarse: int = _CENTRE
    fine: int = _CENTRE

    @property
    def bend(self) -> float:
        return (self.wheel - _WHEEL_CENTRE) / _WHEEL_CENTRE * self.bend_range


class Tuning:
    def __init__(self) -> None:
        self._reset()

    def feed(self, data: bytes) -> None:
        kind, number = data[0] & 0xF0, data[0] & 0x0F
        if kind == PITCH_BEND and len(data) == 3:
            self._channels[number].wheel = (data[2] & 0x7F) << 7 | data[1] & 0x7F
        elif kind == CONTROL_CHANGE and len(data) == 3 and data[1] in TUNING_CONTROLS:
            self._control(number, data[1], data[2] & 0x7F)
        elif is_module_reset(data):
            self._reset()
        elif len(data) == 8 and data[:2] == b"\xf0\x7f" and data[3:5] == b"\x04\x04":
            self._master_coarse = data[6] & 0x7F
            self._retune()

    def bend(self, channel: int) -> float:
        """In semitones. A zone's master bends all its members."""
        part = self.parts[channel]
        return self._channels[channel].bend + (self._channels[part].bend if part != channel else 0.0)

    def members(self, channel: int) -> list[int]:
        """The channels that a pedal or the wheel on this one acts on."""
        return [each for each, part in enumerate(self.parts) if channel in (each, part)]

    def messages(self) -> list[bytes]:
        """Messages that bring a fresh instrument to this state."""
        found = [bytes((SYSEX, 0x7F, 0x7F, 4, 4, 0, self._master_coarse, 0xF7))] * (self._master_coarse != _CENTRE)
        for master in (_LOWER_MASTER, _UPPER_MASTER):
            if members := len(self.members(master)) - 1:
                found += _entry(master, _MPE_ZONE, members)
        for number, channel in enumerate(self._channels):
            if channel != _Channel() or self.parts[number] != number:
                found += _entry(number, _BEND_RANGE, int(channel.bend_range), round(channel.bend_range % 1 * 100))
                found += _entry(number, _FINE_TUNING, channel.fine) + _entry(number, _COARSE_TUNING, channel.coarse)
                found += _controls(number, (_RPN, channel.parameter[0]), (_RPN_FINE, channel.parameter[1]))
                found.append(bytes((PITCH_BEND | number, channel.wheel & 0x7F, channel.wheel >> 7)))
        return found

    def _reset(self) -> None:
        self._channels = [_Channel() for _ in range(16)]
        self._master_coarse = _CENTRE
        self.parts = list(range(16))  # by channel: its zone's master, or itself
        self.transpositions = [0] * 16  # by channel, in semitones

    def _control(self, number: int, control: int, value: int) -> None:
        channel = self._channels[number]
        if control in (_RPN, _RPN_FINE):
            channel.parameter[control == _RPN_FINE] = value
        elif control not in (_ENTRY, _ENTRY_FINE):
            channel.parameter = [_NONE, _NONE]
            channel.wheel = _WHEEL_CENTRE if control == RESET_CONTROLLERS else channel.wheel
        elif channel.parameter == [0, _BEND_RANGE]:
            bend_range = value if control == _ENTRY else int(channel.bend_range) + min(value, 99) / 100
            part = self.parts[number]
            for each in set(self.members(part)) - {part} if part != number else {number}:  # members share one range
                self._channels[each].bend_range = bend_range
        elif control == _ENTRY and channel.parameter[0] == 0:
            self._enter(number, channel.parameter[1], value)

    def _enter(self, number: int, parameter: int, value: int) -> None:
        if parameter == _FINE_TUNING:
            self._channels[number].fine = value
        elif parameter == _COARSE_TUNING:
            self._channels[number].coarse = value
        elif parameter == _MPE_ZONE and number in (_LOWER_MASTER, _UPPER_MASTER):
            self._make_zone(number, min(value, 15))
        self._retune()

    def _make_zone(self, master: int, count: int) -> None:
        """A new zone takes its channels from the other one. Switching a zone off takes none, not even its master."""
        members = range(1, 1 + count) if master == _LOWER_MASTER else range(15 - count, 15)
        for each, part in enumerate(self.parts):
            if each in members:
                self.parts[each], self._channels[each].bend_range = master, _MPE_MEMBER_RANGE
            elif part == master or (count and each == master):
                self.parts[each], self._channels[each].bend_range = each, _USUAL_RANGE

    def _retune(self) -> None:
        """Fine tuning counts only where it comes to most of a semitone."""
        own = [each.coarse - _CENTRE + int((each.fine - _CENTRE) / 48) for each in self._channels]
        self.transpositions = [
            self._master_coarse - _CENTRE + (own[each] or own[part]) for each, part in enumerate(self.parts)
        ]


def _entry(channel: int, parameter: int, value: int, fine: int = 0) -> list[bytes]:
    return _controls(channel, (_RPN, 0), (_RPN_FINE, parameter), (_ENTRY, value), (_ENTRY_FINE, fine))


def _controls(channel: int, *settings: tuple[int, int]) -> list[bytes]:
    return [bytes((CONTROL_CHANGE | channel, *setting)) for setting in settings]
