// regamut-host SOCKET: loads a plug-in and obeys the commands of regamut/node/host.py.
// A command's fields are its options, and also the properties of what it makes or does.
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <future>

#include "host/application.h"
#include "transport/channel.h"

namespace regamut {
namespace {

using Clock = std::chrono::steady_clock;
using ofx::Status;

const std::string& text(const Fields& fields, const char* name) {
    return std::get<std::string>(fields.at(name));
}

double number(const Fields& fields, const char* name, double usual = 0) {
    return fields.count(name) != 0 ? std::get<double>(fields.at(name)) : usual;
}

void add_under(Fields& reply, const std::string& prefix, const ofx::PropertySet& set) {
    for (const auto& [name, value] : set.values) reply[prefix + name] = value;
}

class LoadedPlugin {
  public:
    explicit LoadedPlugin(const std::string& path)
        : library_(path),
          plugin_(reinterpret_cast<ofx::Plugin* (*)(int)>(library_.symbol("OfxGetPlugin"))(0)) {
        plugin_->set_host(host());
        insist("OfxActionLoad", nullptr);
        insist("OfxActionDescribe", &descriptor_);
        insist("OfxImageEffectActionDescribeInContext", &descriptor_);
        insist("OfxActionCreateInstance", &instance_);
    }
    LoadedPlugin(const LoadedPlugin&) = delete;
    LoadedPlugin& operator=(const LoadedPlugin&) = delete;
    ~LoadedPlugin() {
        plugin_->act("OfxActionDestroyInstance", &instance_, nullptr, nullptr);
        plugin_->act("OfxActionUnload", nullptr, nullptr, nullptr);
    }

    [[nodiscard]] Fields description() const {
        Fields reply{{"identifier", plugin_->identifier}};
        add_under(reply, "effect/", descriptor_.properties);
        add_under(reply, "instance/", instance_.properties);
        for (const auto& [name, clip] : application().clips) add_under(reply, name + '/', clip.properties);
        for (const auto& [name, parameter] : application().parameters.members) {
            reply[name + "/type"] = parameter.type;
            add_under(reply, name + '/', parameter.properties);
        }
        return reply;
    }

    // Runs an action "repeat" times on each of "threads" threads, each thread one frame after the last.
    Fields act(const Fields& command) {
        Application& app = application();
        const auto start = Clock::now();
        const os::Seconds patience(number(command, "abort_after", 1e6));
        app.abort_time = start + std::chrono::duration_cast<Clock::duration>(patience);
        app.cancel_share = number(command, "cancel_at", 2);
        app.journal.clear();
        // Each is the reason that the plug-in is given, or the control that the user edits.
        const auto option = [&](const char* name) {
            return command.count(name) != 0 ? text(command, name) : "";
        };
        app.report_edit = [this, reason = option("echo")](const std::string& name) {
            if (!reason.empty()) report(name, reason);
        };
        app.during_progress = [this, name = option("edit_meanwhile")] {
            if (!name.empty()) report(name, "OfxChangeUserEdited");
        };
        std::vector<std::future<Fields>> threads(static_cast<std::size_t>(number(command, "threads", 1)));
        double time = number(command, "OfxPropTime:0");
        for (auto& thread : threads) {
            thread = std::async(std::launch::async, &LoadedPlugin::repeat, this, command, time++);
        }
        Fields reply{{"status", 0.0}};
        for (auto& thread : threads) {
            Fields result = thread.get();
            if (number(reply, "status") == 0) reply = std::move(result);
        }
        reply["seconds"] = os::Seconds(Clock::now() - start).count();
        reply["on_loan"] = static_cast<double>(app.pictures_on_loan);
        reply["messages"] = std::exchange(app.messages, "");
        reply["pinned"] = app.pinned_message;
        reply["journal"] = app.journal;
        app.report_edit = nullptr;
        return reply;
    }

    // As when a project is opened: the values come first, and then the instance.
    void reopen() {
        insist("OfxActionDestroyInstance", &instance_);
        insist("OfxActionCreateInstance", &instance_);
    }

  private:
    void report(const std::string& name, const std::string& reason) {
        ofx::PropertySet in{{{"OfxPropName:0", name}, {"OfxPropChangeReason:0", reason}}};
        plugin_->act("OfxActionInstanceChanged", &instance_, &in, nullptr);
    }

    Fields repeat(const Fields& command, double time) {
        ofx::PropertySet in{command};
        in.values["OfxPropTime:0"] = time;
        ofx::PropertySet out;
        const bool fresh = number(command, "fresh_instances") != 0;
        Status status = Status::ok;
        for (auto left = static_cast<int>(number(command, "repeat", 1)); left > 0 && status == Status::ok;
             --left) {
            ofx::Effect passing;
            if (fresh) {  // As MLT does it.
                insist("OfxActionLoad", nullptr);
                only_rendering = application().has("passing_instances") || number(command, "threads", 1) > 1;
                insist("OfxActionCreateInstance", &passing);
            }
            status = plugin_->act(text(command, "action").c_str(), fresh ? &passing : &instance_, &in, &out);
            if (fresh) insist("OfxActionDestroyInstance", &passing);
        }
        out.values["status"] = static_cast<double>(status);
        return out.values;
    }

    void insist(const char* action, ofx::Effect* effect) const {
        ofx::PropertySet in{{{"OfxImageEffectPropContext:0", "OfxImageEffectContextFilter"}}};
        if (plugin_->act(action, effect, &in, nullptr) != Status::ok) {
            throw std::runtime_error(std::string("the plug-in failed in ") + action);
        }
    }

    os::Library library_;
    ofx::Plugin* plugin_;
    ofx::Effect descriptor_;
    ofx::Effect instance_;
};

// On the heap and of the exact size, so that a sanitizer sees any access beyond it.
void load_picture(const Fields& command) {
    ofx::Picture& picture = application().clips.at(text(command, "clip")).pictures[number(command, "time")];
    const std::string bytes = os::read_file(text(command, "file"));
    picture.memory = std::vector<char>(bytes.begin(), bytes.end());
    picture.properties = {command,
                          picture.memory.data() + static_cast<std::size_t>(number(command, "offset"))};
}

void save_picture(const Fields& command) {
    const auto& memory = application().clips.at("Output").pictures.at(number(command, "time")).memory;
    std::ofstream file(std::filesystem::u8path(text(command, "file")), std::ios::binary);
    if (!file.write(memory.data(), static_cast<std::streamsize>(memory.size())).flush()) {
        os::fail("cannot write " + text(command, "file"));
    }
}

#ifndef _WIN32
// The child acts, and then exits as a program does, running the plug-in's destructors.
Fields act_in_fork(LoadedPlugin& plugin, const Fields& command) {
    const pid_t child = fork();
    if (child == 0) std::exit(static_cast<int>(number(plugin.act(command), "status")));
    int status = 0;
    if (waitpid(child, &status, 0) < 0 || !WIFEXITED(status)) throw std::runtime_error("the fork failed");
    return {{"status", static_cast<double>(WEXITSTATUS(status))}};
}
#endif

Fields obey(const Fields& command, std::unique_ptr<LoadedPlugin>& plugin) {
    Application& app = application();
    const std::string& name = text(command, "command");
    if (name == "load") {
        plugin.reset();
        app.properties.values = command;
        app.message_suite = text(command, "message_suite");
        plugin = std::make_unique<LoadedPlugin>(text(command, "binary"));
        return plugin->description();
    }
    if (name == "act") return plugin->act(command);
#ifndef _WIN32
    if (name == "act_in_fork") return act_in_fork(*plugin, command);
#endif
    if (name == "describe") return plugin->description();
    if (name == "get") {
        return {{"value", app.parameters.members.at(text(command, "name")).at(number(command, "time"))}};
    }
    if (name == "set") {
        ofx::Parameter& parameter = app.parameters.members.at(text(command, "name"));
        if (number(parameter.properties.values, "OfxParamPropAnimates:0") == 0) parameter.keys.clear();
        parameter.keys[number(command, "time")] = command.at("value");
    } else if (name == "reopen") {
        plugin->reopen();
    } else if (name == "new_project") {
        for (auto& [_, parameter] : app.parameters.members) parameter.keys.clear();
        for (auto& [_, clip] : app.clips) clip.pictures.clear();
        app.pinned_message.clear();
        plugin->reopen();
    } else if (name == "describe_source") {
        for (const auto& [key, value] : command) app.clips.at("Source").properties.values[key] = value;
    } else if (name == "load_picture") {
        load_picture(command);
    } else if (name == "save_picture") {
        save_picture(command);
    } else {
        throw std::runtime_error("unknown command " + name);
    }
    return {};
}

}  // namespace
}  // namespace regamut

int main(int count, char** arguments) try {
    using namespace regamut;
    if (count != 2) throw std::runtime_error("this program is for regamut's own use");
    Channel channel(os::Descriptor(std::stoi(arguments[1])).private_copy());
    std::unique_ptr<LoadedPlugin> plugin;
    for (;;) {
        if (!channel.wait(os::Seconds(60))) continue;
        const Fields command = channel.receive().fields;
        if (text(command, "command") == "quit") return 0;
        channel.send({obey(command, plugin), {}});
    }
} catch (const regamut::os::Disconnected&) {
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
