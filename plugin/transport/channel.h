// One end of a connection: messages over a socket, and the shared memory that their tiles lie in.
#pragma once

#include <memory>

#include "os/os.h"
#include "transport/message.h"

namespace regamut {

struct VersionMismatch : ProtocolError {
    using ProtocolError::ProtocolError;
};

class Channel {
  public:
    explicit Channel(os::Descriptor socket) : socket_(std::move(socket)) {}

    // Memory for the next message's tiles. It is kept from message to message, and only ever grows.
    std::byte* reserve(std::size_t bytes);
    [[nodiscard]] const std::shared_ptr<os::SharedMemory>& memory() const { return memory_; }

    void send(const Message& message);
    // Whether `receive` has something to read: a message, or the end of the connection.
    [[nodiscard]] bool wait(os::Seconds limit) const { return os::wait_readable(socket_, limit); }
    Message receive();

  private:
    void check_tiles(const Message& message) const;

    os::Descriptor socket_;
    std::shared_ptr<os::SharedMemory> memory_;
    bool memory_is_new_ = false;
};

}  // namespace regamut
