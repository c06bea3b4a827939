#include "shell/node.h"

#include <atomic>
#include <functional>

#include "shell/controls.h"

namespace regamut {
namespace {

// A hash of the render error that was last shown. It is not the instance's, which may last one frame.
std::atomic<std::size_t> shown_error{0};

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
Type Node::value(const char* name, double time) const {
    Type found{};
    require(suites().parameter->get_at(parameter(name), time, &found), std::string("read ") + name);
    return found;
}

int Node::integer(const char* name, double time) const { return value<int>(name, time); }

std::string Node::text(const char* name, double time) const {
    const char* found = value<const char*>(name, time);
    return found == nullptr ? "" : found;
}

void Node::set_text(const char* name, const std::string& value) const {
    require(suites().parameter->set(parameter(name), value.c_str()), std::string("set ") + name);
}

Fields Node::request(const char* name, double time) const {
    Fields fields{{"request", name}};
    for (const Control& control : controls()) {
        const std::string key = std::string("control.") + control.name;
        switch (control.kind) {
            case Kind::number:
                fields[key] = value<double>(control.name, time);
                break;
            case Kind::integer:
            case Kind::toggle:
            case Kind::menu:
                fields[key] = static_cast<double>(integer(control.name, time));
                break;
            case Kind::text:
            case Kind::file:
            case Kind::hidden_text:
                fields[key] = text(control.name, time);
                break;
            case Kind::group:
            case Kind::label:
            case Kind::button:
                break;
        }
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
    const std::size_t hash = std::hash<std::string>()(text);
    if (shown_error.exchange(hash) != hash) tell("OfxMessageError", text);
}

void Node::clear_render_error() const {
    shown_error = 0;
    if (suites().pinned_message != nullptr) suites().pinned_message->unpin(handle_);
}

}  // namespace regamut
