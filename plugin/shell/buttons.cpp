// "Analyse shot", "Clear" and "Export LUT".
#include <algorithm>
#include <cmath>
#include <cstring>

#include "shell/actions.h"
#include "shell/controls.h"
#include "shell/dispatch.h"
#include "shell/image.h"

namespace regamut {
namespace {

// A LUT's frames cross in one request, thinned to fit, so that a new worker can start it again.
constexpr std::uint64_t lut_sample_bytes = 256U << 20U;
constexpr int most_lut_frames = 32;

// The frames that stand for the shot.
struct Sample {
    std::vector<double> times;
    std::string caveat;
};

Sample sample_shot(const Node& node, double now, int most) {
    if (!host_reads_other_frames()) return {{now}, " This application gives a node only the current frame."};
    const Properties source = node.clip_properties("Source");
    const bool whole = node.integer("whole_clip", now) != 0;
    const double first =
        whole ? source.number("OfxImageEffectPropFrameRange", 0) : node.integer("first_frame", now);
    const double last =
        whole ? source.number("OfxImageEffectPropFrameRange", 1) : node.integer("last_frame", now);
    constexpr double endless = 1e8;  // As a still or a generator may be.
    if (!(last - first < endless)) return {{now}, " The clip has no ends, so the current frame was used."};
    if (last < first) throw std::runtime_error("the shot's last frame is before its first");

    // The middle frame of each of `count` equal parts.
    const double length = std::floor(last - first) + 1;
    const int count = static_cast<int>(std::min<double>(length, std::max(most, 1)));
    Sample sample;
    for (int part = 0; part < count; ++part)
        sample.times.push_back(first + std::floor((part + 0.5) * length / count));
    return sample;
}

class Progress {
  public:
    Progress(const Node& node, const char* label)
        : effect_(node.handle()),
          shown_(suites().progress != nullptr &&
                 suites().progress->start(effect_, label) == ofx::Status::ok) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() {
        if (shown_) suites().progress->end(effect_);
    }

    void update(double share) const {
        if (shown_ && suites().progress->update(effect_, share) == ofx::Status::no) throw Aborted();
    }

  private:
    ofx::Effect* effect_;
    bool shown_;
};

// A fetch may render another of our nodes, so it must never happen within a job.
void for_each_picture(const Node& node, const Sample& sample, const Progress& progress,
                      const std::function<void(const Image&)>& use) {
    bool found = false;
    double done = 0;
    for (const double time : sample.times) {
        progress.update(done++ / static_cast<double>(sample.times.size()));
        const Image picture(node.clip("Source"), time);
        if (picture.bounds().empty()) continue;
        found = true;
        use(picture);
    }
    if (!found) throw std::runtime_error("the shot has no pictures; check the node's input and frame range");
}

void hold_analysis(const Node& node, const std::string& analysis, const std::string& status) {
    node.set_text("analysis", analysis);
    node.set_text("status", status);
}

void analyse_shot(const Node& node, double now) {
    const Sample sample = sample_shot(node, now, node.integer("sample_frames", now));
    Fields fields = node.request("analyse", now);
    Fields reply{{"analysis", ""}};
    for_each_picture(node, sample, Progress(node, "Analysing the shot"), [&](const Image& picture) {
        const Tile tile = picture.tile();
        picture.describe(fields);
        fields["so_far"] = reply.at("analysis");
        reply = dispatch({{fields, {tile}}, [&](std::byte* memory) { picture.copy_to(memory, tile); }});
    });
    const std::string status = std::get<std::string>(reply.at("done")) + sample.caveat;
    hold_analysis(node, std::get<std::string>(reply.at("analysis")), status);
    if (!sample.caveat.empty()) node.tell("OfxMessageMessage", status);
}

void export_lut(const Node& node, double now) {
    // A missing name or a file in the way is better found before the frames are read.
    dispatch({{node.request("check_export", now), {}}});

    const Sample sample =
        sample_shot(node, now, std::min(node.integer("sample_frames", now), most_lut_frames));
    const Progress progress(node, "Exporting the LUT");
    Message request{node.request("export", now), {}};
    std::vector<std::byte> pixels;
    for_each_picture(node, sample, progress, [&](const Image& picture) {
        std::uint32_t step = 1;
        while (picture.tile(0, step).end() > lut_sample_bytes / sample.times.size()) ++step;
        const Tile& tile = request.tiles.emplace_back(picture.tile(pixels.size(), step));
        pixels.resize(tile.end());
        picture.copy_to(pixels.data(), tile, step);
        picture.describe(request.fields);
    });
    const Fields reply =
        dispatch({request, [&](std::byte* memory) { std::memcpy(memory, pixels.data(), pixels.size()); }});
    node.tell("OfxMessageMessage", std::get<std::string>(reply.at("done")) + sample.caveat);
}

// A report of a change is not enough: the value may be the one that was analysed.
bool analysis_is_stale(const Node& node, double now) {
    return !node.text("analysis", now).empty() &&
           dispatch({{node.request("check_analysis", now), {}}}).at("stale") != Value(0.0);
}

const Control* find_control(const std::string& name) {
    const auto named = [&](const Control& control) { return name == control.name; };
    const auto found = std::find_if(controls().begin(), controls().end(), named);
    return found == controls().end() ? nullptr : &*found;
}

}  // namespace

bool control_changed(const Node& node, const Properties& in) {
    // Loading a project, moving in time and our own edits come here too.
    if (in.text("OfxPropChangeReason") != "OfxChangeUserEdited") return false;
    const std::string name = in.text("OfxPropName");
    const Control* control = find_control(name);
    if (control == nullptr) return false;
    const double now = in.number_or(0, "OfxPropTime");
    if (name == "analyse") {
        analyse_shot(node, now);
    } else if (name == "clear") {
        hold_analysis(node, "", find_control("status")->initial_text);
    } else if (name == "export_lut") {
        export_lut(node, now);
    } else if (control->role == Role::space && analysis_is_stale(node, now)) {
        hold_analysis(node, "", "Cleared, because the spaces changed. Each frame is analysed alone.");
    } else {
        return false;
    }
    return true;
}

}  // namespace regamut
