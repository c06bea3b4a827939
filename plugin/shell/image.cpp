#include "shell/image.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "shell/stream_copy.h"

namespace regamut {
namespace {

Depth depth_named(const std::string& name) {
    if (name == "OfxBitDepthFloat") return Depth::float32;
    if (name == "OfxBitDepthHalf") return Depth::float16;
    if (name == "OfxBitDepthShort") return Depth::uint16;
    if (name == "OfxBitDepthByte") return Depth::uint8;
    throw std::runtime_error("the picture's depth is '" + name + "'; give the node float pictures");
}

std::uint32_t channels_named(const std::string& name) {
    if (name == "OfxImageComponentRGBA") return 4;
    if (name == "OfxImageComponentRGB") return 3;
    throw std::runtime_error("the picture's channels are '" + name + "'; give the node RGB or RGBA");
}

}  // namespace

Box Box::of(const Properties& properties, const char* name) {
    return {properties.integer(name, 0), properties.integer(name, 1), properties.integer(name, 2),
            properties.integer(name, 3)};
}

Box Box::within(const Box& other) const {
    return {std::max(x1, other.x1), std::max(y1, other.y1), std::min(x2, other.x2), std::min(y2, other.y2)};
}

Image::Image(ofx::Clip* clip, double time) {
    ofx::PropertySet* fetched = nullptr;
    const ofx::Status status = suites().effect->fetch_image(clip, time, nullptr, &fetched);
    if (status == ofx::Status::failed) return;
    require(status, "give a picture");
    handle_.reset(fetched);

    const Properties image(fetched);
    bounds_ = Box::of(image, "OfxImagePropBounds");
    if (bounds_.empty()) return;
    if (bounds_.width() > largest_side || bounds_.height() > largest_side) {
        throw std::runtime_error("the picture is " + std::to_string(bounds_.width()) + "x" +
                                 std::to_string(bounds_.height()) + "; each side must be 1 to " +
                                 std::to_string(largest_side) + " pixels");
    }
    // Some hosts send depths that the node did not ask for.
    format_ = {depth_named(image.text("OfxImageEffectPropPixelDepth")),
               channels_named(image.text("OfxImageEffectPropComponents"))};
    data_ = static_cast<std::byte*>(image.pointer("OfxImagePropData"));
    row_bytes_ = image.integer("OfxImagePropRowBytes");
    if (data_ == nullptr || static_cast<std::uint64_t>(std::abs(row_bytes_)) < tile().row_bytes) {
        throw std::runtime_error("the application sent a picture with less memory than its size needs");
    }
}

void Image::describe(Fields& request) const {
    const Properties image(handle_.get());
    const bool premultiplied =
        image.text("OfxImageEffectPropPreMultiplication") == "OfxImageAlphaPremultiplied";
    const double aspect = image.number_or(1, "OfxImagePropPixelAspectRatio");
    request["premultiplied"] = premultiplied ? 1.0 : 0.0;
    request["pixel_aspect"] = aspect > 0 ? aspect : 1.0;
}

Tile Image::tile(std::uint64_t from, std::uint32_t step) const {
    const auto count = [step](std::int64_t side) {
        return static_cast<std::uint32_t>((side + step - 1) / step);
    };
    return Tile::packed(format_, count(bounds_.width()), count(bounds_.height()), from);
}

void Image::copy_to(std::byte* memory, const Tile& tile, std::uint32_t step) const {
    const std::size_t size = format_.bytes();
    for (std::uint32_t row = 0; row < tile.height; ++row) {
        const std::byte* from = pixel(bounds_.x1, bounds_.y2 - 1 - (std::int64_t{row} * step));
        std::byte* to = memory + tile.offset + (row * tile.row_bytes);
        if (step == 1) {
            stream_copy(to, from, tile.width * size);
            continue;
        }
        for (std::size_t x = 0; x < tile.width; ++x)
            std::memcpy(to + (x * size), from + (x * step * size), size);
    }
}

void Image::copy_from(const std::byte* memory, const Tile& tile, const Box& place) const {
    for (std::uint32_t row = 0; row < tile.height; ++row) {
        stream_copy(pixel(place.x1, place.y2 - 1 - row), memory + tile.offset + (row * tile.row_bytes),
                    tile.width * format_.bytes());
    }
}

void Image::clear(const Box& place) const {
    if (place.empty()) return;
    for (std::int64_t y = place.y1; y < place.y2; ++y) {
        std::memset(pixel(place.x1, y), 0, static_cast<std::size_t>(place.width()) * format_.bytes());
    }
}

std::byte* Image::pixel(std::int64_t x, std::int64_t y) const {
    return data_ + ((y - bounds_.y1) * row_bytes_) +
           ((x - bounds_.x1) * static_cast<std::int64_t>(format_.bytes()));
}

}  // namespace regamut
