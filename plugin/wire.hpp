// What the plug-in tells the daemon. daemon/inputs/plugin/wire.py reads it, and says what each field means.
#pragma once

#include <cstdint>

namespace chordd {

constexpr char kGreeting[] = "chordd plug-in 1";
constexpr uint32_t kLongestBlock = 8192;  // frames; a host's longer block is told in parts

enum Flag : uint16_t { kPlaying = 1, kFresh = 2, kLost = 4, kBarAndBeat = 8, kMuted = 16 };

// Its events follow, and then its sound, one channel after the other.
struct Block {
    uint64_t frame;
    int64_t projectFrame;
    double rate, beats, barLine, tempo;
    float numerator, denominator;
    int32_t bar;
    int32_t age;
    uint32_t frames;
    uint16_t flags;
    uint16_t channels;
    uint32_t events;
    uint32_t eventBytes;
};
static_assert(sizeof(Block) == 80, "a block has no padding");

// The bytes of its MIDI message follow.
struct Event {
    uint16_t offset, size;
};

}  // namespace chordd
