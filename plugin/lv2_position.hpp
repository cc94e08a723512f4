// A port of its own for the host's position. Ardour says nothing to a port for notes while the track has none, so on an
// audio track the position would never come. The build adds the port to DPF's description, behind all the others.
#pragma once

#include <new>

namespace chordd::lv2 {

constexpr uint32_t kNotesPort = DISTRHO_PLUGIN_NUM_INPUTS + DISTRHO_PLUGIN_NUM_OUTPUTS;
constexpr uint32_t kPositionPort = kNotesPort + 2 + DISTRHO::kControls;
static const LV2_Descriptor& dpf = DISTRHO::sLv2Descriptor;

struct Instance {
    LV2_Handle inner;
    LV2_Atom_Sequence *notes = nullptr, *position = nullptr;
};

static Instance& instance(LV2_Handle handle) { return *static_cast<Instance*>(handle); }

static LV2_Handle instantiate(const LV2_Descriptor*, double rate, const char* path,
                              const LV2_Feature* const* features) {
    const LV2_Handle inner = dpf.instantiate(&dpf, rate, path, features);
    return inner ? new (std::nothrow) Instance{inner} : nullptr;
}

static void connectPort(LV2_Handle handle, uint32_t port, void* data) {
    Instance& one = instance(handle);
    if (port == kNotesPort) one.notes = static_cast<LV2_Atom_Sequence*>(data);
    else if (port == kPositionPort) one.position = static_cast<LV2_Atom_Sequence*>(data);
    else dpf.connect_port(one.inner, port, data);
}

static void run(LV2_Handle handle, uint32_t frames) {
    const Instance& one = instance(handle);
    const bool empty = one.notes->atom.size <= sizeof one.notes->body;
    dpf.connect_port(one.inner, kNotesPort, empty && one.position ? one.position : one.notes);
    dpf.run(one.inner, frames);
}

static void activate(LV2_Handle handle) { dpf.activate(instance(handle).inner); }

static void deactivate(LV2_Handle handle) { dpf.deactivate(instance(handle).inner); }

static void cleanUp(LV2_Handle handle) {
    dpf.cleanup(instance(handle).inner);
    delete &instance(handle);
}

static const void* extension(const char*) { return nullptr; }  // DPF's would be handed our instance for its own

}  // namespace chordd::lv2

#undef lv2_descriptor
DISTRHO_PLUGIN_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) {
    using namespace chordd::lv2;
    static const LV2_Descriptor ours{DISTRHO_PLUGIN_URI, instantiate, connectPort, activate, run,
                                     deactivate,         cleanUp,     extension};
    return index ? nullptr : &ours;
}
