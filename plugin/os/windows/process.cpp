#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "os/windows/win32.h"

// After windows.h, which it needs.
#include <tlhelp32.h>

namespace regamut::os {
namespace {

constexpr const char* socket_variable = "_REGAMUT_SOCKET";

// As the C runtime will take it apart: backslashes are plain, except before a quotation mark.
std::wstring in_quotes(const std::wstring& word) {
    std::wstring text = L"\"";
    std::size_t backslashes = 0;
    for (const wchar_t letter : word) {
        if (letter == L'"') text.append(backslashes + 1, L'\\');
        backslashes = letter == L'\\' ? backslashes + 1 : 0;
        text += letter;
    }
    return text.append(backslashes, L'\\') + L'"';
}

// A program may not start from a long path, even with its prefix. Most drives have short names for it.
std::wstring runnable_path(const std::string& path) {
    std::wstring full = native_path(path);
    if (full.size() < MAX_PATH) return full;
    std::array<wchar_t, MAX_PATH> brief{};
    const DWORD length = GetShortPathNameW(full.c_str(), brief.data(), MAX_PATH);
    if (length > 0 && length < MAX_PATH) full = brief.data();
    return full;
}

std::wstring command_line(const std::vector<std::string>& command) {
    std::wstring line;
    for (const std::string& word : command) {
        line +=
            (line.empty() ? L"" : L" ") + in_quotes(is_absolute(word) ? runnable_path(word) : widen(word));
    }
    return line;
}

// Windows wants it sorted by name.
std::wstring environment_block(std::vector<std::string> entries) {
    const auto name = [](std::string_view entry) { return entry.substr(0, entry.find('=')); };
    std::sort(entries.begin(), entries.end(),
              [&](auto& one, auto& other) { return name(one) < name(other); });
    std::wstring block;
    for (const std::string& entry : entries) block += widen(entry) + L'\0';
    return block;
}

// Its processes end when its handle closes, as it does however the application ends. A crash opens no
// dialogue.
Descriptor create_job() {
    Descriptor job = adopt(CreateJobObjectW(nullptr, nullptr));
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if (!job || SetInformationJobObject(handle_of(job), JobObjectExtendedLimitInformation, &limits,
                                        sizeof limits) == FALSE) {
        fail("cannot make a job object");
    }
    return job;
}

// A process is in its job from its first instant, and inherits only the handles that are listed.
class StartAttributes {
  public:
    StartAttributes(HANDLE job, std::array<HANDLE, 3> inherited) : job_(job), inherited_(inherited) {
        SIZE_T size = 0;
        InitializeProcThreadAttributeList(nullptr, 2, 0, &size);
        room_.resize(size);
        if (InitializeProcThreadAttributeList(list(), 2, 0, &size) == FALSE ||
            UpdateProcThreadAttribute(list(), 0, PROC_THREAD_ATTRIBUTE_JOB_LIST, static_cast<void*>(&job_),
                                      sizeof job_, nullptr, nullptr) == FALSE ||
            UpdateProcThreadAttribute(list(), 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                      static_cast<void*>(inherited_.data()), sizeof inherited_, nullptr,
                                      nullptr) == FALSE) {
            fail("cannot prepare a process");
        }
    }
    StartAttributes(const StartAttributes&) = delete;
    StartAttributes& operator=(const StartAttributes&) = delete;
    ~StartAttributes() { DeleteProcThreadAttributeList(list()); }

    LPPROC_THREAD_ATTRIBUTE_LIST list() {
        return reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(room_.data());
    }

  private:
    HANDLE job_;
    std::array<HANDLE, 3> inherited_;
    std::vector<char> room_;
};

Seconds from_ticks(double ticks) { return Seconds(1e-7 * ticks); }
Seconds from_ticks(FILETIME time) { return from_ticks((time.dwHighDateTime * 0x1p32) + time.dwLowDateTime); }

// The time of the threads that now run in a job.
std::optional<Seconds> time_of_threads(const Descriptor& job) {
    const Descriptor threads = adopt(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0));
    THREADENTRY32 entry{};
    entry.dwSize = sizeof entry;
    if (!threads || Thread32First(handle_of(threads), &entry) == FALSE) return std::nullopt;
    Seconds total{0};
    do {
        const Descriptor owner =
            adopt(OpenProcess(PROCESS_QUERY_INFORMATION, FALSE, entry.th32OwnerProcessID));
        BOOL ours = FALSE;
        if (!owner || IsProcessInJob(handle_of(owner), handle_of(job), &ours) == FALSE || ours == FALSE)
            continue;
        const Descriptor thread = adopt(OpenThread(THREAD_QUERY_INFORMATION, FALSE, entry.th32ThreadID));
        FILETIME unused{};
        FILETIME kernel{};
        FILETIME user{};
        if (thread) GetThreadTimes(handle_of(thread), &unused, &unused, &kernel, &user);
        total += from_ticks(kernel) + from_ticks(user);
    } while (Thread32Next(handle_of(threads), &entry) != FALSE);
    return total;
}

std::string ending_in_words(DWORD status) {
    constexpr DWORD first_fault = 0xC0000000;
    if (status < first_fault) return "exited with status " + std::to_string(status);
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), "crashed with code 0x%08lX", status);
    return text.data();
}

}  // namespace

Process::Process(const std::vector<std::string>& command, const std::vector<std::string>& environment,
                 const Descriptor& socket, const Descriptor& log)
    : job_(create_job()) {
    const Descriptor input = duplicate(open_nothing(), true);
    const Descriptor output = duplicate(log, true);
    const Descriptor pipe = duplicate(socket, true);
    StartAttributes attributes(handle_of(job_), {handle_of(input), handle_of(output), handle_of(pipe)});
    STARTUPINFOEXW start{};
    start.lpAttributeList = attributes.list();
    start.StartupInfo.cb = sizeof start;
    start.StartupInfo.dwFlags = STARTF_USESTDHANDLES | STARTF_FORCEOFFFEEDBACK;
    start.StartupInfo.hStdInput = handle_of(input);
    start.StartupInfo.hStdOutput = start.StartupInfo.hStdError = handle_of(output);

    std::vector<std::string> variables = environment;
    variables.push_back(std::string(socket_variable) + '=' + std::to_string(pipe.number()));
    std::wstring block = environment_block(std::move(variables));
    std::wstring line = command_line(command);
    const std::wstring program = runnable_path(command[0]);
    // Not the application's folder, where Windows would look for libraries, and which we would hold open.
    const std::wstring folder = widen(windows_folder());
    // A console of its own, without a window. So the application's Ctrl-C does not reach it either.
    constexpr DWORD flags = CREATE_NO_WINDOW | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT;
    PROCESS_INFORMATION made{};
    if (CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE, flags, block.data(),
                       folder.c_str(), &start.StartupInfo, &made) == FALSE) {
        fail("cannot run " + command[0]);
    }
    CloseHandle(made.hThread);
    process_ = adopt(made.hProcess);
}

Process::~Process() {
    TerminateJobObject(handle_of(job_), 1);
    WaitForSingleObject(handle_of(process_), milliseconds(Seconds(2)));
}

// The whole job's, because a virtual environment's python.exe only starts the real one, and waits.
std::optional<Seconds> Process::processor_time() const {
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION used{};
    QueryInformationJobObject(handle_of(job_), JobObjectBasicAccountingInformation, &used, sizeof used,
                              nullptr);
    const LONGLONG ticks = used.TotalUserTime.QuadPart + used.TotalKernelTime.QuadPart;
    // Wine keeps no such account, nor another process's.
    return ticks > 0 ? from_ticks(static_cast<double>(ticks)) : time_of_threads(job_);
}

std::optional<std::string> Process::wait(Seconds limit) {
    DWORD status = 0;
    if (!ending_ && WaitForSingleObject(handle_of(process_), milliseconds(limit)) == WAIT_OBJECT_0) {
        ending_ =
            GetExitCodeProcess(handle_of(process_), &status) == FALSE ? "ended" : ending_in_words(status);
    }
    return ending_;
}

int process_id() { return static_cast<int>(GetCurrentProcessId()); }

int inherited_socket() {
    const long number = std::strtol(variable(socket_variable).c_str(), nullptr, 10);
    if (number <= 0) throw std::runtime_error("only the node can start its worker");
    return number;
}

// The job ends us. But a folder of libraries that the application has named is inherited, and comes first.
void settle_as_child() { SetDllDirectoryW(nullptr); }

}  // namespace regamut::os
