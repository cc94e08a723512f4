// chordd on a track: it passes notes and sound on untouched, and tells the daemon of them. All thinking is the
// daemon's. `run` and `tell` are on the audio thread, where there is no lock, no allocation and no system call.

#include <memory>

#include "courier.hpp"
#include "wrappers.hpp"

START_NAMESPACE_DISTRHO

using namespace chordd;

enum Control { kDaemon, kRoot, kType, kBass, kHears, kControls };
enum Hearing { kEither, kNotes, kSound };

constexpr uint32_t kInputs = DISTRHO_PLUGIN_NUM_INPUTS;
constexpr const char* kStates[] = {"not running", "listening", "install the plug-in again"};
constexpr const char* kHearings[] = {"notes, or else sound", "notes", "sound"};
constexpr size_t kSparedBytes = 2 << 20;  // of the ring, from sound: minutes of notes and positions
constexpr size_t kRingBytes = kInputs ? 16 << 20 : kSparedBytes;  // over half a minute of sound
constexpr double kTellEverySeconds = 0.02;                        // if nothing happens
constexpr uint32_t kLongestMessage = 64;                          // bytes; no longer SysEx bears on a chord

class Chordd : public Plugin {
public:
    Chordd() : Plugin(kInputs ? kControls : kHears, 0, 0) {
        try {
            if (!isDummyInstance()) courier = std::make_unique<Courier>(kRingBytes);
        } catch (const std::exception&) {  // with no memory or no thread, it only passes the track on
        }
    }

protected:
    const char* getLabel() const override { return CHORDD_LABEL; }
    const char* getDescription() const override { return "Hands this track to chordd, which names its chords."; }
    const char* getMaker() const override { return DISTRHO_PLUGIN_BRAND; }
    const char* getLicense() const override { return "MIT"; }
    uint32_t getVersion() const override { return d_version(1, 0, 0); }
    int64_t getUniqueId() const override { return d_cconst(CHORDD_ID); }

    void initAudioPort(bool input, uint32_t index, AudioPort& port) override {
        port.groupId = kPortGroupStereo;
        Plugin::initAudioPort(input, index, port);
    }

    void initParameter(uint32_t index, Parameter& parameter) override {
        parameter.hints = kParameterIsInteger | (index == kHears ? kParameterIsAutomatable : kParameterIsOutput);
        switch (index) {
            case kDaemon: return list(parameter, "chordd", "daemon", kStates);
            case kRoot: return list(parameter, "Chord", "root", kRoots);
            case kType: return list(parameter, "Type", "type", kTypes);
            case kBass: return list(parameter, "Bass", "bass", kBasses);
            default: return list(parameter, "Listen to", "hears", kHearings);
        }
    }

    float getParameterValue(uint32_t index) const override {
        const Shown shown = courier ? courier->shown.load() : Shown{};
        const int values[kControls] = {shown.state, shown.root, shown.type, shown.bass, hears};
        return values[index];
    }

    void setParameterValue(uint32_t index, float value) override {
        if (index == kHears) hears = static_cast<int>(value + 0.5f);
    }

    void activate() override { owed |= kFresh; }

    void run(const float** inputs, float** outputs, uint32_t frames, const MidiEvent* events, uint32_t count) override {
        follow(getTimePosition());
        for (uint32_t at = 0; at < frames; at += kLongestBlock) {
            block.frames = std::min(frames - at, kLongestBlock);
            if (courier && courier->wanted) tell(inputs, at, events, count);
            block.frame += block.frames;
            if (block.flags & kPlaying) block.projectFrame += block.frames, block.age += block.frames;
        }
        for (uint32_t channel = 0; channel < DISTRHO_PLUGIN_NUM_OUTPUTS; ++channel) {
            if (!kInputs) std::fill_n(outputs[channel], frames, 0.0f);
            else if (outputs[channel] != inputs[channel]) std::copy_n(inputs[channel], frames, outputs[channel]);
        }
        for (uint32_t index = 0; index < count; ++index) writeMidiEvent(events[index]);
    }

private:
    template <size_t count>
    static void list(Parameter& parameter, const char* name, const char* symbol, const char* const (&labels)[count]) {
        parameter.name = name;
        parameter.symbol = symbol;
        parameter.ranges.max = count - 1;
        parameter.enumValues.count = count;
        parameter.enumValues.restrictedMode = true;
        parameter.enumValues.values = new ParameterEnumerationValue[count];  // DPF frees it
        for (size_t index = 0; index < count; ++index) {
            parameter.enumValues.values[index].value = index;
            parameter.enumValues.values[index].label = labels[index];
        }
    }

    // The fields mean what wrappers.hpp says.
    void follow(const TimePosition& time) {
        if (!time.bbt.valid) return;
        const int64_t projectFrame = static_cast<int64_t>(time.frame) - (time.playing ? time.bbt.beat : 0);
        moved |= time.playing != bool(block.flags & kPlaying) || std::abs(projectFrame - block.projectFrame) > 1;
#ifdef DISTRHO_PLUGIN_TARGET_LV2
        block.flags = kBarAndBeat | (time.playing ? kPlaying : 0);
#else
        block.flags = time.playing ? kPlaying : 0;
#endif
        block.projectFrame = projectFrame;
        block.age = -time.bbt.beat;
        block.beats = time.bbt.tick;
        block.barLine = time.bbt.barStartTick;
        block.bar = time.bbt.bar;
        block.tempo = time.bbt.beatsPerMinute;
        block.numerator = time.bbt.beatsPerBar;
        block.denominator = time.bbt.beatType;
    }

    // Of the frames from `at` on. The daemon takes what is not told for silence.
    void tell(const float** inputs, uint32_t at, const MidiEvent* events, uint32_t count) {
        const auto isTold = [&](const MidiEvent& one) {
            return hears != kSound && one.frame - at < block.frames && one.size && one.size <= kLongestMessage;
        };
        Block told = block;
        told.rate = getSampleRate();
        told.flags |= owed;
        unsigned news = 0;
        for (const MidiEvent* one = events; one < events + count; ++one) {
            if (!isTold(*one)) continue;
            told.events += 1;
            told.eventBytes += sizeof(Event) + one->size;
            news |= (one->data[0] & 0xF0) == 0x90 ? kStrike : kMidi;
        }
        hasNotes |= (news & kStrike) != 0;
        if (hears == kSound || (hears == kEither && !hasNotes))
            for (uint32_t channel = 0; channel != kInputs; ++channel)
                if (std::any_of(inputs[channel] + at, inputs[channel] + at + told.frames,
                                [](float x) { return x != 0; }))
                    told.channels = kInputs;
        Ring& ring = courier->ring;
        if (told.channels && !ring.hasRoom(kSparedBytes + told.channels * told.frames * sizeof(float))) {
            told.channels = 0;
            told.flags |= kMuted;
        }
        if (!told.events && !told.channels && !owed && !moved && told.frame < toldAt + kTellEverySeconds * told.rate)
            return;
        if (!ring.hasRoom(sizeof told + told.eventBytes + told.channels * told.frames * sizeof(float))) {
            owed |= kLost;
            return;
        }
        ring.write(&told, sizeof told);
        for (const MidiEvent* one = events; one < events + count; ++one) {
            if (!isTold(*one)) continue;
            const Event head{static_cast<uint16_t>(one->frame - at), static_cast<uint16_t>(one->size)};
            ring.write(&head, sizeof head);
            ring.write(one->size > MidiEvent::kDataSize ? one->dataExt : one->data, one->size);
        }
        for (uint32_t channel = 0; channel < told.channels; ++channel)
            ring.write(inputs[channel] + at, told.frames * sizeof(float));
        ring.commit();
        courier->playing = (told.flags & kPlaying) != 0;
        courier->news |= told.channels ? news | kSamples : news;
        toldAt = told.frame;
        owed = 0;
        moved = false;
    }

    std::unique_ptr<Courier> courier;
    std::atomic<int> hears{kEither};
    Block block{};  // the one in hand
    uint64_t toldAt = 0;
    uint16_t owed = 0;  // flags for the next block that is told
    bool moved = false, hasNotes = false;
};

Plugin* createPlugin() { return new Chordd(); }

END_NAMESPACE_DISTRHO

#ifdef DISTRHO_PLUGIN_TARGET_LV2
#include "lv2_position.hpp"
#endif
