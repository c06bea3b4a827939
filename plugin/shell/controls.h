// The node's controls. generate_controls.py writes the table from regamut/node/controls.py.
#pragma once

#include <cstdint>
#include <vector>

namespace regamut {

enum class Kind : std::uint8_t {
    group,
    number,
    integer,
    toggle,
    menu,
    text,
    file,
    label,
    hidden_text,
    button
};

// What a change to a control means.
enum class Role : std::uint8_t {
    look,   // The picture changes, and it can be animated.
    setup,  // The picture changes.
    space,  // The picture changes, and a held analysis no longer applies.
    tool,   // It only matters to a button.
};

struct Control {
    Kind kind;
    Role role;
    const char* name;
    const char* label;
    const char* group;
    const char* hint;
    double initial;  // For a group, whether it is open.
    double lowest;
    double highest;
    const char* initial_text;
    std::vector<const char*> options;
};

const std::vector<Control>& controls();

}  // namespace regamut
