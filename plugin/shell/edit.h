// The node's own changes to its controls, as one step for the application to undo.
#pragma once

#include "shell/node.h"

namespace regamut {

class Edit {
  public:
    // With no name there is no step, as while a project is being opened.
    Edit(const Node& node, const char* name) : node_(node), parameters_(node.parameters()), name_(name) {}
    Edit(const Edit&) = delete;
    Edit& operator=(const Edit&) = delete;
    ~Edit();

    // Nothing happens if it has that value.
    void set(const char* name, const Value& value);
    // Hosts report these changes back to the node, some of them as the user's.
    static bool under_way();

  private:
    void begin_step() const;
    void end_step() const;

    const Node& node_;
    ofx::ParameterSet* parameters_;
    const char* name_;
    bool begun_ = false;
};

}  // namespace regamut
