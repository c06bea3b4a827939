// The two functions that the bundle exports, and the switchboard for the host's actions.
#include <atomic>
#include <new>
#include <string_view>

#include "shell/actions.h"
#include "shell/dispatch.h"

namespace regamut {
namespace {

using ofx::Status;

constexpr std::string_view render_action = "OfxImageEffectActionRender";

std::atomic<const ofx::Host*> current_host{nullptr};

void set_host(ofx::Host* host) { current_host = host; }

Status handled_if(bool handled) { return handled ? Status::ok : Status::unhandled; }

Status perform(std::string_view action, const Node& node, const Properties& in, const Properties& out) {
    if (action == render_action) {
        render(node, in);
        node.clear_render_error();
    } else if (action == "OfxImageEffectActionGetRegionsOfInterest") {
        return handled_if(ask_for_whole_frame(node, in, out));
    } else if (action == "OfxActionInstanceChanged") {
        return handled_if(control_changed(node, in));
    } else if (action == "OfxImageEffectActionGetClipPreferences") {
        state_clip_preferences(node, out);
    } else if (action == "OfxActionCreateInstance") {
        create_instance(node);
    } else if (action == "OfxActionDescribe") {
        describe(node);
    } else if (action == "OfxImageEffectActionDescribeInContext") {
        describe_filter(node);
    } else if (action == "OfxActionLoad") {
        const ofx::Host* host = current_host;
        if (host == nullptr || !fetch_suites(*host)) return Status::missing_host_feature;
    } else if (action == "OfxActionUnload") {
        stop_worker();
    } else {
        return handled_if(action == "OfxActionDestroyInstance");
    }
    return Status::ok;
}

Status perform_or_report(std::string_view action, const Node& node, const Properties& in,
                         const Properties& out) {
    try {
        return perform(action, node, in, out);
    } catch (const Aborted&) {
        // A render that was cut short is no success: a host must not keep its picture.
        return action == render_action ? Status::failed : Status::ok;
    } catch (const std::bad_alloc&) {
        return Status::out_of_memory;
    } catch (const std::exception& error) {
        if (action == render_action) {
            node.show_render_error(error.what());
        } else {
            node.tell("OfxMessageError", error.what());
        }
        return Status::failed;
    }
}

Status act(const char* action, const void* effect, ofx::PropertySet* in, ofx::PropertySet* out) noexcept {
    try {
        const Node node(static_cast<ofx::Effect*>(const_cast<void*>(effect)));
        return perform_or_report(action, node, Properties(in), Properties(out));
    } catch (...) {
        return Status::failed;
    }
}

// Projects store the identifier. The major version rises only if they would no longer load.
ofx::Plugin plugin{"OfxImageEffectPluginAPI", 1, "org.regamut.Regamut", 1, 0, set_host, act};

}  // namespace
}  // namespace regamut

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

extern "C" {

EXPORTED int OfxGetNumberOfPlugins() { return 1; }

EXPORTED regamut::ofx::Plugin* OfxGetPlugin(int index) { return index == 0 ? &regamut::plugin : nullptr; }
}
