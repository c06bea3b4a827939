#include "shell/suites.h"

#include <stdexcept>

namespace regamut {
namespace {

Suites fetched;

template <class Suite>
const Suite* fetch(const ofx::Host& host, int version) {
    return static_cast<const Suite*>(host.fetch_suite(host.properties, Suite::name, version));
}

template <class Type, class Getter>
Type required(Getter get, ofx::PropertySet* handle, const char* name, int index) {
    Type value{};
    require(get(handle, name, index, &value), std::string("give ") + name);
    return value;
}

}  // namespace

const Suites& suites() { return fetched; }

bool fetch_suites(const ofx::Host& host) {
    // MLT loads the plug-in again for each frame, perhaps while another thread renders with these.
    if (fetched.host != nullptr && fetched.host == host.properties) return true;
    const auto* pinned = fetch<ofx::MessageSuite>(host, 2);
    // Resolve 14 offers a version 2 that holds one null and one wild pointer.
    const bool pins = pinned != nullptr && pinned->pin != nullptr && pinned->unpin != nullptr;
    const Suites found{host.properties,
                       fetch<ofx::PropertySuite>(host, 1),
                       fetch<ofx::EffectSuite>(host, 1),
                       fetch<ofx::ParameterSuite>(host, 1),
                       fetch<ofx::MessageSuite>(host, 1),
                       pins ? pinned : nullptr,
                       fetch<ofx::ProgressSuite>(host, 1),
                       fetch<ofx::TimelineSuite>(host, 1)};
    if (found.property == nullptr || found.effect == nullptr || found.parameter == nullptr) return false;
    fetched = found;
    return true;
}

void require(ofx::Status status, const std::string& what) {
    if (status == ofx::Status::ok) return;
    throw std::runtime_error("the application cannot " + what + " (OpenFX status " +
                             std::to_string(static_cast<int>(status)) + ")");
}

void Properties::set(const char* name, int value, int index) const {
    fetched.property->set_int(handle_, name, index, value);
}

void Properties::set(const char* name, double value, int index) const {
    fetched.property->set_double(handle_, name, index, value);
}

void Properties::set(const char* name, const char* value, int index) const {
    fetched.property->set_text(handle_, name, index, value);
}

void Properties::replace_all(const char* name, const std::vector<const char*>& values) const {
    fetched.property->set_texts(handle_, name, static_cast<int>(values.size()), values.data());
}

int Properties::integer(const char* name, int index) const {
    return required<int>(fetched.property->get_int, handle_, name, index);
}

double Properties::number(const char* name, int index) const {
    return required<double>(fetched.property->get_double, handle_, name, index);
}

void* Properties::pointer(const char* name) const {
    return required<void*>(fetched.property->get_pointer, handle_, name, 0);
}

bool Properties::flag(const char* name) const {
    int value = 0;
    return fetched.property->get_int(handle_, name, 0, &value) == ofx::Status::ok && value != 0;
}

double Properties::number_or(double fallback, const char* name, int index) const {
    double value = fallback;
    return fetched.property->get_double(handle_, name, index, &value) == ofx::Status::ok ? value : fallback;
}

std::string Properties::text(const char* name) const {
    const char* value = nullptr;
    const bool found = fetched.property->get_text(handle_, name, 0, &value) == ofx::Status::ok;
    return found && value != nullptr ? value : "";
}

bool host_is_natron() { return Properties(fetched.host).text("OfxPropName") == "fr.inria.Natron"; }

bool host_reads_other_frames() {
    return Properties(fetched.host).flag("OfxImageEffectPropTemporalClipAccess");
}

}  // namespace regamut
