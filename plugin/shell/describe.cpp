#include <array>

#include "shell/actions.h"
#include "shell/controls.h"

namespace regamut {
namespace {

const char* parameter_type(Kind kind) {
    switch (kind) {
        case Kind::group:
            return "OfxParamTypeGroup";
        case Kind::number:
            return "OfxParamTypeDouble";
        case Kind::integer:
            return "OfxParamTypeInteger";
        case Kind::toggle:
            return "OfxParamTypeBoolean";
        case Kind::menu:
            return "OfxParamTypeChoice";
        case Kind::button:
            return "OfxParamTypePushButton";
        default:
            return "OfxParamTypeString";
    }
}

// Resolve confines a number to -1..1 unless it is given all four limits.
template <class Number>
void set_range(const Properties& parameter, const Control& control) {
    parameter.set("OfxParamPropDefault", static_cast<Number>(control.initial));
    for (const char* name : {"OfxParamPropMin", "OfxParamPropDisplayMin"}) {
        parameter.set(name, static_cast<Number>(control.lowest));
    }
    for (const char* name : {"OfxParamPropMax", "OfxParamPropDisplayMax"}) {
        parameter.set(name, static_cast<Number>(control.highest));
    }
}

void describe_value(const Properties& parameter, const Control& control) {
    parameter.set("OfxParamPropAnimates", control.role == Role::look ? 1 : 0);
    parameter.set("OfxParamPropEvaluateOnChange", control.role == Role::tool ? 0 : 1);
    if (control.kind == Kind::number) {
        const bool fine = control.highest - control.lowest < 10;
        set_range<double>(parameter, control);
        parameter.set("OfxParamPropIncrement", fine ? 0.01 : 1.0);
        parameter.set("OfxParamPropDigits", fine ? 3 : 0);
    } else if (control.kind == Kind::integer) {
        set_range<int>(parameter, control);
    } else if (control.kind == Kind::toggle || control.kind == Kind::menu) {
        parameter.set_all("OfxParamPropChoiceOption", control.options);
        parameter.set("OfxParamPropDefault", static_cast<int>(control.initial));
    } else {
        parameter.set("OfxParamPropDefault", control.initial_text);
    }
    if (control.kind == Kind::label) parameter.set("OfxParamPropStringMode", "OfxParamStringIsLabel");
    if (control.kind == Kind::file) {
        parameter.set("OfxParamPropStringMode", "OfxParamStringIsFilePath");
        parameter.set("OfxParamPropStringFilePathExists", 0);
    }
    if (control.kind == Kind::hidden_text) parameter.set("OfxParamPropSecret", 1);
}

Properties define_parameter(const Node& node, const char* type, const char* name) {
    ofx::PropertySet* defined = nullptr;
    require(suites().parameter->define(node.parameters(), type, name, &defined), std::string("make ") + name);
    return Properties(defined);
}

void define_control(const Node& node, const Control& control) {
    const Properties parameter = define_parameter(node, parameter_type(control.kind), control.name);
    parameter.set("OfxPropLabel", control.label);
    parameter.set("OfxParamPropScriptName", control.name);
    parameter.set("OfxParamPropHint", control.hint);
    if (control.kind == Kind::group) {
        parameter.set("OfxParamPropGroupOpen", static_cast<int>(control.initial));
        return;
    }
    parameter.set("OfxParamPropParent", control.group);
    if (control.kind != Kind::button) describe_value(parameter, control);
}

Properties define_clip(const Node& node, const char* name) {
    ofx::PropertySet* defined = nullptr;
    require(suites().effect->define_clip(node.handle(), name, &defined), std::string("make ") + name);
    const Properties clip(defined);
    clip.set_all("OfxImageEffectPropSupportedComponents",
                 std::array{"OfxImageComponentRGBA", "OfxImageComponentRGB"});
    clip.set("OfxImageEffectPropSupportsTiles", 0);
    return clip;
}

}  // namespace

void describe(const Node& node) {
    const Properties effect = node.properties();
    for (const char* name : {"OfxPropLabel", "OfxPropShortLabel", "OfxPropLongLabel"})
        effect.set(name, "Regamut");
    effect.set("OfxImageEffectPluginPropGrouping", "Color");
    effect.set("OfxPropPluginDescription",
               "Extends or reduces a picture's colour gamut, using a model of vision.");
    effect.set("OfxImageEffectPropSupportedContexts", "OfxImageEffectContextFilter");
    // Offered a choice, MLT takes integers.
    effect.set("OfxImageEffectPropSupportedPixelDepths", "OfxBitDepthFloat");
    // A colour's result depends on the whole frame, so each tile would cost a whole analysis.
    effect.set("OfxImageEffectPropSupportsTiles", 0);
    effect.set("OfxImageEffectPluginPropHostFrameThreading", 0);
    effect.set("OfxImageEffectPluginPropFieldRenderTwiceAlways", 0);
    effect.set("OfxImageEffectPluginRenderThreadSafety", "OfxImageEffectRenderFullySafe");
    effect.set("OfxImageEffectPropTemporalClipAccess", host_reads_other_frames() ? 1 : 0);
}

void describe_filter(const Node& node) {
    define_clip(node, "Source")
        .set("OfxImageEffectPropTemporalClipAccess", host_reads_other_frames() ? 1 : 0);
    define_clip(node, "Output");
    for (const Control& control : controls()) define_control(node, control);
}

// Some hosts let an instance's default overrule what its descriptor said.
void create_instance(const Node& node) { node.properties().set("OfxImageEffectPropSupportsTiles", 0); }

// Left to itself, Natron calls the result premultiplied whatever the source was.
void state_clip_preferences(const Node& node, const Properties& out) {
    const std::string alpha = node.clip_properties("Source").text("OfxImageEffectPropPreMultiplication");
    if (!alpha.empty()) out.set("OfxImageEffectPropPreMultiplication", alpha.c_str());
}

}  // namespace regamut
