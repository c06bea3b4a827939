#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "os/os.h"

namespace regamut::os {
namespace {

#ifdef __APPLE__
constexpr int socket_type = SOCK_STREAM;
constexpr int receive_flags = MSG_DONTWAIT;
constexpr int send_flags = MSG_DONTWAIT;
#else
constexpr int socket_type = SOCK_STREAM | SOCK_CLOEXEC;
constexpr int receive_flags = MSG_DONTWAIT | MSG_CMSG_CLOEXEC;
constexpr int send_flags = MSG_DONTWAIT | MSG_NOSIGNAL;
#endif

// Bytes, with room for one descriptor beside them.
struct Parcel {
    Parcel(char* bytes, std::size_t count) : span{bytes, count} {
        header.msg_iov = &span;
        header.msg_iovlen = 1;
    }

    void make_room() {
        header.msg_control = room.data();
        header.msg_controllen = CMSG_SPACE(sizeof(int));
    }

    iovec span;
    msghdr header{};
    alignas(cmsghdr) std::array<char, 64> room{};
};

bool wait_for(const Descriptor& socket, short event, Seconds limit) {
    using Clock = std::chrono::steady_clock;
    const auto deadline = Clock::now() + limit;
    for (;;) {
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
        pollfd watched{socket.number(), event, 0};
        const int ready = poll(&watched, 1, left > 0 ? static_cast<int>(left) : 0);
        if (ready >= 0) return ready > 0;
        if (errno != EINTR) fail("cannot wait on a socket");
    }
}

// The bytes that a transfer moved. If it would have blocked: none, once it can go on.
std::size_t moved(ssize_t result, const Descriptor& socket, short event) {
    if (result > 0) return static_cast<std::size_t>(result);
    if (result == 0 || (errno != EAGAIN && errno != EINTR)) throw Disconnected("closed the connection");
    if (!wait_for(socket, event, longest_stall)) throw Disconnected("stalled in the middle of a message");
    return 0;
}

}  // namespace

std::pair<Descriptor, Descriptor> socket_pair() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, socket_type, 0, ends.data()) != 0) fail("cannot make a socket");
    const Descriptor near(ends[0]);
    const Descriptor far(ends[1]);
#ifdef __APPLE__
    const int on = 1;
    for (const int end : ends) setsockopt(end, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
    fcntl(near.number(), F_SETFL, O_NONBLOCK);  // Sending there disregards MSG_DONTWAIT.
#endif
    return {near.private_copy(), far.private_copy()};
}

bool wait_readable(const Descriptor& socket, Seconds limit) { return wait_for(socket, POLLIN, limit); }

void send_all(const Descriptor& socket, std::string_view bytes, const Descriptor* attachment) {
    for (std::size_t done = 0; done < bytes.size();) {
        Parcel parcel(const_cast<char*>(bytes.data()) + done, bytes.size() - done);
        if (attachment != nullptr && done == 0) {
            parcel.make_room();
            cmsghdr* entry = CMSG_FIRSTHDR(&parcel.header);
            entry->cmsg_level = SOL_SOCKET;
            entry->cmsg_type = SCM_RIGHTS;
            entry->cmsg_len = CMSG_LEN(sizeof(int));
            const int number = attachment->number();
            std::memcpy(CMSG_DATA(entry), &number, sizeof number);
        }
        done += moved(sendmsg(socket.number(), &parcel.header, send_flags), socket, POLLOUT);
    }
}

std::string receive_exactly(const Descriptor& socket, std::size_t count, Descriptor& attachment) {
    std::string bytes(count, '\0');
    for (std::size_t done = 0; done < count;) {
        Parcel parcel(bytes.data() + done, count - done);
        parcel.make_room();
        const std::size_t got =
            moved(recvmsg(socket.number(), &parcel.header, receive_flags), socket, POLLIN);
        cmsghdr* entry = got > 0 ? CMSG_FIRSTHDR(&parcel.header) : nullptr;
        if (entry != nullptr && entry->cmsg_level == SOL_SOCKET && entry->cmsg_type == SCM_RIGHTS) {
            for (std::size_t at = 0; CMSG_LEN(at + sizeof(int)) <= entry->cmsg_len; at += sizeof(int)) {
                int number = -1;
                std::memcpy(&number, CMSG_DATA(entry) + at, sizeof number);
                attachment = Descriptor(number);
            }
        }
        done += got;
    }
    return bytes;
}

void complete_attachment(const Descriptor& /*socket*/, Descriptor& /*attachment*/) {}

}  // namespace regamut::os
