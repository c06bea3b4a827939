// The functions that the host offers to a plug-in.
#include <cstdarg>

#include "host/application.h"

namespace regamut {
namespace {

using ofx::PropertySet;
using ofx::Status;

std::string key(const char* name, int index) { return name + (':' + std::to_string(index)); }

template <class Stored, class Given>
Status set_property(PropertySet* set, const char* name, int index, Given value) {
    if (only_rendering) return Status::failed;
    set->values[key(name, index)] = Stored(value);
    return Status::ok;
}

Status set_texts(PropertySet* set, const char* name, int count, const char* const* texts) {
    if (application().has("fixed_words")) return Status::failed;
    for (int index = 0; index < count; ++index) set_property<std::string>(set, name, index, texts[index]);
    return Status::ok;
}

template <class Stored, class Wanted>
Status get_property(PropertySet* set, const char* name, int index, Wanted* value) {
    const auto found = set->values.find(key(name, index));
    const auto* stored = found == set->values.end() ? nullptr : std::get_if<Stored>(&found->second);
    if (stored == nullptr) return Status::unknown;
    if constexpr (std::is_same_v<Stored, std::string>) {
        *value = stored->c_str();
    } else {
        *value = static_cast<Wanted>(*stored);
    }
    return Status::ok;
}

template <class Type>
Status give(Type value, Type* place) {
    *place = value;
    return Status::ok;
}

Status fetch_image(ofx::Clip* clip, double time, const ofx::Region* /*region*/, PropertySet** image) {
    const auto found = clip->pictures.find(time);
    if (found == clip->pictures.end()) return Status::failed;
    ++application().pictures_on_loan;
    return give(&found->second.properties, image);
}

Status release_image(PropertySet* /*image*/) {
    --application().pictures_on_loan;
    return Status::ok;
}

Status clip_region(ofx::Clip* clip, double time, ofx::Region* region) {
    const auto found = clip->pictures.find(time);
    if (found == clip->pictures.end()) return Status::failed;
    const Fields& values = found->second.properties.values;
    const auto edge = [&](int index) {
        return std::get<double>(values.at(key("OfxImagePropBounds", index)));
    };
    const double aspect = std::get<double>(values.at(key("OfxImagePropPixelAspectRatio", 0)));
    return give({edge(0) * aspect, edge(1), edge(2) * aspect, edge(3)}, region);
}

// NOLINTBEGIN(modernize-avoid-variadic-functions): the interface has them so.
template <bool pinned>
Status take_message(void* /*effect*/, const char* /*kind*/, const char* /*id*/, const char* format, ...) {
    // As in Natron, the arguments are lost: only "%%" works.
    std::string text;
    for (const char* letter = format; *letter != '\0'; ++letter) {
        if (*letter == '%') {
            ++letter;
            if (*letter != '%') return Status::bad_value;
        }
        text += *letter;
    }
    const std::scoped_lock lock(application().messages_mutex);
    if constexpr (pinned) {
        application().pinned_message = text;
    } else {
        application().messages += text + '\n';
    }
    return Status::ok;
}
// NOLINTEND(modernize-avoid-variadic-functions)

Status unpin_message(void* /*effect*/) {
    const std::scoped_lock lock(application().messages_mutex);
    application().pinned_message.clear();
    return Status::ok;
}

constexpr ofx::PropertySuite property_suite{
    {},
    set_property<std::string>,
    set_property<double>,
    set_property<double>,
    {},
    set_texts,
    {},
    [](PropertySet* set, const char*, int, void** value) { return give(set->data, value); },
    get_property<std::string>,
    get_property<double>,
    get_property<double>};

constexpr ofx::EffectSuite effect_suite{
    [](ofx::Effect* effect, PropertySet** set) { return give(&effect->properties, set); },
    [](ofx::Effect*, ofx::ParameterSet** set) { return give(&application().parameters, set); },
    [](ofx::Effect*, const char* name, PropertySet** set) {
        return give(&application().clips[name].properties, set);
    },
    [](ofx::Effect*, const char* name, ofx::Clip** clip, PropertySet** set) {
        const auto found = application().clips.find(name);
        if (found == application().clips.end()) return Status::unknown;
        *clip = &found->second;
        return give(&found->second.properties, set);
    },
    {},
    fetch_image,
    release_image,
    clip_region,
    [](ofx::Effect*) { return std::chrono::steady_clock::now() >= application().abort_time ? 1 : 0; }};

constexpr ofx::MessageSuite message_suite{take_message<false>, take_message<true>, unpin_message};
constexpr ofx::MessageSuite broken_message_suite{take_message<false>, take_message<true>, nullptr};

Status show_progress(void* /*effect*/, double share) {
    Application& app = application();
    app.journal += "progress " + std::to_string(share) + '\n';
    if (app.during_progress) app.during_progress();
    return share >= app.cancel_share ? Status::no : Status::ok;
}

constexpr ofx::ProgressSuite progress_suite{[](void*, const char*) { return Status::ok; }, show_progress,
                                            [](void*) { return Status::ok; }};

constexpr ofx::TimelineSuite timeline_suite{{}, [](void*, double* first, double* last) {
                                                PropertySet* source =
                                                    &application().clips.at("Source").properties;
                                                get_property<double>(source, "OfxTimeline", 0, first);
                                                return get_property<double>(source, "OfxTimeline", 1, last);
                                            }};

const void* fetch_suite(PropertySet* /*host*/, const char* wanted, int version) {
    const std::string_view name = wanted;
    const std::string& messages = application().message_suite;
    if (name == ofx::MessageSuite::name && version == 2 && messages != "1") {
        return messages == "2" ? &message_suite : &broken_message_suite;
    }
    if (version != 1) return nullptr;
    if (name == ofx::PropertySuite::name) return &property_suite;
    if (name == ofx::EffectSuite::name) return &effect_suite;
    if (name == ofx::ParameterSuite::name) return &parameter_suite;
    if (name == ofx::MessageSuite::name) return &message_suite;
    if (name == ofx::TimelineSuite::name && application().has("timeline_suite")) return &timeline_suite;
    return name == ofx::ProgressSuite::name ? &progress_suite : nullptr;
}

}  // namespace

Application& application() {
    static Application only;
    return only;
}

ofx::Host* host() {
    static ofx::Host only{&application().properties, fetch_suite};
    return &only;
}

}  // namespace regamut
