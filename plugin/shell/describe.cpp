#include <array>

#include "shell/actions.h"
#include "shell/controls.h"
#include "shell/panel.h"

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

// Nuke neither updates nor saves a label, and Resolve may show only its name. So it is a greyed-out text,
// except in Natron, where that is hard to read.
void describe_line(const Properties& parameter) {
    const bool is_natron = host_is_natron();
    parameter.set("OfxParamPropStringMode",
                  is_natron ? "OfxParamStringIsLabel" : "OfxParamStringIsSingleLine");
    parameter.set("OfxParamPropEnabled", is_natron ? 1 : 0);
}

void describe_value(const Properties& parameter, const Control& control) {
    parameter.set("OfxParamPropAnimates", control.role == Role::look ? 1 : 0);
    parameter.set("OfxParamPropEvaluateOnChange", control.changes_picture() ? 1 : 0);
    if (control.kind == Kind::number) {
        const bool fine = control.highest - control.lowest < 10;
        set_range<double>(parameter, control);
        parameter.set("OfxParamPropIncrement", fine ? 0.01 : 1.0);
        parameter.set("OfxParamPropDigits", fine ? 3 : 1);
    } else if (control.kind == Kind::integer) {
        set_range<int>(parameter, control);
    } else if (control.kind == Kind::toggle || control.kind == Kind::menu) {
        parameter.set_all("OfxParamPropChoiceOption", control.options);
        // Without these names, Natron takes a choice that is reworded for one that has gone.
        if (host_is_natron()) parameter.set_all("OfxParamPropChoiceEnum", control.options);
        parameter.set("OfxParamPropDefault", static_cast<int>(control.initial));
    } else {
        parameter.set("OfxParamPropDefault", control.initial_text);
    }
    if (control.kind == Kind::label) describe_line(parameter);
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
    if (*control.group != '\0') parameter.set("OfxParamPropParent", control.group);
    if (control.has_value()) describe_value(parameter, control);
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
    // Jobs take turns anyway, and some hosts race when two renders read one instance's texts.
    effect.set("OfxImageEffectPluginRenderThreadSafety", "OfxImageEffectRenderInstanceSafe");
    effect.set("OfxImageEffectPropTemporalClipAccess", host_reads_other_frames() ? 1 : 0);
}

void describe_filter(const Node& node) {
    define_clip(node, "Source")
        .set("OfxImageEffectPropTemporalClipAccess", host_reads_other_frames() ? 1 : 0);
    define_clip(node, "Output");
    for (const Control& control : controls()) define_control(node, control);
}

void create_instance(const Node& node) {
    // Some hosts let an instance's default overrule what its descriptor said.
    node.properties().set("OfxImageEffectPropSupportsTiles", 0);
    open_panel(node);
}

// Left to itself, Natron calls the result premultiplied whatever the source was.
void state_clip_preferences(const Node& node, const Properties& out) {
    const std::string alpha = node.clip_properties("Source").text("OfxImageEffectPropPreMultiplication");
    if (!alpha.empty()) out.set("OfxImageEffectPropPreMultiplication", alpha.c_str());
}

}  // namespace regamut
