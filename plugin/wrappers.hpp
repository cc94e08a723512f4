// DPF's wrappers for each format, made to hand on the host's position and controllers as the host gives them.
//
// Its own reckoning is right in x/4 alone: it takes a bar of 7/8 for three quarter notes, counts CLAP's quarters as
// eighths, knows of no change of metre, and divides by zero in a VST3 host's bar of 1/8. So they are compiled
// here with their one call of setTimePosition redirected, and TimePosition's fields then mean:
//
//   frame               the sample in the project
//   bbt.valid           whether the host has said anything for this block
//   bbt.tick            quarter notes from the project's start; in LV2, beats from the bar line
//   bbt.barStartTick    the latest bar line in quarter notes, or NaN
//   bbt.bar             its number from 1, or 0
//   bbt.beat            the frame of the block at which all this holds
//   bbt.beatsPerBar     0 if there is no metre or no position
#pragma once

#include <cmath>

#include "src/DistrhoPluginInternal.hpp"

// DPF prints whatever surprises it in a host, on the audio thread too.
#define d_safe_assert(...) void()
#define d_safe_assert_int(...) void()
#define d_safe_assert_uint(...) void()
#define d_safe_assert_int2(...) void()
#define d_safe_assert_uint2(...) void()
#define d_custom_safe_assert(...) void()

namespace chordd {

inline DISTRHO::TimePosition stated(bool playing, int64_t frame, double beats, double tempo, float upper, float lower) {
    DISTRHO::TimePosition time;
    time.playing = playing;
    time.frame = static_cast<uint64_t>(frame);
    time.bbt.valid = true;
    time.bbt.tick = beats;
    time.bbt.barStartTick = NAN;
    time.bbt.beatsPerMinute = tempo;
    time.bbt.beatsPerBar = upper;
    time.bbt.beatType = lower;
    return time;
}

}  // namespace chordd

#if defined(DISTRHO_PLUGIN_TARGET_VST3)
#include "src/travesty/audio_processor.h"

static DISTRHO::TimePosition hostTime(const v3_process_context& host) {
    const auto has = [&host](uint32_t flag) { return (host.state & flag) != 0; };
    const bool barred = has(V3_PROCESS_CTX_PROJECT_TIME_VALID) && has(V3_PROCESS_CTX_TIME_SIG_VALID);
    auto time = chordd::stated(has(V3_PROCESS_CTX_PLAYING), host.project_time_in_samples, host.project_time_quarters,
                               has(V3_PROCESS_CTX_TEMPO_VALID) ? host.bpm : 0, barred ? host.time_sig_numerator : 0,
                               host.time_sig_denom);
    if (has(V3_PROCESS_CTX_BAR_POSITION_VALID)) time.bbt.barStartTick = host.bar_position_quarters;
    return time;
}

// VST3 carries controllers as parameters, 130 to a channel, and DPF rounds their values down. Ardour also sets them all
// to 0 as it loads a project, which would turn the instrument down and bend it by a tone: no player moves so many at
// once.
static v3_result mendController(int32_t controller, int32_t movedAtOnce, double& value) {
    constexpr int32_t kPerChannel = 130, kBend = 129, kMostAtOnce = 512;
    if (controller < 0 || controller >= 16 * kPerChannel) return V3_OK;
    if (movedAtOnce > kMostAtOnce) return V3_INVALID_ARG;
    value = controller % kPerChannel == kBend ? (std::round(value * 16383) + 0.5) / 16384
                                              : (std::round(value * 127) + 0.5) / 127;
    return V3_OK;
}

#define get_point(queue, index, offset, value)         \
    get_point(queue, index, offset, value) != V3_OK || \
        mendController(rindex - kVst3InternalParameterMidiCC_start, count, *value)
#define setTimePosition(own) setTimePosition(hostTime(*ctx))
#define V3_PROCESS_CTX_TIME_SIG_VALID (1u << 31)  // which no host sets, so that DPF does not divide
#define V3_PROCESS_CTX_NEED_TIME_SIG (V3_PROCESS_CTX_NEED_TIME_SIG | V3_PROCESS_CTX_NEED_BAR_POSITION)

#elif defined(DISTRHO_PLUGIN_TARGET_CLAP)
#include "src/clap/events.h"

static DISTRHO::TimePosition hostTime(const clap_event_transport_t* host, double rate) {
    if (!host) return chordd::stated(false, 0, 0, 0, 0, 0);
    const auto has = [host](uint32_t flag) { return (host->flags & flag) != 0; };
    const bool barred = has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) && has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE);
    const double beats = static_cast<double>(host->song_pos_beats) / CLAP_BEATTIME_FACTOR;
    const double tempo = has(CLAP_TRANSPORT_HAS_TEMPO) ? host->tempo : 0;
    const double seconds = has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE) || tempo <= 0
                               ? static_cast<double>(host->song_pos_seconds) / CLAP_SECTIME_FACTOR
                               : beats * 60 / tempo;
    auto time = chordd::stated(has(CLAP_TRANSPORT_IS_PLAYING), std::llround(seconds * rate), beats, tempo,
                               barred ? host->tsig_num : 0, host->tsig_denom);
    time.bbt.barStartTick = static_cast<double>(host->bar_start) / CLAP_BEATTIME_FACTOR;
    time.bbt.bar = host->bar_number + 1;
    return time;
}

#define setTimePosition(own) setTimePosition(hostTime(process->transport, fPlugin.getSampleRate()))

#elif defined(DISTRHO_PLUGIN_TARGET_LV2)
#include "src/lv2/atom.h"

// DPF calls twice: with the host's `event` in scope, and after each block with a guess of its own. That call finds
// this.
static const LV2_Atom_Event* const event = nullptr;

template <class Position>
static DISTRHO::TimePosition hostTime(const Position& host, const LV2_Atom_Event* told) {
    if (!told) return {};
    auto time = chordd::stated(host.speed > 0, host.frame, host.barBeat, host.beatsPerMinute,
                               host.bar >= 0 && host.barBeat >= 0 ? host.beatsPerBar : 0, host.beatUnit);
    time.bbt.bar = static_cast<int32_t>(host.bar + 1);
    time.bbt.beat = static_cast<int32_t>(told->time.frames);
    return time;
}

#define setTimePosition(own) setTimePosition(hostTime(fLastPositionData, event))
#define lv2_descriptor dpf_descriptor  // lv2_position.hpp has ours
#endif

#include "DistrhoPluginMain.cpp"
