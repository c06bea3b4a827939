// A picture on loan from the host, and copies between it and a tile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "shell/suites.h"
#include "transport/message.h"

namespace regamut {

// In pixels, y upward; x2 and y2 are outside it.
struct Box {
    std::int64_t x1 = 0, y1 = 0, x2 = 0, y2 = 0;

    static Box of(const Properties& properties, const char* name);
    [[nodiscard]] std::int64_t width() const { return x2 - x1; }
    [[nodiscard]] std::int64_t height() const { return y2 - y1; }
    [[nodiscard]] bool empty() const { return width() <= 0 || height() <= 0; }
    [[nodiscard]] Box within(const Box& other) const;
};

class Image {
  public:
    // Where the clip has no picture, the bounds are empty.
    Image(ofx::Clip* clip, double time);

    [[nodiscard]] const Box& bounds() const { return bounds_; }
    [[nodiscard]] PixelFormat format() const { return format_; }
    // Adds what the worker must know of this picture to a request.
    void describe(Fields& request) const;

    // A tile for every `step`th pixel of every `step`th row, placed at or after byte `from`.
    [[nodiscard]] Tile tile(std::uint64_t from = 0, std::uint32_t step = 1) const;
    void copy_to(std::byte* memory, const Tile& tile, std::uint32_t step = 1) const;
    void copy_from(const std::byte* memory, const Tile& tile, const Box& place) const;
    // To transparent black.
    void clear(const Box& place) const;

  private:
    struct Release {
        void operator()(ofx::PropertySet* image) const { suites().effect->release_image(image); }
    };

    [[nodiscard]] std::byte* pixel(std::int64_t x, std::int64_t y) const;

    std::unique_ptr<ofx::PropertySet, Release> handle_;
    Box bounds_;
    PixelFormat format_;
    std::byte* data_ = nullptr;
    std::int64_t row_bytes_ = 0;
};

}  // namespace regamut
