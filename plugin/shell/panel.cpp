#include "shell/panel.h"

#include <algorithm>
#include <cstring>

#include "shell/dispatch.h"
#include "shell/shot.h"

namespace regamut {
namespace {

// FNV-1a of the settings that the panel describes. It is empty for a new node's.
std::string digest(const Node& node, double now) {
    std::string changed;
    for (const Control& control : controls()) {
        if (!shapes_panel(control)) continue;
        const Value value = node.value(control, now);
        if (value == (control.is_text() ? Value(control.initial_text) : Value(control.initial))) continue;
        changed += control.name;
        changed += control.is_text() ? std::get<std::string>(value)
                                     : std::to_string(static_cast<long long>(std::get<double>(value) * 1000));
    }
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char letter : changed) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
    return changed.empty() ? "" : std::to_string(hash);
}

void follow(const Node& node, double now, const Control* edited, Edit& edit) {
    Fields fields = node.request("panel", now);
    fields["edited"] = edited == nullptr ? "" : edited->name;
    for (const Control& control : controls()) {
        if (control.role == Role::report)
            fields[std::string("control.") + control.name] = node.value(control, now);
    }
    const Fields reply = dispatch({{fields, {}}});
    // Natron undoes them one by one, and the spaces should come back first.
    for (auto control = controls().rbegin(); control != controls().rend(); ++control) {
        const auto change = reply.find(std::string("set.") + control->name);
        if (change != reply.end()) edit.set(control->name, change->second);
    }
    edit.set("reported_for", digest(node, now));
}

// `appearance` in regamut/node/controls.py writes the text.
void show_appearance(const Node& node, double now) {
    const std::string appearance = node.text("appearance", now);
    for (const Control& control : controls()) {
        if (control.kind == Kind::group || control.kind == Kind::hidden_text || control.kind == Kind::label)
            continue;
        const Properties properties = node.control_properties(control.name);
        const std::string key = std::string("|") + control.name;
        const bool idle = appearance.find(key + '|') != std::string::npos;
        properties.set("OfxParamPropEnabled", idle ? 0 : 1);
        if (const auto found = appearance.find(key + '='); found != std::string::npos) {
            const auto start = found + key.size() + 1;
            const std::string words = appearance.substr(start, appearance.find('|', start) - start);
            std::vector<const char*> options = control.options;
            if (options.empty()) continue;
            options.front() = words.c_str();
            if (properties.text("OfxParamPropChoiceOption") != words)
                properties.replace_all("OfxParamPropChoiceOption", options);
        }
    }
}

// Their limits must allow any timeline's numbers, which is too many for a slider.
void fit_frame_sliders(const Node& node, double now) {
    const double first = node.integer("first_frame", now);
    const double last = node.integer("last_frame", now);
    if (first == last) return;
    const double room = std::max(last - first, 100.0);
    for (const char* name : {"first_frame", "last_frame"}) {
        const Control& control = *find_control(name);
        const auto limited = [&](double end) {
            return static_cast<int>(std::clamp(end, control.lowest, control.highest));
        };
        node.control_properties(name).set("OfxParamPropDisplayMin", limited(std::min(first, last) - room));
        node.control_properties(name).set("OfxParamPropDisplayMax", limited(std::max(first, last) + room));
    }
}

bool is_action(const Control* edited) {
    return edited != nullptr && (edited->kind == Kind::button || std::strcmp(edited->name, "preset") == 0);
}

}  // namespace

bool shapes_panel(const Control& control) {
    return control.has_value() && control.role != Role::look && control.role != Role::report &&
           control.kind != Kind::integer && control.kind != Kind::file;
}

void open_panel(const Node& node) {
    if (Properties(suites().host).flag("OfxImageEffectHostPropIsBackground")) return;
    try {
        fit_frame_sliders(node, 0);
        Edit edit(node, nullptr);
        // Baselight's instances for rendering refuse this, and so do not wait for the worker.
        if (node.text("reported_for", 0) != digest(node, 0)) edit.set("reported_for", "?");
        update_panel(node, 0, nullptr, edit);
    } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the node renders without a panel.
    }
}

void update_panel(const Node& node, double now, const Control* edited, Edit& edit) {
    try {
        if (is_action(edited) || node.text("reported_for", now) != digest(node, now))
            follow(node, now, edited, edit);
    } catch (const std::runtime_error& error) {
        if (is_action(edited)) throw;
        edit.set("doing", std::string("Error: ") + error.what());
        edit.set("appearance", "");
        edit.set("reported_for", "?");
    }
    show_appearance(node, now);
}

void offer_range(const Node& node, double now, Edit& edit) {
    if (node.integer("whole_clip", now) != 0) return;
    if (node.integer("first_frame", now) == 0 && node.integer("last_frame", now) == 0) {
        const FrameRange range = clip_range(node, now).value_or(FrameRange{now, now});
        edit.set("first_frame", range.first);
        edit.set("last_frame", range.last);
    }
    fit_frame_sliders(node, now);
}

}  // namespace regamut
