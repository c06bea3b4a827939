#include "shell/edit.h"

#include <utility>

namespace regamut {
namespace {

thread_local int edits_begun = 0;

}  // namespace

Edit::~Edit() {
    if (!begun_) return;
    if (!host_is_natron()) end_step();
    --edits_begun;
}

void Edit::set(const char* name, const Value& value) {
    const Control& control = *find_control(name);
    if (control.role != Role::look && node_.value(control, 0) == value) return;
    if (control.changes_picture()) node_.unpin_render_error();
    const bool first = !std::exchange(begun_, true);
    if (first) ++edits_begun;
    // Natron ends a step at its first change, and could never undo the others. So there each is a step.
    if (first || host_is_natron()) begin_step();
    node_.set(control, value);
    if (host_is_natron()) end_step();
}

void Edit::begin_step() const {
    const auto begin = suites().parameter->begin_edit;
    if (name_ != nullptr && begin != nullptr) begin(parameters_, name_);
}

void Edit::end_step() const {
    const auto end = suites().parameter->end_edit;
    if (name_ != nullptr && end != nullptr) end(parameters_);
}

bool Edit::under_way() { return edits_begun > 0; }

}  // namespace regamut
