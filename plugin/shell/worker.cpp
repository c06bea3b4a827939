#include "shell/worker.h"

#include <algorithm>
#include <cstdlib>
#include <system_error>

#include "shell/launch.h"

namespace regamut {
namespace {

// Less than this is only threads that wake to look around.
constexpr os::Seconds sign_of_work{0.02};
constexpr os::Seconds check_interval{0.2};

os::Seconds seconds_from(const char* variable, long usual) {
    const long given = std::strtol(os::variable(variable).c_str(), nullptr, 10);
    return os::Seconds(given > 0 ? given : usual);
}

std::string in_words(os::Seconds time) { return std::to_string(static_cast<long>(time.count())) + " s"; }

}  // namespace

std::string log_path() {
    const std::string given = os::variable("REGAMUT_NODE_LOG");
    return given.empty() ? os::default_log_path() : given;
}

Worker::Worker() try : Worker(os::socket_pair()) {
} catch (const std::system_error& error) {
    throw WorkerFault(std::string("could not start (") + error.what() + "); " + remedies().reinstall);
}

Worker::Worker(std::pair<os::Descriptor, os::Descriptor> ends)
    : channel_(std::move(ends.first)),
      process_(worker_command(), worker_environment(), ends.second, os::open_log(log_path())),
      longest_idle_(seconds_from("REGAMUT_NODE_IDLE_SECONDS", 15)),
      longest_job_(seconds_from("REGAMUT_NODE_JOB_SECONDS", 180)) {}

Fields Worker::run(const Job& job) {
    try {
        return exchange(job);
    } catch (const VersionMismatch& mismatch) {
        throw WorkerFault(std::string("belongs to another release than the node (") + mismatch.what() +
                          "); " + remedies().reinstall + " and restart the application");
    } catch (const ProtocolError& error) {
        throw WorkerFault(std::string("broke the protocol (") + error.what() + ")");
    } catch (const os::Disconnected& error) {
        const std::string ending = process_.wait(os::Seconds(1)).value_or(error.what());
        throw WorkerFault(greeted_ ? ending : ending + " while starting; " + remedies().diagnose);
    }
}

Fields Worker::exchange(const Job& job) {
    if (debt_) await_reply(job);
    greeted_ = true;

    std::uint64_t bytes = 1;
    for (const Tile& tile : job.request.tiles) bytes = std::max(bytes, tile.end());
    std::byte* memory = channel_.reserve(bytes);
    const auto mapping = channel_.memory();  // Whatever the reply does to the channel, `memory` stays valid.
    job.fill(memory);
    channel_.send(job.request);
    debt_ = Debt{};
    Fields reply = await_reply(job);

    if (reply.count("done") != 0) {
        job.collect(memory);
    } else if (reply.count("refused") == 0) {
        throw WorkerFault("broke the protocol (a reply does not say how the request ended)");
    }
    return reply;
}

Fields Worker::await_reply(const Job& job) {
    while (!channel_.wait(abort_interval)) {
        if (job.aborted()) throw Aborted();
        check_progress();
    }
    Fields reply = channel_.receive().fields;
    debt_.reset();
    if (const auto* fault = reply.count("fault") != 0 ? std::get_if<std::string>(&reply["fault"]) : nullptr) {
        throw WorkerFault("failed with " + *fault);
    }
    return reply;
}

// Compiling kernels can take a minute, but it keeps a processor busy, which a stuck worker does not.
void Worker::check_progress() {
    if (!debt_) return;
    const auto now = Clock::now();
    if (now - debt_->last_checked < check_interval) return;
    debt_->last_checked = now;
    const auto used = process_.processor_time();
    if (!used || std::chrono::abs(*used - debt_->processor_time) > sign_of_work) {
        debt_->processor_time = used.value_or(os::Seconds(0));
        debt_->last_active = now;
    }
    if (now - debt_->last_active > longest_idle_) throw WorkerFault("hung for " + in_words(longest_idle_));
    if (now - debt_->asked > longest_job_) throw WorkerFault("did not finish in " + in_words(longest_job_));
}

}  // namespace regamut
