// What the worker is started with. A bundle has a Python of its own, or names the one that installed it.
#pragma once

#include <string>
#include <vector>

namespace regamut {

std::vector<std::string> worker_command();
std::vector<std::string> worker_environment();

// What to tell the user to do. One who downloaded the bundle has no `regamut` command.
struct Remedies {
    const char* reinstall;
    const char* diagnose;
};

Remedies remedies();

}  // namespace regamut
