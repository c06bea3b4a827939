// Which frames make up the shot.
#pragma once

#include <optional>
#include <vector>

#include "shell/node.h"

namespace regamut {

struct FrameRange {
    double first;
    double last;
};

// The frames that stand for the shot.
struct Sample {
    std::vector<double> times;
    std::string range;  // For the user, as is the caveat.
    std::string caveat;
};

// None if the application does not tell.
std::optional<FrameRange> clip_range(const Node& node, double now);
Sample sample_shot(const Node& node, double now, int most);

}  // namespace regamut
