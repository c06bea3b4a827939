// The "socket" is a pipe of bytes in both directions. Only a named pipe can be waited on with a time limit.
#include <cstdint>
#include <cstring>
#include <random>

#include "os/windows/win32.h"

namespace regamut::os {
namespace {

constexpr DWORD pipe_buffer = 1U << 16U;

// One overlapped read or write.
class Transfer {
  public:
    explicit Transfer(const Descriptor& pipe)
        : pipe_(handle_of(pipe)), finished_(adopt(CreateEventW(nullptr, TRUE, FALSE, nullptr))) {
        if (!finished_) fail("cannot wait on a pipe");
        state_.hEvent = handle_of(finished_);
    }

    // Each gives the bytes moved, or nothing if `limit` passed first, and throws if the other end has gone.
    std::optional<DWORD> read(char* bytes, std::size_t count, Seconds limit) {
        return finish(ReadFile(pipe_, bytes, portion(count), nullptr, &state_), limit);
    }
    std::optional<DWORD> write(const char* bytes, std::size_t count, Seconds limit) {
        return finish(WriteFile(pipe_, bytes, portion(count), nullptr, &state_), limit);
    }

  private:
    static DWORD portion(std::size_t count) {
        return count < pipe_buffer ? static_cast<DWORD>(count) : pipe_buffer;
    }

    std::optional<DWORD> finish(BOOL done, Seconds limit) {
        if (done == FALSE) {
            if (GetLastError() != ERROR_IO_PENDING) throw Disconnected("closed the connection");
            if (WaitForSingleObject(state_.hEvent, milliseconds(limit)) != WAIT_OBJECT_0)
                CancelIoEx(pipe_, &state_);
        }
        // The system owns the bytes until this returns. A transfer may succeed while it is being cancelled.
        DWORD moved = 0;
        if (GetOverlappedResult(pipe_, &state_, &moved, TRUE) != FALSE) return moved;
        if (GetLastError() != ERROR_OPERATION_ABORTED) throw Disconnected("closed the connection");
        return std::nullopt;
    }

    HANDLE pipe_;
    Descriptor finished_;
    OVERLAPPED state_{};
};

DWORD unless_stalled(std::optional<DWORD> moved) {
    if (!moved) throw Disconnected("stalled in the middle of a message");
    return *moved;
}

}  // namespace

// The pipe admits one client in its life. If another process took the name or connected first, we would fail.
std::pair<Descriptor, Descriptor> socket_pair() {
    std::random_device random;
    std::wstring name = LR"(\\.\pipe\regamut)";
    for (int part = 0; part < 4; ++part) name += L'-' + std::to_wstring(random());
    Descriptor server = adopt(CreateNamedPipeW(
        name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
        PIPE_TYPE_BYTE | PIPE_REJECT_REMOTE_CLIENTS, 1, pipe_buffer, pipe_buffer, 0, nullptr));
    if (!server) fail("cannot make a pipe");
    Descriptor client =
        adopt(CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, OPEN_EXISTING,
                          FILE_FLAG_OVERLAPPED | SECURITY_SQOS_PRESENT | SECURITY_ANONYMOUS, nullptr));
    if (!client) fail("cannot connect to a pipe");
    return {std::move(server), std::move(client)};
}

// A read of no bytes ends when there are some, and leaves them in the pipe.
bool wait_readable(const Descriptor& socket, Seconds limit) try {
    char unused = 0;
    return Transfer(socket).read(&unused, 0, limit).has_value();
} catch (const Disconnected&) {
    return true;
}

// An attachment is our handle's number, after the bytes. It must stay open until it has been received.
void send_all(const Descriptor& socket, std::string_view bytes, const Descriptor* attachment) {
    std::string all(bytes);
    if (attachment != nullptr) {
        const std::int32_t number = attachment->number();
        all.append(reinterpret_cast<const char*>(&number), sizeof number);
    }
    Transfer transfer(socket);
    for (std::size_t done = 0; done < all.size();) {
        done += unless_stalled(transfer.write(&all[done], all.size() - done, longest_stall));
    }
}

std::string receive_exactly(const Descriptor& socket, std::size_t count, Descriptor& /*attachment*/) {
    std::string bytes(count, '\0');
    Transfer transfer(socket);
    for (std::size_t done = 0; done < count;) {
        done += unless_stalled(transfer.read(&bytes[done], count - done, longest_stall));
    }
    return bytes;
}

// The receiver fetches the handle, because the sender may know only the launcher that started it.
void complete_attachment(const Descriptor& socket, Descriptor& attachment) {
    DWORD end = 0;
    if (GetNamedPipeInfo(handle_of(socket), &end, nullptr, nullptr, nullptr) == FALSE ||
        (end & PIPE_SERVER_END) != 0) {
        return;
    }
    std::int32_t number = 0;
    std::memcpy(&number, receive_exactly(socket, sizeof number, attachment).data(), sizeof number);
    if (number <= 0) return;
    ULONG sender_id = 0;
    GetNamedPipeServerProcessId(handle_of(socket), &sender_id);
    const Descriptor sender = adopt(OpenProcess(PROCESS_DUP_HANDLE, FALSE, sender_id));
    HANDLE copy = nullptr;
    if (!sender || DuplicateHandle(handle_of(sender), LongToHandle(number), GetCurrentProcess(), &copy, 0,
                                   FALSE, DUPLICATE_SAME_ACCESS) == FALSE) {
        fail("cannot fetch the shared memory from the application");
    }
    attachment = adopt(copy);
}

}  // namespace regamut::os
