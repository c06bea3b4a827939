// The node's controls. generate_controls.py writes the table from regamut/node/controls.py.
#pragma once

#include <cstdint>
#include <string_view>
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
    look,    // The picture changes, and it can be animated.
    setup,   // The picture changes.
    space,   // The picture changes, and a held analysis no longer applies.
    tool,    // It only matters to the panel or a button.
    report,  // The node writes it, to describe the others.
};

struct Control {
    Kind kind;
    Role role;
    const char* name;
    const char* label;
    const char* group;
    const char* hint;
    const char* marks;  // A hidden text that the user's edit of this control fills in, or "".
    double initial;     // For a group, whether it is open.
    double lowest;
    double highest;
    const char* initial_text;
    std::vector<const char*> options;

    [[nodiscard]] bool changes_picture() const { return role != Role::tool && role != Role::report; }
    [[nodiscard]] bool has_value() const { return kind != Kind::group && kind != Kind::button; }
    [[nodiscard]] bool is_text() const {
        return kind == Kind::text || kind == Kind::file || kind == Kind::label || kind == Kind::hidden_text;
    }
};

const std::vector<Control>& controls();

inline const Control* find_control(std::string_view name) {
    for (const Control& control : controls()) {
        if (name == control.name) return &control;
    }
    return nullptr;
}

}  // namespace regamut
