// The thread that does all that the audio thread must not: it finds the daemon, sends it the ring, and takes its
// answers.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <iterator>
#include <mutex>
#include <sstream>
#include <thread>

#include "labels.hpp"  // written by the build, from chordd's own table of chord types
#include "line.hpp"
#include "ring.hpp"
#include "wire.hpp"

namespace chordd {

enum State { kAbsent, kListening, kRefused };
enum News : unsigned { kMidi = 1, kStrike = 2, kSamples = 4 };  // what cannot wait, of all that is in the ring

// What the editor shows. The last three are places in the lists of labels.
struct Shown {
    uint8_t state, root, type, bass;
};

class Courier {
public:
    Ring ring;
    std::atomic<bool> wanted{true};  // true before the first try as well, for a bounce may begin at once
    std::atomic<bool> playing{false};
    std::atomic<unsigned> news{0};
    std::atomic<Shown> shown{Shown{}};

    explicit Courier(size_t ringBytes) : ring(ringBytes), thread([this] { run(); }) {}

    ~Courier() {
        {
            const std::lock_guard<std::mutex> held(mutex);
            leaveBy = Clock::now() + kLastWords;
            leaving = true;
        }
        woken.notify_one();
        thread.join();
    }

private:
    using Clock = std::chrono::steady_clock;
    // To wake this thread the audio thread would need a system call, so it looks, and that is most of the plug-in's
    // cost. A name waits 7 ms for a sequencer's notes and 35 ms for a player's: the first may come that late, the
    // others not.
    static constexpr int kPlayingMs = 8, kStoppedMs = 24, kAfterNoteMs = 4, kForSoundMs = 20, kInBounceMs = 1;
    static constexpr size_t kBounceBytes = 64 << 10;  // more than real time gives between two looks
    static constexpr std::chrono::milliseconds kChord{36}, kLongestQuiet{55}, kRetry{250}, kLastWords{2000};

    void run() {
        while (!leaving) {
            try {
                if (line.open()) converse();
                else shown = Shown{};
            } catch (const std::exception&) {  // out of memory, which is no reason to end the host
            }
            line.close();
            wanted = false;
            shown = Shown{shown.load().state == kRefused ? uint8_t{kRefused} : uint8_t{kAbsent}, 0, 0, 0};
            std::unique_lock<std::mutex> held(mutex);
            woken.wait_for(held, kRetry, [this] { return leaving.load(); });
        }
    }

    void converse() {
        std::vector<char> message(Line::kHead);
        if (!wanted) ring.take(message);  // it was meant for a daemon that has gone
        wanted = true;
        message.resize(Line::kHead);
        message.insert(message.end(), std::begin(kGreeting), std::end(kGreeting) - 1);
        if (!line.send(message)) return;
        message.resize(Line::kHead);
        std::string answer;
        Clock::time_point struck, sent;
        int waitMs = kInBounceMs;
        for (bool last = false; !last && line.receive(answer, waitMs);) {
            if (!answer.empty()) show(answer);
            last = leaving;
            const unsigned fresh = news.exchange(0);
            const Clock::time_point now = Clock::now();
            ring.take(message);
            if (fresh & kStrike) struck = now;
            const bool bounces = message.size() > kBounceBytes;
            if (bounces) waitMs = kInBounceMs;
            else if (now < struck + kChord) waitMs = kAfterNoteMs;
            else if (fresh & kSamples) waitMs = kForSoundMs;
            else waitMs = playing ? kPlayingMs : kStoppedMs;
            if (message.size() == Line::kHead || !(fresh || bounces || last || now > sent + kLongestQuiet)) continue;
            if (!line.send(message)) {
                if (line.receive(answer, 0) && !answer.empty()) show(answer);  // it may have said why
                return;
            }
            message.resize(Line::kHead);
            sent = now;
        }
    }

    // The daemon says "chord", with the root, the type and the bass if one sounds, or else "refused".
    void show(const std::string& answer) {
        std::istringstream words(answer);
        std::string kind, root, type, bass;
        words >> kind >> root >> type >> bass;
        shown = kind == "chord" ? Shown{kListening, place(kRoots, root), place(kTypes, type), place(kBasses, bass)}
                                : Shown{kRefused, 0, 0, 0};
    }

    template <size_t count>
    static uint8_t place(const char* const (&labels)[count], const std::string& label) {
        return static_cast<uint8_t>((std::find(labels, labels + count, label) - labels) % count);
    }

    std::mutex mutex;
    std::condition_variable woken;
    std::atomic<bool> leaving{false};
    Clock::time_point leaveBy;
    Line line{[this] { return leaving && Clock::now() > leaveBy; }};
    std::thread thread;  // last, for it uses all the others
};

}  // namespace chordd
