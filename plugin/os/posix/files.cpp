#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <ctime>
#include <system_error>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

#include "os/os.h"

namespace regamut::os {
namespace {

constexpr int first_private_descriptor = 10;
constexpr off_t longest_log = 1L << 20;

void make_parents(const std::string& path) {
    for (auto slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
        mkdir(path.substr(0, slash).c_str(), 0700);
    }
}

}  // namespace

void fail(const std::string& what) { throw std::system_error(errno, std::generic_category(), what); }

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

Descriptor Descriptor::private_copy() const {
    Descriptor copy(fcntl(number_, F_DUPFD_CLOEXEC, first_private_descriptor));
    if (!copy) fail("cannot open another file");
    return copy;
}

std::vector<std::string> environment() {
    std::vector<std::string> entries;
    for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) entries.emplace_back(*entry);
    return entries;
}

std::vector<std::string> basic_environment() {
    std::vector<std::string> entries{"PATH=/usr/local/bin:/usr/bin:/bin"};
    for (const char* name : {"HOME", "USER", "LOGNAME", "TMPDIR", "DISPLAY"}) {
        if (const char* value = std::getenv(name)) entries.push_back(std::string(name) + '=' + value);
    }
    return entries;
}

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

std::string module_path() {
    Dl_info module{};
    if (dladdr(&longest_log, &module) == 0) throw std::runtime_error("cannot find the node's own file");
    std::array<char, PATH_MAX> resolved{};
    return realpath(module.dli_fname, resolved.data()) == nullptr ? module.dli_fname : resolved.data();
}

bool is_absolute(const std::string& path) { return !path.empty() && path[0] == '/'; }

bool is_file(const std::string& path) {
    struct stat facts{};
    return stat(path.c_str(), &facts) == 0 && S_ISREG(facts.st_mode);
}

std::string read_file(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat facts{};
    if (!file || fstat(file.number(), &facts) != 0) fail("cannot read " + path);
    std::string bytes(static_cast<std::size_t>(facts.st_size), '\0');
    for (std::size_t done = 0; done < bytes.size();) {
        const ssize_t got = read(file.number(), bytes.data() + done, bytes.size() - done);
        if (got <= 0) fail("cannot read " + path);
        done += static_cast<std::size_t>(got);
    }
    return bytes;
}

std::string default_log_path() {
#ifdef __APPLE__
    return variable("HOME") + "/Library/Logs/regamut/node.log";
#else
    const std::string state = variable("XDG_STATE_HOME");
    return (state.empty() ? variable("HOME") + "/.local/state" : state) + "/regamut/node.log";
#endif
}

Descriptor open_log(const std::string& path) {
    make_parents(path);
    struct stat facts{};
    const bool too_long = stat(path.c_str(), &facts) == 0 && facts.st_size > longest_log;
    const int flags = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
    Descriptor log(open(path.c_str(), too_long ? flags | O_TRUNC : flags, 0600));
    if (!log) log = Descriptor(open("/dev/null", O_WRONLY | O_CLOEXEC));
    return log.private_copy();
}

void write_log(const Descriptor& log, const std::string& line) {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> stamp{};
    std::strftime(stamp.data(), stamp.size(), "%Y-%m-%d %H:%M:%S UTC ", gmtime_r(&now, &parts));
    const std::string entry = stamp.data() + line + '\n';
    [[maybe_unused]] const ssize_t written = write(log.number(), entry.data(), entry.size());
}

Library::Library(const std::string& path) : handle_(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) throw std::runtime_error(dlerror());
}

Library::~Library() { dlclose(handle_); }

void* Library::symbol(const char* name) const {
    void* address = dlsym(handle_, name);
    if (address == nullptr) throw std::runtime_error(std::string("the plug-in does not export ") + name);
    return address;
}

}  // namespace regamut::os
