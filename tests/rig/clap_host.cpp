// A CLAP host for Linux that watches what a plug-in does on the audio thread. tests/rig/hosts.py drives it.
//
// It obeys a line at a time, and answers each with one of JSON:
//   meter N D | tempo BPM | block FRAMES | locate QUARTERS | midi QUARTERS STATUS A B | sound FILE (mono float32)
//   rolling 0|1      with 0 the transport stands still, and what follows is played by hand
//   play QUARTERS    up to there, in real time
//   bounce QUARTERS  up to there, at once, on a thread that any system call ends the process from
//   show

#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iostream>
#include <map>
#include <thread>
#include <vector>

#include "src/clap/entry.h"
#include "src/clap/ext/params.h"
#include "src/clap/plugin-factory.h"

using Clock = std::chrono::steady_clock;

constexpr double kRate = 48000;
constexpr int kLongest = 16384;

static thread_local bool processing = false;
static long forbidden = 0, changed = 0;  // allocations and locks; blocks that did not come out as they went in

extern "C" void* __libc_malloc(size_t);
extern "C" void* malloc(size_t size) {
    forbidden += processing;
    return __libc_malloc(size);
}
extern "C" int pthread_mutex_lock(pthread_mutex_t* mutex) {
    static const auto real = reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    forbidden += processing;
    return real(mutex);
}

static const clap_plugin_t* plugin;
static std::multimap<double, std::array<uint8_t, 3>> notes;
static std::vector<float> sound;
static clap_event_midi_t given[512];
static uint32_t givenCount, returnedCount;
static int upper = 4, lower = 4, blockFrames = 256, rolling = 1;
static double tempo = 120, quarters = 0, inProcessSeconds = 0;
static int64_t frame = 0;

static double cpuSeconds(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static void processBlock(double end, bool timed) {
    static float in[2][kLongest], out[2][kLongest];
    const double perFrame = tempo / 60 / kRate, bar = 4.0 * upper / lower;
    const uint32_t frames = std::min<double>(blockFrames, std::ceil((end - quarters) / perFrame));
    const double next = std::min(quarters + frames * perFrame, end);
    for (uint32_t at = 0; at < frames; ++at)
        in[0][at] = in[1][at] = size_t(frame + at) < sound.size() ? sound[frame + at] : 0;
    givenCount = returnedCount = 0;
    for (auto note = notes.lower_bound(quarters); note != notes.lower_bound(next); ++note) {
        const auto& [status, first, second] = note->second;
        const uint32_t offset = (note->first - quarters) / perFrame;
        given[givenCount++] = {{sizeof given[0], offset, 0, CLAP_EVENT_MIDI, 0}, 0, {status, first, second}};
    }
    clap_event_transport_t transport{};
    transport.flags = CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE |
                      CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_HAS_TIME_SIGNATURE |
                      rolling * CLAP_TRANSPORT_IS_PLAYING;
    transport.song_pos_beats = std::llround(rolling * quarters * CLAP_BEATTIME_FACTOR);
    transport.song_pos_seconds = std::llround(rolling * frame / kRate * CLAP_SECTIME_FACTOR);
    transport.tempo = tempo;
    transport.bar_number = rolling * quarters / bar;
    transport.bar_start = std::llround(transport.bar_number * bar * CLAP_BEATTIME_FACTOR);
    transport.tsig_num = upper;
    transport.tsig_denom = lower;
    const clap_input_events_t events{
        nullptr, [](const clap_input_events_t*) { return givenCount; },
        [](const clap_input_events_t*, uint32_t index) -> const clap_event_header_t* { return &given[index].header; }};
    const clap_output_events_t returned{
        nullptr, [](const clap_output_events_t*, const clap_event_header_t* event) {
            if (event->type != CLAP_EVENT_MIDI) return true;
            const clap_event_midi_t& expected = given[returnedCount++];
            changed += event->time != expected.header.time ||
                       std::memcmp(reinterpret_cast<const clap_event_midi_t*>(event)->data, expected.data, 3);
            return true;
        }};
    float *inputs[] = {in[0], in[1]}, *outputs[] = {out[0], out[1]};
    clap_audio_buffer_t input{inputs, nullptr, 2, 0, 0}, output{outputs, nullptr, 2, 0, 0};
    const clap_process_t process{-1, frames, &transport, &input, &output, 1, 1, &events, &returned};
    const auto before = timed ? Clock::now() : Clock::time_point{};
    processing = true;
    plugin->process(plugin, &process);
    processing = false;
    if (timed) inProcessSeconds += std::chrono::duration<double>(Clock::now() - before).count();
    changed +=
        returnedCount != givenCount || std::memcmp(in[0], out[0], 4 * frames) || std::memcmp(in[1], out[1], 4 * frames);
    frame += frames;
    quarters = next;
}

static void play(double end) {
    const auto start = Clock::now();
    for (const int64_t first = frame; quarters < end;) {
        processBlock(end, true);
        std::this_thread::sleep_until(start + std::chrono::duration<double>((frame - first) / kRate));
    }
}

static void bounce(double end) {
    std::thread([end] {
        sock_filter rules[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                               BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit, 0, 1),
                               BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
                               BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)};
        const sock_fprog program{4, rules};
        if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program))
            std::abort();
        while (quarters < end) processBlock(end, false);
        syscall(SYS_exit, 0);
    }).join();
}

static void show() {
    const auto* controls = static_cast<const clap_plugin_params_t*>(plugin->get_extension(plugin, CLAP_EXT_PARAMS));
    std::cout << "{\"forbidden\": " << forbidden << ", \"changed\": " << changed
              << ", \"audio_thread_s\": " << inProcessSeconds << ", \"other_threads_s\": "
              << cpuSeconds(CLOCK_PROCESS_CPUTIME_ID) - cpuSeconds(CLOCK_THREAD_CPUTIME_ID);
    for (uint32_t index = 0; index < controls->count(plugin); ++index) {
        clap_param_info_t info;
        double value = 0;
        char text[64];
        controls->get_info(plugin, index, &info);
        controls->get_value(plugin, info.id, &value);
        controls->value_to_text(plugin, info.id, value, text, sizeof text);
        std::cout << ", \"" << info.name << "\": \"" << text << '"';
    }
    std::cout << '}' << std::endl;
}

int main(int, char** arguments) {
    const auto* entry = static_cast<const clap_plugin_entry_t*>(dlsym(dlopen(arguments[1], RTLD_NOW), "clap_entry"));
    entry->init(arguments[1]);
    const auto* factory = static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
    const auto ignore = [](const clap_host_t*) {};
    const clap_host_t host{CLAP_VERSION,
                           nullptr,
                           "rig",
                           "",
                           "",
                           "1",
                           [](const clap_host_t*, const char*) -> const void* { return nullptr; },
                           ignore,
                           ignore,
                           ignore};
    plugin = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
    if (!plugin->init(plugin) || !plugin->activate(plugin, kRate, 1, kLongest)) return 1;
    double place = 0;
    for (std::string word; std::cin >> word; show()) {
        if (word == "meter") std::cin >> upper >> lower;
        if (word == "rolling") std::cin >> rolling;
        if (word == "tempo") std::cin >> tempo;
        if (word == "block") std::cin >> blockFrames;
        if (word == "locate" && std::cin >> quarters) frame = std::llround(quarters * 60 / tempo * kRate);
        if (word == "play" && std::cin >> place) play(place);
        if (word == "bounce" && std::cin >> place) bounce(place);
        if (int status, first, second; word == "midi" && std::cin >> place >> status >> first >> second)
            notes.insert({place, {uint8_t(status), uint8_t(first), uint8_t(second)}});
        if (std::string path; word == "sound" && std::getline(std::cin >> std::ws, path)) {
            std::ifstream file(path, std::ios::binary | std::ios::ate);
            sound.resize(file.tellg() / 4);
            file.seekg(0).read(reinterpret_cast<char*>(sound.data()), 4 * sound.size());
        }
    }
    plugin->deactivate(plugin);
    plugin->destroy(plugin);
    entry->deinit();
}
