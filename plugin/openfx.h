// The part of the OpenFX 1.4 and 1.5 binary interface that the node and its test host use.
// Only the order and types of the members, and the text of names, cross to a host.
#pragma once

#include <array>

namespace regamut::ofx {

// NOLINTNEXTLINE(performance-enum-size): the interface passes an int.
enum class Status : int {
    ok = 0,
    failed = 1,
    unknown = 3,
    missing_host_feature = 4,
    out_of_memory = 8,
    bad_index = 10,
    bad_value = 11,
    no = 13,
    unhandled = 14,
};

// Handles. Only a host knows what they point to.
struct PropertySet;
struct Effect;
struct Clip;
struct ParameterSet;
struct Parameter;

// In canonical coordinates: full size, square pixels, y upward.
struct Region {
    double x1, y1, x2, y2;
};

// Holds the places of functions that we never call.
template <int count>
using Unused = std::array<void (*)(), count>;

struct Host {
    PropertySet* properties;
    const void* (*fetch_suite)(PropertySet*, const char* name, int version);
};

struct Plugin {
    const char* api;
    int api_version;
    const char* identifier;
    unsigned major_version;
    unsigned minor_version;
    void (*set_host)(Host*);
    Status (*act)(const char* action, const void* effect, PropertySet* in, PropertySet* out);
};

struct PropertySuite {
    static constexpr const char* name = "OfxPropertySuite";
    Unused<1> set_pointer;
    Status (*set_text)(PropertySet*, const char* name, int index, const char*);
    Status (*set_double)(PropertySet*, const char* name, int index, double);
    Status (*set_int)(PropertySet*, const char* name, int index, int);
    Unused<1> set_pointers;
    Status (*set_texts)(PropertySet*, const char* name, int count, const char* const*);
    Unused<2> set_numbers;
    Status (*get_pointer)(PropertySet*, const char* name, int index, void**);
    Status (*get_text)(PropertySet*, const char* name, int index, const char**);
    Status (*get_double)(PropertySet*, const char* name, int index, double*);
    Status (*get_int)(PropertySet*, const char* name, int index, int*);
};

struct EffectSuite {
    static constexpr const char* name = "OfxImageEffectSuite";
    Status (*properties)(Effect*, PropertySet**);
    Status (*parameters)(Effect*, ParameterSet**);
    Status (*define_clip)(Effect*, const char* name, PropertySet**);
    Status (*find_clip)(Effect*, const char* name, Clip**, PropertySet**);
    Unused<1> clip_properties;
    Status (*fetch_image)(Clip*, double time, const Region*, PropertySet**);
    Status (*release_image)(PropertySet*);
    Status (*clip_region)(Clip*, double time, Region*);
    int (*aborted)(Effect*);
};

struct ParameterSuite {
    static constexpr const char* name = "OfxParameterSuite";
    Status (*define)(ParameterSet*, const char* type, const char* name, PropertySet**);
    Status (*find)(ParameterSet*, const char* name, Parameter**, PropertySet**);
    Unused<2> properties;
    Status (*get)(Parameter*, ...);
    Status (*get_at)(Parameter*, double time, ...);
    Unused<2> calculus;
    Status (*set)(Parameter*, ...);
    Unused<7> keys;
    Status (*begin_edit)(ParameterSet*, const char* name);
    Status (*end_edit)(ParameterSet*);
};

struct MessageSuite {
    static constexpr const char* name = "OfxMessageSuite";
    Status (*post)(void* effect, const char* kind, const char* id, const char* format, ...);
    // Version 2 only.
    Status (*pin)(void* effect, const char* kind, const char* id, const char* format, ...);
    Status (*unpin)(void* effect);
};

struct ProgressSuite {
    static constexpr const char* name = "OfxProgressSuite";
    Status (*start)(void* effect, const char* label);
    Status (*update)(void* effect, double share);
    Status (*end)(void* effect);
};

struct TimelineSuite {
    static constexpr const char* name = "OfxTimeLineSuite";
    Unused<2> playhead;
    Status (*bounds)(void* effect, double* first, double* last);
};

}  // namespace regamut::ofx
