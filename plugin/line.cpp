#include "line.hpp"

#include <cstdlib>
#include <cstring>

#ifdef _WIN32
#include <windows.h>
#else
#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace chordd {

constexpr int kMomentMs = 50;
constexpr uint32_t kLongestAnswer = 256;

#ifdef _WIN32

static std::wstring variable(const wchar_t* name, const wchar_t* otherwise) {
    const wchar_t* value = _wgetenv(name);
    return value && *value ? value : otherwise;
}

static std::vector<char> userOf(HANDLE process) {
    std::vector<char> user(sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE);
    HANDLE token = nullptr;
    DWORD size = 0;
    if (!OpenProcessToken(process, TOKEN_QUERY, &token)) return {};
    if (!GetTokenInformation(token, TokenUser, user.data(), static_cast<DWORD>(user.size()), &size)) user.clear();
    CloseHandle(token);
    return user;
}

// Anyone may make a pipe of any name.
static bool isOurs(HANDLE pipe) {
    ULONG id = 0;
    HANDLE server =
        GetNamedPipeServerProcessId(pipe, &id) ? OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, id) : nullptr;
    if (!server) return false;
    std::vector<char> theirs = userOf(server), ours = userOf(GetCurrentProcess());
    CloseHandle(server);
    const auto sid = [](std::vector<char>& user) { return reinterpret_cast<TOKEN_USER*>(user.data())->User.Sid; };
    return !theirs.empty() && !ours.empty() && EqualSid(sid(theirs), sid(ours));
}

bool Line::open() {
    const std::wstring name = L"\\\\.\\pipe\\chordd-" + variable(L"USERNAME", L"") + L"-" +
                              variable(L"CHORDD_INSTANCE", L"default") + L".plugin";
    const DWORD flags = FILE_FLAG_OVERLAPPED | SECURITY_SQOS_PRESENT | SECURITY_IDENTIFICATION;
    HANDLE pipe = CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, OPEN_EXISTING, flags, nullptr);
    handle = reinterpret_cast<intptr_t>(pipe);
    DWORD mode = PIPE_READMODE_MESSAGE;
    return handle != -1 && isOurs(pipe) && SetNamedPipeHandleState(pipe, &mode, nullptr, nullptr);
}

void Line::close() {
    if (handle != -1) CloseHandle(reinterpret_cast<HANDLE>(handle));
    handle = -1;
}

bool Line::send(std::vector<char>& message) {
    HANDLE pipe = reinterpret_cast<HANDLE>(handle);
    OVERLAPPED writing{};
    DWORD size = static_cast<DWORD>(message.size() - kHead);
    if (WriteFile(pipe, message.data() + kHead, size, nullptr, &writing)) return true;
    if (GetLastError() != ERROR_IO_PENDING) return false;
    while (WaitForSingleObject(pipe, kMomentMs) == WAIT_TIMEOUT)
        if (shouldGiveUp()) CancelIo(pipe);
    return GetOverlappedResult(pipe, &writing, &size, TRUE);
}

bool Line::receive(std::string& message, int waitMs) {
    HANDLE pipe = reinterpret_cast<HANDLE>(handle);
    DWORD size = 0;
    message.clear();
    if (!PeekNamedPipe(pipe, nullptr, 0, nullptr, nullptr, &size) || size > kLongestAnswer) return false;
    if (!size) {
        Sleep(waitMs);
        return true;
    }
    OVERLAPPED reading{};
    message.resize(size);
    return (ReadFile(pipe, &message[0], size, nullptr, &reading) || GetLastError() == ERROR_IO_PENDING) &&
           GetOverlappedResult(pipe, &reading, &size, TRUE);
}

#else

constexpr size_t kLongestPath = 100;

static std::string variable(const char* name, const std::string& otherwise) {
    const char* value = std::getenv(name);
    return value && *value ? value : otherwise;
}

static std::string socketPath() {
    const std::string user = std::to_string(getuid()), name = "/" + variable("CHORDD_INSTANCE", "default") + ".plugin";
    const std::string folder = variable("XDG_RUNTIME_DIR", "/run/user/" + user), path = folder + "/chordd" + name;
    return access(folder.c_str(), W_OK) == 0 && path.size() <= kLongestPath ? path : "/tmp/chordd-" + user + name;
}

// Anyone may make a folder in /tmp.
static bool isOurs(int socket) {
#ifdef __linux__
    ucred peer{};
    socklen_t size = sizeof peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == getuid();
#else
    uid_t user = 0;
    gid_t group = 0;
    return getpeereid(socket, &user, &group) == 0 && user == getuid();
#endif
}

bool Line::open() {
    sockaddr_un address{};
    address.sun_family = AF_UNIX;
    socketPath().copy(address.sun_path, sizeof address.sun_path - 1);
    const int socket = ::socket(AF_UNIX, SOCK_STREAM, 0);
    handle = socket;
    if (socket < 0 || fcntl(socket, F_SETFD, FD_CLOEXEC) || fcntl(socket, F_SETFL, O_NONBLOCK)) return false;
#ifdef SO_NOSIGPIPE  // or else a write to a daemon that has gone would end the host
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
    const int room = 1 << 18;  // macOS's own 8 kB would hold up a bounce
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
#endif
    return connect(socket, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 && isOurs(socket);
}

void Line::close() {
    if (handle != -1) ::close(static_cast<int>(handle));
    handle = -1;
}

static bool isReady(intptr_t socket, short event, int waitMs) {
    pollfd watched{static_cast<int>(socket), event, 0};
    return poll(&watched, 1, waitMs) > 0;
}

// Sends or receives all of it.
static bool move(intptr_t socket, short event, char* data, size_t size, const std::function<bool()>& giveUp) {
#ifdef SO_NOSIGPIPE
    const int quietly = 0;
#else
    const int quietly = MSG_NOSIGNAL;
#endif
    const int descriptor = static_cast<int>(socket);
    while (size) {
        const ssize_t moved =
            event == POLLOUT ? ::send(descriptor, data, size, quietly) : recv(descriptor, data, size, 0);
        if (moved > 0) {
            data += moved;
            size -= moved;
        } else if (!moved || (errno != EAGAIN && errno != EINTR) || (!isReady(socket, event, kMomentMs) && giveUp())) {
            return false;
        }
    }
    return true;
}

bool Line::send(std::vector<char>& message) {
    const uint32_t size = htonl(static_cast<uint32_t>(message.size() - kHead));
    std::memcpy(message.data(), &size, kHead);
    return move(handle, POLLOUT, message.data(), message.size(), shouldGiveUp);
}

bool Line::receive(std::string& message, int waitMs) {
    uint32_t size = 0;
    message.clear();
    if (!isReady(handle, POLLIN, waitMs)) return true;
    if (!move(handle, POLLIN, reinterpret_cast<char*>(&size), kHead, shouldGiveUp) || ntohl(size) > kLongestAnswer)
        return false;
    message.resize(ntohl(size));
    return move(handle, POLLIN, &message[0], message.size(), shouldGiveUp);
}

#endif

}  // namespace chordd
