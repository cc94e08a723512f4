// A connection to this user's daemon that carries whole messages, as Python's multiprocessing.connection does:
// a Unix socket with the length before each message, or on Windows a named pipe. daemon/system/control.py is its other
// end.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace chordd {

class Line {
public:
    static constexpr size_t kHead = 4;  // bytes that a message to be sent leaves free at its start

    // `giveUp` is asked whenever the daemon has taken nothing for a moment.
    explicit Line(std::function<bool()> giveUp) : shouldGiveUp(std::move(giveUp)) {}
    Line(const Line&) = delete;
    Line& operator=(const Line&) = delete;
    ~Line() { close(); }

    bool open();
    void close();
    // These two are false once the line is broken.
    bool send(std::vector<char>& message);
    bool receive(std::string& message, int waitMs);  // it stays empty if none came

private:
    std::function<bool()> shouldGiveUp;
    intptr_t handle = -1;
};

}  // namespace chordd
