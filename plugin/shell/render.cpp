#include <array>

#include "shell/actions.h"
#include "shell/dispatch.h"
#include "shell/image.h"

namespace regamut {
namespace {

// Hosts misreport the render scale, and a frame's size in pixels already tells it. Only a proxy that is
// scaled unevenly needs more: it changes the shape of a pixel.
double proxy_stretch(const Properties& in) {
    const double across = in.number_or(1, "OfxImageEffectPropRenderScale", 0);
    const double up = in.number_or(1, "OfxImageEffectPropRenderScale", 1);
    return across > 0 && up > 0 ? up / across : 1;
}

void map_window(const Node& node, const Properties& in, const Image& source, const Image& output,
                const Box& window) {
    const auto left = static_cast<std::uint32_t>(window.x1 - source.bounds().x1);
    const auto top = static_cast<std::uint32_t>(source.bounds().y2 - window.y2);
    const Tile frame = source.tile();
    Tile result = Tile::packed(output.format(), static_cast<std::uint32_t>(window.width()),
                               static_cast<std::uint32_t>(window.height()), frame.end());
    if (result.format == frame.format) {  // The window is mapped where it lies.
        result.offset = frame.offset + (top * frame.row_bytes) + (left * frame.format.bytes());
        result.row_bytes = frame.row_bytes;
    }

    Fields fields = node.request("render", in.number("OfxPropTime"));
    source.describe(fields);
    std::get<double>(fields["pixel_aspect"]) *= proxy_stretch(in);
    fields["left"] = static_cast<double>(left);
    fields["top"] = static_cast<double>(top);
    dispatch({{fields, {frame, result}},
              [&](std::byte* memory) { source.copy_to(memory, frame); },
              [&](const std::byte* memory) { output.copy_from(memory, result, window); },
              [&] { return node.aborted(); }});
}

// What `window` has beyond `kept`. The host may lend one buffer as both pictures, so `kept` is not touched.
void clear_around(const Image& output, const Box& window, const Box& kept) {
    output.clear({window.x1, window.y1, window.x2, kept.y1});
    output.clear({window.x1, kept.y2, window.x2, window.y2});
    output.clear({window.x1, kept.y1, kept.x1, kept.y2});
    output.clear({kept.x2, kept.y1, window.x2, kept.y2});
}

void fill_window(const Node& node, const Properties& in, const Image& output, const Box& window) {
    const Image source(node.clip("Source"), in.number("OfxPropTime"));
    // A host that aborts gives no picture, which is not the same as an empty one.
    if (node.aborted()) throw Aborted();
    const Box covered = window.within(source.bounds());
    if (covered.empty()) {
        output.clear(window);
    } else {
        map_window(node, in, source, output, covered);
        clear_around(output, window, covered);
    }
}

}  // namespace

bool ask_for_whole_frame(const Node& node, const Properties& in, const Properties& out) {
    ofx::Region whole{};
    if (suites().effect->clip_region(node.clip("Source"), in.number("OfxPropTime"), &whole) !=
        ofx::Status::ok) {
        return false;
    }
    constexpr double unbounded = 1e9;  // As a generator's picture is.
    if (whole.x2 - whole.x1 > unbounded || whole.y2 - whole.y1 > unbounded) return false;
    out.set_all("OfxImageClipPropRoI_Source", std::array{whole.x1, whole.y1, whole.x2, whole.y2});
    return true;
}

void render(const Node& node, const Properties& in) {
    const Box asked = Box::of(in, "OfxImageEffectPropRenderWindow");
    if (asked.empty()) return;
    const Image output(node.clip("Output"), in.number("OfxPropTime"));
    if (node.aborted()) throw Aborted();
    const Box window = asked.within(output.bounds());
    if (window.empty()) throw std::runtime_error("the application gave no picture to render into");
    try {
        fill_window(node, in, output, window);
    } catch (const Aborted&) {
        throw;
    } catch (...) {
        output.clear(window);  // MLT uses the picture even so, and an old one could pass for the right one.
        throw;
    }
}

}  // namespace regamut
