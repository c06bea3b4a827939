// One instance of the effect. All of its state is in the host's parameters, so instances cost nothing.
#pragma once

#include <string>

#include "shell/controls.h"
#include "shell/suites.h"
#include "transport/message.h"

namespace regamut {

class Node {
  public:
    explicit Node(ofx::Effect* handle) : handle_(handle) {}

    [[nodiscard]] ofx::Effect* handle() const { return handle_; }
    [[nodiscard]] Properties properties() const;
    [[nodiscard]] ofx::ParameterSet* parameters() const;
    [[nodiscard]] ofx::Clip* clip(const char* name) const;
    [[nodiscard]] Properties clip_properties(const char* name) const;
    [[nodiscard]] bool aborted() const { return suites().effect->aborted(handle_) != 0; }

    [[nodiscard]] int integer(const char* name, double time) const;
    [[nodiscard]] std::string text(const char* name, double time) const;
    [[nodiscard]] Value value(const Control& control, double time) const;
    [[nodiscard]] Properties control_properties(const char* name) const;
    // After the instance is created, only through an `Edit`.
    void set(const Control& control, const Value& value) const;
    // The start of a request to the worker: its name, and each setting's value at that time.
    [[nodiscard]] Fields request(const char* name, double time) const;

    void tell(const char* kind, const std::string& text) const;
    // For faults of a render, which would otherwise open a dialogue for every frame.
    void show_render_error(const std::string& text) const;
    void clear_render_error() const;
    // Nuke renders no more until this is done.
    void unpin_render_error() const;
    // Where errors cannot be pinned, one that remains is then shown again.
    static void forget_render_errors();

  private:
    [[nodiscard]] ofx::Parameter* parameter(const char* name) const;
    template <class Type>
    Type read(const char* name, double time) const;

    ofx::Effect* handle_;
};

}  // namespace regamut
