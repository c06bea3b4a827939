#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>
#include <thread>

#ifdef __APPLE__
#include <libproc.h>
#include <mach/mach_time.h>
#include <pthread/qos.h>
#include <sys/resource.h>
#endif

#include "os/os.h"

namespace regamut::os {
namespace {

constexpr int child_socket = 3;

#ifdef __APPLE__
constexpr short own_descriptors_only = POSIX_SPAWN_CLOEXEC_DEFAULT;
#else
constexpr short own_descriptors_only = 0;  // The child closes the rest.
#endif

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
    pointers.push_back(nullptr);
    return pointers;
}

}  // namespace

// posix_spawn, because fork would copy the page tables of an application that holds many gigabytes.
Process::Process(const std::vector<std::string>& command, const std::vector<std::string>& environment,
                 const Descriptor& socket, const Descriptor& log)
    : parent_(getpid()) {
    const std::vector<char*> arguments = pointers_to(command);
    const std::vector<char*> variables = pointers_to(environment);

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, log.number(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, log.number(), STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&files, socket.number(), child_socket);

    // The child has none of the application's signal settings, and a group of its own to be killed by.
    sigset_t none;
    sigset_t all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETPGROUP | own_descriptors_only);

    const int error =
        posix_spawn(&id_, arguments[0], &files, &attributes, arguments.data(), variables.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    errno = error;
    if (error != 0) fail("cannot run " + command[0]);
}

Process::~Process() {
    // After a fork the child is not ours. Once it has been collected, its number may be another's.
    if (getpid() != parent_ || wait(Seconds(0))) return;
    kill(-id_, SIGKILL);
    wait(Seconds(2));
}

std::optional<Seconds> Process::processor_time() const {
#ifdef __APPLE__
    proc_taskinfo task{};
    mach_timebase_info_data_t tick{};
    if (proc_pidinfo(id_, PROC_PIDTASKINFO, 0, &task, sizeof task) <= 0) return std::nullopt;
    mach_timebase_info(&tick);
    return Seconds(1e-9 * static_cast<double>(task.pti_total_user + task.pti_total_system) * tick.numer /
                   tick.denom);
#else
    clockid_t clock{};
    timespec used{};
    if (clock_getcpuclockid(id_, &clock) != 0 || clock_gettime(clock, &used) != 0) return std::nullopt;
    return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
#endif
}

std::optional<std::string> Process::wait(Seconds limit) {
    const auto deadline = std::chrono::steady_clock::now() + limit;
    while (!ending_) {
        int status = 0;
        const pid_t found = waitpid(id_, &status, WNOHANG);
        if (found < 0) {
            ending_ = "ended";  // The application collects its children itself.
        } else if (found > 0 && WIFSIGNALED(status)) {
            ending_ = "was killed by signal " + std::to_string(WTERMSIG(status));
        } else if (found > 0) {
            ending_ = "exited with status " + std::to_string(WEXITSTATUS(status));
        } else if (std::chrono::steady_clock::now() >= deadline) {
            break;
        } else {
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
    }
    return ending_;
}

int process_id() { return getpid(); }

int inherited_socket() { return child_socket; }

void settle_as_child() {
#ifdef __APPLE__
    // A background render's thread may have started us, and background work gets only the efficiency cores.
    // The class cannot be raised when spawning: that attribute takes only "utility" and "background".
    setpriority(PRIO_DARWIN_PROCESS, 0, 0);
    pthread_set_qos_class_self_np(QOS_CLASS_USER_INITIATED, 0);
#endif
    // Not the closing of the socket, which a fork of the application can hold open. Nor Linux's signal for a
    // parent's death, which also comes when only the thread that started us ends.
    std::thread([parent = getppid()] {
        while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(500));
        _exit(0);
    }).detach();
}

}  // namespace regamut::os
