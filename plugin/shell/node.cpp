#include "shell/node.h"

#include <algorithm>
#include <map>
#include <mutex>

namespace regamut {
namespace {

// The render errors that have been shown, and the instance that last had each. They are not kept by the
// instance, which may last one frame.
std::mutex shown_mutex;
std::map<std::string, const ofx::Effect*> shown_errors;

// A dragged slider makes errors that differ only in a number.
std::string without_numbers(std::string text) {
    const auto numeric = [](char letter) { return (letter >= '0' && letter <= '9') || letter == '.'; };
    text.erase(std::remove_if(text.begin(), text.end(), numeric), text.end());
    return text;
}

// The text goes in the format itself, because Natron reads a format's arguments from the wrong place.
std::string format_for(const std::string& text) {
    std::string format = "Regamut: ";
    for (const char letter : text) format.append(letter == '%' ? 2 : 1, letter);
    return format;
}

}  // namespace

Properties Node::properties() const {
    ofx::PropertySet* found = nullptr;
    require(suites().effect->properties(handle_, &found), "give the node's properties");
    return Properties(found);
}

ofx::ParameterSet* Node::parameters() const {
    ofx::ParameterSet* found = nullptr;
    require(suites().effect->parameters(handle_, &found), "give the node's controls");
    return found;
}

ofx::Clip* Node::clip(const char* name) const {
    ofx::Clip* found = nullptr;
    ofx::PropertySet* unused = nullptr;
    require(suites().effect->find_clip(handle_, name, &found, &unused), std::string("find the clip ") + name);
    return found;
}

Properties Node::clip_properties(const char* name) const {
    ofx::Clip* unused = nullptr;
    ofx::PropertySet* found = nullptr;
    require(suites().effect->find_clip(handle_, name, &unused, &found), std::string("find the clip ") + name);
    return Properties(found);
}

ofx::Parameter* Node::parameter(const char* name) const {
    ofx::Parameter* found = nullptr;
    ofx::PropertySet* unused = nullptr;
    require(suites().parameter->find(parameters(), name, &found, &unused), std::string("find ") + name);
    return found;
}

template <class Type>
Type Node::read(const char* name, double time) const {
    Type found{};
    // While it renders, Natron holds a new value back from those who ask for it at a time.
    const bool animates = find_control(name)->role == Role::look;
    const ofx::ParameterSuite& suite = *suites().parameter;
    require(animates ? suite.get_at(parameter(name), time, &found) : suite.get(parameter(name), &found),
            std::string("read ") + name);
    return found;
}

int Node::integer(const char* name, double time) const { return read<int>(name, time); }

std::string Node::text(const char* name, double time) const {
    const char* found = read<const char*>(name, time);
    return found == nullptr ? "" : found;
}

Value Node::value(const Control& control, double time) const {
    if (control.is_text()) return text(control.name, time);
    return control.kind == Kind::number ? read<double>(control.name, time) : integer(control.name, time);
}

Properties Node::control_properties(const char* name) const {
    ofx::Parameter* unused = nullptr;
    ofx::PropertySet* found = nullptr;
    require(suites().parameter->find(parameters(), name, &unused, &found), std::string("find ") + name);
    return Properties(found);
}

void Node::set(const Control& control, const Value& value) const {
    const auto store = [&](auto typed) {
        require(suites().parameter->set(parameter(control.name), typed), std::string("set ") + control.name);
    };
    if (control.is_text()) {
        store(std::get<std::string>(value).c_str());
    } else if (control.kind == Kind::number) {
        store(std::get<double>(value));
    } else {
        store(static_cast<int>(std::get<double>(value)));
    }
}

Fields Node::request(const char* name, double time) const {
    Fields fields{{"request", name}};
    for (const Control& control : controls()) {
        if (control.has_value() && control.role != Role::report)
            fields[std::string("control.") + control.name] = value(control, time);
    }
    return fields;
}

void Node::tell(const char* kind, const std::string& text) const {
    if (suites().message != nullptr) suites().message->post(handle_, kind, "", format_for(text).c_str());
}

void Node::show_render_error(const std::string& text) const {
    const auto* pinned = suites().pinned_message;
    if (pinned != nullptr &&
        pinned->pin(handle_, "OfxMessageError", "", format_for(text).c_str()) == ofx::Status::ok) {
        return;
    }
    std::unique_lock lock(shown_mutex);
    const bool is_new = shown_errors.insert_or_assign(without_numbers(text), handle_).second;
    lock.unlock();
    if (is_new) tell("OfxMessageError", text);
}

void Node::unpin_render_error() const {
    if (suites().pinned_message != nullptr) suites().pinned_message->unpin(handle_);
}

void Node::clear_render_error() const {
    unpin_render_error();
    const std::scoped_lock lock(shown_mutex);
    for (auto error = shown_errors.begin(); error != shown_errors.end();)
        error = error->second == handle_ ? shown_errors.erase(error) : std::next(error);
}

void Node::forget_render_errors() {
    const std::scoped_lock lock(shown_mutex);
    shown_errors.clear();
}

}  // namespace regamut
