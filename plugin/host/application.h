// A small OpenFX host for `regamut doctor`, the tests and the benchmark: what its handles point to.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <mutex>
#include <string>

#include "openfx.h"
#include "transport/message.h"

namespace regamut::ofx {

struct PropertySet {
    Fields values;  // By "name:index".
    void* data = nullptr;
};

struct Parameter {
    std::string name;
    std::string type;
    PropertySet properties;
    std::map<double, Value> keys;  // By the time from which each holds. With none, the default holds.

    [[nodiscard]] const Value& at(double time) const;
};

struct ParameterSet {
    std::map<std::string, Parameter> members;
};

struct Picture {
    PropertySet properties;
    std::vector<char> memory;
};

struct Clip {
    PropertySet properties;
    std::map<double, Picture> pictures;
};

struct Effect {
    PropertySet properties;
};

}  // namespace regamut::ofx

namespace regamut {

// One project with one node, whose clips and parameters all of its instances share.
struct Application {
    ofx::PropertySet properties;
    ofx::ParameterSet parameters;
    std::map<std::string, ofx::Clip> clips;

    // "1", "2", or "broken" for a version 2 as Resolve 14 has it.
    std::string message_suite;
    std::chrono::steady_clock::time_point abort_time;
    double cancel_share = 2;
    // Tells the plug-in of an edit that it made, and of one that the user makes while it shows progress.
    std::function<void(const std::string& name)> report_edit;
    std::function<void()> during_progress;
    // What it did to the controls and the progress bar, a line for each.
    std::string journal;

    // Whether the command that loaded the plug-in set this; regamut/node/host_roles.py has the list.
    [[nodiscard]] bool has(const char* habit) const {
        const auto found = properties.values.find(habit);
        return found != properties.values.end() && found->second != Value(0.0);
    }

    std::atomic<int> pictures_on_loan{0};
    std::mutex messages_mutex;
    std::string messages;
    std::string pinned_message;
};

Application& application();
// While this thread makes an instance that may not change the project.
inline thread_local bool only_rendering = false;
// Its functions, in parameters.cpp.
extern const ofx::ParameterSuite parameter_suite;
ofx::Host* host();

}  // namespace regamut
