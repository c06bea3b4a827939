// A small OpenFX host for `regamut doctor`, the tests and the benchmark: what its handles point to.
#pragma once

#include <atomic>
#include <chrono>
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

    std::atomic<int> pictures_on_loan{0};
    std::mutex messages_mutex;
    std::string messages;
    std::string pinned_message;
};

Application& application();
ofx::Host* host();

}  // namespace regamut
