// The host's function tables, and its property sets.
#pragma once

#include <string>
#include <vector>

#include "openfx.h"

namespace regamut {

struct Suites {
    ofx::PropertySet* host = nullptr;
    const ofx::PropertySuite* property = nullptr;
    const ofx::EffectSuite* effect = nullptr;
    const ofx::ParameterSuite* parameter = nullptr;
    // A host need not have these.
    const ofx::MessageSuite* message = nullptr;
    const ofx::MessageSuite* pinned_message = nullptr;
    const ofx::ProgressSuite* progress = nullptr;
    const ofx::TimelineSuite* timeline = nullptr;
};

const Suites& suites();
// False if the host lacks one that is essential.
bool fetch_suites(const ofx::Host& host);
// Throws unless the status is ok. `what` completes "the application cannot".
void require(ofx::Status status, const std::string& what);

class Properties {
  public:
    explicit Properties(ofx::PropertySet* handle) : handle_(handle) {}

    // Hosts lack one property or another, so a refusal is no error.
    void set(const char* name, int value, int index = 0) const;
    void set(const char* name, double value, int index = 0) const;
    void set(const char* name, const char* value, int index = 0) const;
    // In one call, without which Natron does not notice.
    void replace_all(const char* name, const std::vector<const char*>& values) const;
    template <class Values>
    void set_all(const char* name, const Values& values) const {
        int index = 0;
        for (const auto& value : values) set(name, value, index++);
    }

    // These throw if the property is missing.
    [[nodiscard]] int integer(const char* name, int index = 0) const;
    [[nodiscard]] double number(const char* name, int index = 0) const;
    [[nodiscard]] void* pointer(const char* name) const;

    [[nodiscard]] bool flag(const char* name) const;
    [[nodiscard]] double number_or(double fallback, const char* name, int index = 0) const;
    // Empty if it is missing.
    [[nodiscard]] std::string text(const char* name) const;

  private:
    ofx::PropertySet* handle_;
};

bool host_reads_other_frames();
bool host_is_natron();

}  // namespace regamut
