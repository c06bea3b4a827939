// One run of the Python worker: starting it, and waiting for it without being caught by its faults.
#pragma once

#include <functional>
#include <optional>

#include "transport/channel.h"

namespace regamut {

// The host no longer wants the result.
struct Aborted : std::exception {};

// The worker is of no more use, but a new one may do better. The text completes "the worker".
struct WorkerFault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Job {
    Message request;
    // Puts the tiles' pixels in shared memory. The worker maps them in place, so a retry calls it again.
    std::function<void(std::byte*)> fill = [](std::byte*) {};
    std::function<void(const std::byte*)> collect = [](const std::byte*) {};
    std::function<bool()> aborted = [] { return false; };
};

// How often a waiting thread asks whether the host has aborted.
inline constexpr std::chrono::milliseconds abort_interval{20};

std::string log_path();

class Worker {
  public:
    Worker();

    // The reply. After `Aborted` the worker finishes in its own time, and the next job waits for that.
    Fields run(const Job& job);

  private:
    explicit Worker(std::pair<os::Descriptor, os::Descriptor> ends);
    Fields exchange(const Job& job);
    Fields await_reply(const Job& job);
    void check_progress();

    using Clock = std::chrono::steady_clock;

    // What is known of the worker's progress towards the reply that it owes.
    struct Debt {
        Clock::time_point asked = Clock::now();
        Clock::time_point last_active = asked;
        Clock::time_point last_checked = asked;
        os::Seconds processor_time{0};
    };

    Channel channel_;
    os::Process process_;
    os::Seconds longest_idle_;
    os::Seconds longest_job_;
    std::optional<Debt> debt_ = Debt{};  // It begins with a greeting.
    bool greeted_ = false;
};

}  // namespace regamut
