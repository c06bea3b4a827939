#include "shell/shot.h"

#include <algorithm>
#include <cmath>

namespace regamut {
namespace {

// In place of a range, Resolve gives 1,000 minutes or 0 to 0, and a still or a generator has no ends.
std::optional<FrameRange> if_believable(FrameRange range, double now) {
    constexpr double longest = 1e6;
    constexpr double furthest = 1e9;
    const bool unset = range.first == 0 && range.last == 0 && now != 0;
    const double length = range.last - range.first;
    if (!unset && length >= 0 && length < longest && std::abs(range.first) < furthest) return range;
    return std::nullopt;
}

std::optional<FrameRange> timeline_bounds(const Node& node, double now) {
    const ofx::TimelineSuite* timeline = suites().timeline;
    FrameRange range{0, -1};
    if (timeline == nullptr || timeline->bounds == nullptr ||
        timeline->bounds(node.handle(), &range.first, &range.last) != ofx::Status::ok) {
        return std::nullopt;
    }
    return if_believable(range, now);
}

std::string frame_number(double time) { return std::to_string(std::llround(time)); }

Sample current_frame(double now, const char* why) {
    return {{now}, "Only the current frame, " + frame_number(now), why};
}

}  // namespace

// The timeline's bounds are the clip in Resolve, but the whole project in Nuke and Natron.
std::optional<FrameRange> clip_range(const Node& node, double now) {
    const Properties clip = node.clip_properties("Source");
    const char* name = "OfxImageEffectPropFrameRange";
    const auto source = if_believable({clip.number_or(0, name, 0), clip.number_or(-1, name, 1)}, now);
    const auto timeline = timeline_bounds(node, now);
    if (!source || !timeline) return source ? source : timeline;
    const FrameRange shared{std::max(source->first, timeline->first), std::min(source->last, timeline->last)};
    return shared.first <= now && now <= shared.last ? shared : source;
}

Sample sample_shot(const Node& node, double now, int most) {
    if (!host_reads_other_frames())
        return current_frame(now, "This application gives a node only the current frame.");
    const auto typed = [&](const char* name) { return static_cast<double>(node.integer(name, now)); };
    const auto range = node.integer("whole_clip", now) != 0
                           ? clip_range(node, now)
                           : FrameRange{typed("first_frame"), typed("last_frame")};
    if (!range) {
        return current_frame(now,
                             "The clip has no ends that the application tells of, so the current frame was "
                             "used. To use more, turn Whole clip off and give the range.");
    }
    if (range->last < range->first) throw std::runtime_error("the shot's last frame is before its first");

    // The middle frame of each of `count` equal parts.
    const double length = std::floor(range->last - range->first) + 1;
    const int count = static_cast<int>(std::min<double>(length, std::max(most, 1)));
    Sample sample{{}, "Frames " + frame_number(range->first) + " to " + frame_number(range->last), ""};
    for (int part = 0; part < count; ++part)
        sample.times.push_back(range->first + std::floor((part + 0.5) * length / count));
    return sample;
}

}  // namespace regamut
