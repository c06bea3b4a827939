// What passes between the shell and the worker. docs/node-internals.md describes the protocol.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace regamut {

// Raise it with any change to the bytes, or to what a request means.
inline constexpr std::uint32_t protocol_version = 1;
inline constexpr std::uint32_t largest_side = 16384;

struct ProtocolError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Numbers stay binary, so that neither rounding nor the application's locale can change them.
using Value = std::variant<double, std::string>;
using Fields = std::map<std::string, Value>;

enum class Depth : std::uint8_t { uint8, uint16, float16, float32 };

struct PixelFormat {
    Depth depth = Depth::float32;
    std::uint32_t channels = 4;

    [[nodiscard]] std::size_t sample_bytes() const;
    [[nodiscard]] std::size_t bytes() const { return sample_bytes() * channels; }
    bool operator==(const PixelFormat& other) const {
        return depth == other.depth && channels == other.channels;
    }
};

// A rectangle of pixels in shared memory, top row first.
struct Tile {
    PixelFormat format;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::uint64_t offset = 0;
    std::uint64_t row_bytes = 0;

    // With no padding, and beginning on the first page at or after byte `from`.
    static Tile packed(PixelFormat format, std::uint32_t width, std::uint32_t height, std::uint64_t from);
    // One past its last byte.
    [[nodiscard]] std::uint64_t end() const;
    // Throws unless it is well formed and lies within the memory.
    void check(std::uint64_t memory_bytes) const;
};

struct Message {
    Fields fields;
    std::vector<Tile> tiles;
};

std::string encode(const Message& message);
Message decode(std::string_view bytes);

}  // namespace regamut
