// The host's suite of parameters.
#include <cstdarg>

#include "host/application.h"

namespace regamut {
namespace {

using ofx::PropertySet;
using ofx::Status;

Status find_parameter(ofx::ParameterSet* set, const char* name, ofx::Parameter** parameter,
                      PropertySet** properties) {
    const auto found = set->members.find(name);
    if (found == set->members.end()) return Status::unknown;
    *parameter = &found->second;
    *properties = &found->second.properties;
    return Status::ok;
}

Status define_parameter(ofx::ParameterSet* set, const char* type, const char* name,
                        PropertySet** properties) {
    ofx::Parameter& parameter = set->members[name];
    parameter.name = name;
    parameter.type = type;
    parameter.properties = {};
    *properties = &parameter.properties;
    return Status::ok;
}

bool is_fixed(const ofx::Parameter& parameter) {
    const auto mode = parameter.properties.values.find("OfxParamPropStringMode:0");
    return application().has("fixed_words") && mode != parameter.properties.values.end() &&
           mode->second == Value("OfxParamStringIsLabel");
}

// NOLINTBEGIN(modernize-avoid-variadic-functions): the interface has them so.
// `places` holds the address of a variable of the parameter's type.
void give_value(const ofx::Parameter& parameter, double time, va_list places) {
    const Value& value = parameter.at(time);
    if (parameter.type == "OfxParamTypeString") {
        *va_arg(places, const char**) = std::get<std::string>(value).c_str();
    } else if (parameter.type == "OfxParamTypeDouble") {
        *va_arg(places, double*) = std::get<double>(value);
    } else {
        *va_arg(places, int*) = static_cast<int>(std::get<double>(value));
    }
}

Status get_parameter(ofx::Parameter* parameter, ...) {
    va_list places;
    va_start(places, parameter);
    give_value(*parameter, 0, places);
    va_end(places);
    return Status::ok;
}

Status get_parameter_at(ofx::Parameter* parameter, double time, ...) {
    va_list places;
    va_start(places, time);
    give_value(*parameter, time, places);
    va_end(places);
    return Status::ok;
}

Status set_parameter(ofx::Parameter* parameter, ...) {
    if (only_rendering) return Status::failed;
    Value value;
    va_list values;
    va_start(values, parameter);
    if (parameter->type == "OfxParamTypeString") {
        value = va_arg(values, const char*);
    } else if (parameter->type == "OfxParamTypeDouble") {
        value = va_arg(values, double);
    } else {
        value = static_cast<double>(va_arg(values, int));
    }
    va_end(values);
    if (!is_fixed(*parameter)) parameter->keys = {{0.0, value}};
    Application& app = application();
    app.journal += "set " + parameter->name + '\n';
    if (app.report_edit) app.report_edit(parameter->name);
    return Status::ok;
}
// NOLINTEND(modernize-avoid-variadic-functions)

Status note(const char* line) {
    application().journal += line;
    return Status::ok;
}

}  // namespace

constexpr ofx::ParameterSuite parameter_suite{define_parameter,
                                              find_parameter,
                                              {},
                                              get_parameter,
                                              get_parameter_at,
                                              {},
                                              set_parameter,
                                              {},
                                              [](ofx::ParameterSet*, const char*) { return note("begin\n"); },
                                              [](ofx::ParameterSet*) { return note("end\n"); }};

const Value& ofx::Parameter::at(double time) const {
    if (keys.empty()) return properties.values.at("OfxParamPropDefault:0");
    const auto next = keys.upper_bound(time);
    return (next == keys.begin() ? next : std::prev(next))->second;
}

}  // namespace regamut
