#include "transport/message.h"

namespace regamut {
namespace {

// OpenCL can use memory that begins on a page without copying it. Apple's pages are the largest.
constexpr std::uint64_t page_bytes = 16384;

// Both ends run on one machine, so values keep its byte order.
template <class Number>
void put(std::string& bytes, Number number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void put_text(std::string& bytes, const std::string& text) {
    put<std::uint64_t>(bytes, text.size());
    bytes += text;
}

std::string_view take_bytes(std::string_view& bytes, std::uint64_t count) {
    if (count > bytes.size()) throw ProtocolError("a message is cut short");
    const std::string_view taken = bytes.substr(0, count);
    bytes.remove_prefix(count);
    return taken;
}

template <class Number>
Number take(std::string_view& bytes) {
    Number number{};
    take_bytes(bytes, sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
    return number;
}

std::string take_text(std::string_view& bytes) {
    return std::string(take_bytes(bytes, take<std::uint64_t>(bytes)));
}

}  // namespace

std::size_t PixelFormat::sample_bytes() const {
    if (depth == Depth::uint8) return 1;
    return depth == Depth::float32 ? 4 : 2;
}

Tile Tile::packed(PixelFormat format, std::uint32_t width, std::uint32_t height, std::uint64_t from) {
    return {format, width, height, (from + page_bytes - 1) / page_bytes * page_bytes, width * format.bytes()};
}

std::uint64_t Tile::end() const { return offset + ((height - 1) * row_bytes) + (width * format.bytes()); }

void Tile::check(std::uint64_t memory_bytes) const {
    const bool known = format.depth <= Depth::float32 && (format.channels == 3 || format.channels == 4);
    const bool sized = width >= 1 && width <= largest_side && height >= 1 && height <= largest_side;
    if (!known || !sized || row_bytes < width * format.bytes() || row_bytes % format.sample_bytes() != 0 ||
        offset % format.sample_bytes() != 0) {
        throw ProtocolError("a tile has an impossible size or format");
    }
    // The first two keep end() from overflowing.
    if (offset > memory_bytes || row_bytes > UINT32_MAX || end() > memory_bytes) {
        throw ProtocolError("a tile lies outside the shared memory");
    }
}

std::string encode(const Message& message) {
    std::string bytes;
    put<std::uint64_t>(bytes, message.fields.size());
    for (const auto& [name, value] : message.fields) {
        const auto* text = std::get_if<std::string>(&value);
        put_text(bytes, name);
        put<std::uint8_t>(bytes, text != nullptr ? 1 : 0);
        text != nullptr ? put_text(bytes, *text) : put(bytes, std::get<double>(value));
    }
    put<std::uint64_t>(bytes, message.tiles.size());
    for (const Tile& tile : message.tiles) {
        put(bytes, tile.format.depth);
        for (const std::uint32_t count : {tile.format.channels, tile.width, tile.height}) put(bytes, count);
        for (const std::uint64_t distance : {tile.offset, tile.row_bytes}) put(bytes, distance);
    }
    return bytes;
}

Message decode(std::string_view bytes) {
    Message message;
    for (auto left = take<std::uint64_t>(bytes); left > 0; --left) {
        Value& value = message.fields[take_text(bytes)];
        value = take<std::uint8_t>(bytes) != 0 ? Value(take_text(bytes)) : Value(take<double>(bytes));
    }
    for (auto left = take<std::uint64_t>(bytes); left > 0; --left) {
        message.tiles.push_back({{take<Depth>(bytes), take<std::uint32_t>(bytes)},
                                 take<std::uint32_t>(bytes),
                                 take<std::uint32_t>(bytes),
                                 take<std::uint64_t>(bytes),
                                 take<std::uint64_t>(bytes)});
    }
    if (!bytes.empty()) throw ProtocolError("a message is longer than its contents");
    return message;
}

}  // namespace regamut
