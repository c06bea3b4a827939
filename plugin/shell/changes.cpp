// What the node does when a control changes or a button is pressed.
#include "shell/actions.h"
#include "shell/buttons.h"
#include "shell/panel.h"

namespace regamut {
namespace {

// Returns what the user must be told.
std::string obey_user(const Node& node, const Control& control, double now) {
    const std::string_view name = control.name;
    if (control.kind != Kind::number) Node::forget_render_errors();
    Edit edit(node, control.label);
    std::string news;
    if (name == "analyse") news = analyse_shot(node, now, edit);
    if (name == "clear") clear_analysis(edit);
    if (name == "export_lut") news = export_lut(node, now);
    if (name == "whole_clip") offer_range(node, now, edit);
    if (*control.marks != '\0' && node.text(control.marks, now).empty()) edit.set(control.marks, "yes");
    if (shapes_panel(control) || control.kind == Kind::button) update_panel(node, now, &control, edit);
    return news;
}

}  // namespace

bool control_changed(const Node& node, const Properties& in) {
    const Control* control = find_control(in.text("OfxPropName"));
    const std::string reason = in.text("OfxPropChangeReason");
    if (control == nullptr || Edit::under_way() || reason == "OfxChangeTime") return false;
    if (control->changes_picture()) node.unpin_render_error();
    const double now = in.number_or(0, "OfxPropTime");
    if (reason == "OfxChangeUserEdited") {
        const std::string news = obey_user(node, *control, now);
        if (!news.empty()) node.tell("OfxMessageMessage", news);
    } else if (shapes_panel(*control)) {  // An undo, a script, or a project that is being opened.
        Edit edit(node, control->label);
        update_panel(node, now, nullptr, edit);
    }
    return true;
}

}  // namespace regamut
