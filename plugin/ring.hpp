// A queue of bytes from the audio thread to one reader, with no lock. A record goes in whole or not at all.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>
#include <vector>

namespace chordd {

class Ring {
public:
    // Filling it with zeros maps its pages now, and not later under the audio thread.
    explicit Ring(size_t size) : bytes(size) {}

    bool hasRoom(size_t size) const { return bytes.size() - (written - taken.load(std::memory_order_acquire)) >= size; }

    void write(const void* data, size_t size) {
        const size_t at = written % bytes.size(), first = std::min(size, bytes.size() - at);
        std::memcpy(&bytes[at], data, first);
        std::memcpy(&bytes[0], static_cast<const char*>(data) + first, size - first);
        written += size;
    }

    void commit() { committed.store(written, std::memory_order_release); }

    // The reader's side: whole records, added to `out`.
    void take(std::vector<char>& out) {
        const uint64_t from = taken.load(std::memory_order_relaxed), to = committed.load(std::memory_order_acquire);
        const size_t at = from % bytes.size(), size = to - from, first = std::min(size, bytes.size() - at);
        out.insert(out.end(), bytes.data() + at, bytes.data() + at + first);
        out.insert(out.end(), bytes.data(), bytes.data() + size - first);
        taken.store(to, std::memory_order_release);
    }

private:
    std::vector<char> bytes;
    uint64_t written = 0;
    std::atomic<uint64_t> committed{0}, taken{0};
};

}  // namespace chordd
