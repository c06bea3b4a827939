#include "shell/buttons.h"

#include <algorithm>
#include <cstring>

#include "shell/dispatch.h"
#include "shell/image.h"
#include "shell/shot.h"

namespace regamut {
namespace {

// A LUT's frames cross in one request, thinned to fit, so that a new worker can start it again.
constexpr std::uint64_t lut_sample_bytes = 256U << 20U;
constexpr int most_lut_frames = 32;
constexpr double reading_share = 0.2;  // Of an export's progress bar.
constexpr os::Seconds usual_fit{10};   // Natron shows no bar for a job that seems to have under 4 s left.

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

    // False once the user has cancelled.
    [[nodiscard]] bool update(double share) const {
        return !shown_ || suites().progress->update(effect_, share) != ofx::Status::no;
    }

  private:
    ofx::Effect* effect_;
    bool shown_;
};

// A fetch may render another of our nodes, so it must never happen within a job. `share` is the part
// of the progress bar that this fills.
void for_each_picture(const Node& node, const Sample& sample, const Progress& progress, double share,
                      const std::function<void(const Image&)>& use) {
    bool found = false;
    double done = 0;
    for (const double time : sample.times) {
        if (!progress.update(share * done++ / static_cast<double>(sample.times.size()))) throw Aborted();
        const Image picture(node.clip("Source"), time);
        if (picture.bounds().empty()) continue;
        found = true;
        use(picture);
    }
    if (!found) throw std::runtime_error("the shot has no pictures; check the node's input and frame range");
}

void hold(Edit& edit, const Value& analysis) {
    edit.set("analysis", analysis);
    edit.set("analysis_aside", "");
}

}  // namespace

std::string analyse_shot(const Node& node, double now, Edit& edit) {
    const Sample sample = sample_shot(node, now, node.integer("sample_frames", now));
    Fields fields = node.request("analyse", now);
    Fields reply{{"analysis", ""}};
    for_each_picture(node, sample, Progress(node, "Analysing the shot"), 1, [&](const Image& picture) {
        const Tile tile = picture.tile();
        picture.describe(fields);
        fields["so_far"] = reply.at("analysis");
        reply = dispatch({{fields, {tile}}, [&](std::byte* memory) { picture.copy_to(memory, tile); }});
    });
    hold(edit, reply.at("analysis"));
    edit.set("range_note", std::get<std::string>(reply.at("checksum")) + sample.range);
    return sample.caveat;
}

void clear_analysis(Edit& edit) { hold(edit, ""); }

std::string export_lut(const Node& node, double now) {
    const Progress progress(node, "Exporting the LUT");
    // A missing name or a file in the way is better found before the frames are read.
    dispatch({{node.request("check_export", now), {}}});

    const Sample sample =
        sample_shot(node, now, std::min(node.integer("sample_frames", now), most_lut_frames));
    Job job{{node.request("export", now), {}}};
    std::vector<std::byte> pixels;
    for_each_picture(node, sample, progress, reading_share, [&](const Image& picture) {
        std::uint32_t step = 1;
        while (picture.tile(0, step).end() > lut_sample_bytes / sample.times.size()) ++step;
        const Tile& tile = job.request.tiles.emplace_back(picture.tile(pixels.size(), step));
        pixels.resize(tile.end());
        picture.copy_to(pixels.data(), tile, step);
        picture.describe(job.request.fields);
    });
    job.fill = [&](std::byte* memory) { std::memcpy(memory, pixels.data(), pixels.size()); };
    // Nothing tells how long a fit will take, so the bar slows as it nears its end.
    job.aborted = [&, start = std::chrono::steady_clock::now()] {
        const os::Seconds spent = std::chrono::steady_clock::now() - start;
        return !progress.update(reading_share + ((1 - reading_share) * (spent / (spent + usual_fit))));
    };
    // Left to finish, the worker would write the file after all.
    const Fields reply = dispatch(job, OnAbort::stop_worker);
    return std::get<std::string>(reply.at("done")) + sample.range + ". " + sample.caveat;
}

}  // namespace regamut
