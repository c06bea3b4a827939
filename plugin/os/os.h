// Every call that the node makes to the operating system: posix/ for Linux and macOS, and windows/.
// Texts and paths are UTF-8.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace regamut::os {

using Seconds = std::chrono::duration<double>;

// Throws a std::system_error that says what could not be done, and the system's last error.
[[noreturn]] void fail(const std::string& what);

// On Windows it holds a handle, of which only 32 bits are significant.
class Descriptor {
  public:
    Descriptor() = default;
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    // A copy that no other program inherits, numbered clear of those that a child is given.
    [[nodiscard]] Descriptor private_copy() const;
    [[nodiscard]] int number() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }

  private:
    int number_ = -1;
};

// Sockets

// The other end has gone, or has stalled in the middle of a message.
struct Disconnected : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Messages are small and are sent in one piece, so a pause this long within one is a fault.
inline constexpr Seconds longest_stall{5};

// Nobody else can connect to the pair. Only the first end may send attachments.
std::pair<Descriptor, Descriptor> socket_pair();
bool wait_readable(const Descriptor& socket, Seconds limit);
void send_all(const Descriptor& socket, std::string_view bytes, const Descriptor* attachment);
// A descriptor that comes with the bytes is put in `attachment`.
std::string receive_exactly(const Descriptor& socket, std::size_t count, Descriptor& attachment);
// Call it after the last of the bytes that were sent with an attachment, for on Windows that follows them.
void complete_attachment(const Descriptor& socket, Descriptor& attachment);

// Memory

// It has no name: it is shared by sending its descriptor, and goes when its last user goes.
class SharedMemory {
  public:
    explicit SharedMemory(std::size_t size);
    SharedMemory(Descriptor received, std::size_t size);
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;
    ~SharedMemory();

    [[nodiscard]] std::byte* data() const { return data_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const Descriptor& descriptor() const { return descriptor_; }

  private:
    Descriptor descriptor_;
    std::size_t size_;
    std::byte* data_ = nullptr;
};

// Processes

class Process {
  public:
    // The child finds `socket` with `inherited_socket`, and its output goes to `log`.
    Process(const std::vector<std::string>& command, const std::vector<std::string>& environment,
            const Descriptor& socket, const Descriptor& log);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    // Ends it, and any process that it has started.
    ~Process();

    [[nodiscard]] std::optional<Seconds> processor_time() const;
    // How it ended, such as "exited with status 1". Nothing if it still runs after `limit`.
    std::optional<std::string> wait(Seconds limit);

  private:
#ifdef _WIN32
    Descriptor job_;
    Descriptor process_;
#else
    int id_ = 0;
    int parent_;
#endif
    std::optional<std::string> ending_;
};

int process_id();
// For the child of a `Process`: the number of its socket.
int inherited_socket();
// For the same child. It sheds what else it has inherited, and from now on it ends within a second of its
// parent, whatever its other threads are doing.
void settle_as_child();

// Files and surroundings

#ifdef _WIN32
inline constexpr char separator = '\\';
#else
inline constexpr char separator = '/';
#endif

// As NAME=value. Where the case of a name means nothing, it is in capitals.
std::vector<std::string> environment();
// What any program needs: the user's and the system's folders, and a PATH that is the system's alone.
std::vector<std::string> basic_environment();
// Empty if it is not set.
std::string variable(const char* name);
// The file that this code was loaded from.
std::string module_path();
bool is_absolute(const std::string& path);
bool is_file(const std::string& path);
std::string read_file(const std::string& path);
std::string default_log_path();
// Opened for appending. Where that is not possible, what is written to it is dropped.
Descriptor open_log(const std::string& path);
void write_log(const Descriptor& log, const std::string& line);

// A shared library, loaded as hosts load plug-ins: with its symbols kept to itself.
class Library {
  public:
    explicit Library(const std::string& path);
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;
    ~Library();

    [[nodiscard]] void* symbol(const char* name) const;

  private:
    void* handle_;
};

}  // namespace regamut::os
