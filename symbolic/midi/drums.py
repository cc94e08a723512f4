"""The keys of a General MIDI kit, and which channels play one: the tenth, and those that GS, XG or GM2 has set so."""

from chordd.symbolic.midi.events import CONTROL_CHANGE, is_module_reset

KICKS = (35, 36)
SNARES = (37, 38, 39, 40)  # with the side stick and the clap
TOMS = (41, 43, 45, 47, 48, 50)
CLOSED_HATS = (42, 54, 69, 70, 82)  # with the tambourine and the shakers
OPEN_HATS = (44, 46)  # and the pedalled one
RIDES = (51, 53, 59)
CRASHES = (49, 52, 55, 57)
TIMEKEEPERS = (42, 44, 46, 51)  # the hi-hats and the first ride

TENTH = 9
_ROLAND = 0x41
_BANK_MSB = 0
_DRUM_BANKS = (120, 126, 127)  # GM2 rhythm, XG effects kit, XG drum kit
_GM2_MELODY_BANK = 121
_GS_MT32_BANKS = (126, 127)  # on a GS module these hold pitched sounds
_GS_PART_CHANNELS = (9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15)


class DrumParts:
    """`channels` count from 0."""

    def __init__(self, *, tenth_is_pitched: bool = False) -> None:
        self._usual = frozenset(() if tenth_is_pitched else (TENTH,))
        self._reset(gs=False)

    def feed(self, data: bytes) -> None:
        match tuple(data[:10]):
            case (status, number, bank) if status & 0xF0 == CONTROL_CHANGE and number == _BANK_MSB:
                self._select_bank(status & 0x0F, bank)
            case (0xF0, 0x41, _, 0x42, 0x12, 0x40, block, 0x15, drum_map, *_) if block >> 4 == 1:
                self._set_part(_GS_PART_CHANNELS[block & 0x0F], drum=drum_map > 0)
            case (0xF0, 0x43, _, 0x4C, 0x08, part, 0x07, mode, *_) if part < 16:
                self._set_part(part, drum=mode > 0)
            case (0xF0, maker, *_) if is_module_reset(data):
                self._reset(gs=maker == _ROLAND)

    def _reset(self, *, gs: bool) -> None:
        self._gs = gs
        self._parts = set(self._usual)
        self.channels = set(self._usual)

    def _set_part(self, channel: int, *, drum: bool) -> None:
        for channels in (self._parts, self.channels):
            (channels.add if drum else channels.discard)(channel)

    def _select_bank(self, channel: int, bank: int) -> None:
        if bank in _DRUM_BANKS and not (self._gs and bank in _GS_MT32_BANKS):
            self.channels.add(channel)
        elif bank == _GM2_MELODY_BANK or channel not in self._parts:
            self.channels.discard(channel)
