// Every call that the node makes to the operating system, for Linux and macOS.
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

// Throws a std::system_error that says what could not be done, and why by errno.
[[noreturn]] void fail(const std::string& what);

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

// The pair has no name, so nobody else can connect to it.
std::pair<Descriptor, Descriptor> socket_pair();
bool wait_readable(const Descriptor& socket, Seconds limit);
void send_all(const Descriptor& socket, std::string_view bytes, const Descriptor* attachment);
// A descriptor that comes with the bytes is put in `attachment`.
std::string receive_exactly(const Descriptor& socket, std::size_t count, Descriptor& attachment);

// Memory

// It has no name either: it is shared by sending its descriptor, and goes when its last user goes.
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
    // The child finds `socket` as descriptor 3, and its output goes to `log`.
    Process(std::vector<std::string> command, std::vector<std::string> environment, const Descriptor& socket,
            const Descriptor& log);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    [[nodiscard]] std::optional<Seconds> processor_time() const;
    // How it ended, such as "exited with status 1". Nothing if it still runs after `limit`.
    std::optional<std::string> wait(Seconds limit);

  private:
    int id_ = 0;
    int parent_;
    std::optional<std::string> ending_;
};

int process_id();
// From now on this process ends within a second of its parent, whatever its other threads are doing.
void end_with_parent();

// Files and surroundings

std::vector<std::string> environment();
// Empty if it is not set.
std::string variable(const char* name);
// The file that this code was loaded from.
std::string module_path();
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
