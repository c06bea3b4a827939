#include "transport/channel.h"

#include <cstring>

namespace regamut {
namespace {

// The first eight bytes of a message in every version, so that any two releases can tell that they differ.
struct Signature {
    std::uint32_t magic = 0x544d4752;  // "RGMT"
    std::uint32_t version = protocol_version;
};

struct Sizes {
    std::uint64_t body = 0;
    std::uint64_t new_memory = 0;  // Its descriptor is the message's attachment.
};

constexpr std::uint64_t largest_body = 1U << 20U;

void check_body(std::uint64_t bytes) {
    if (bytes > largest_body) throw ProtocolError("a message is larger than 1 MiB");
}

template <class Part>
std::string bytes_of(const Part& part) {
    return {reinterpret_cast<const char*>(&part), sizeof part};
}

template <class Part>
Part receive_part(const os::Descriptor& socket, os::Descriptor& attachment) {
    Part part;
    std::memcpy(&part, os::receive_exactly(socket, sizeof part, attachment).data(), sizeof part);
    return part;
}

}  // namespace

std::byte* Channel::reserve(std::size_t bytes) {
    if (!memory_ || memory_->size() < bytes) {
        memory_.reset();
        memory_ = std::make_shared<os::SharedMemory>(bytes);
        memory_is_new_ = true;
    }
    return memory_->data();
}

void Channel::send(const Message& message) {
    check_tiles(message);
    const std::string body = encode(message);
    check_body(body.size());
    const bool attach = memory_ && memory_is_new_;
    const Sizes sizes{body.size(), attach ? memory_->size() : 0};
    os::send_all(socket_, bytes_of(Signature{}) + bytes_of(sizes) + body,
                 attach ? &memory_->descriptor() : nullptr);
    memory_is_new_ = false;
}

Message Channel::receive() {
    os::Descriptor attachment;
    const auto signature = receive_part<Signature>(socket_, attachment);
    if (signature.magic != Signature{}.magic) throw ProtocolError("a message does not begin as it should");
    if (signature.version != protocol_version) {
        throw VersionMismatch("protocol " + std::to_string(signature.version) + ", not " +
                              std::to_string(protocol_version));
    }
    const auto sizes = receive_part<Sizes>(socket_, attachment);
    check_body(sizes.body);
    Message message = decode(os::receive_exactly(socket_, sizes.body, attachment));
    if (sizes.new_memory > 0) {
        os::complete_attachment(socket_, attachment);
        if (!attachment) throw ProtocolError("a message came without its shared memory");
        memory_ = std::make_shared<os::SharedMemory>(std::move(attachment), sizes.new_memory);
    }
    check_tiles(message);
    return message;
}

void Channel::check_tiles(const Message& message) const {
    for (const Tile& tile : message.tiles) tile.check(memory_ ? memory_->size() : 0);
}

}  // namespace regamut
