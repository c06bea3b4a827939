#include <algorithm>
#include <array>
#include <cstdio>

#include "os/windows/win32.h"

namespace regamut::os {
namespace {

constexpr DWORD longest_path = 32768;
constexpr DWORD longest_plain_path = MAX_PATH - 13;  // A folder must leave room for a name of 8.3 letters.
constexpr DWORD longest_log = 1U << 20U;

// Nobody is kept from reading, renaming or deleting what we have open.
Descriptor open_file(const std::wstring& path, DWORD access, DWORD creation) {
    return adopt(CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                             nullptr, creation, FILE_ATTRIBUTE_NORMAL, nullptr));
}

void make_parents(const std::string& path) {
    for (auto end = path.find_first_of("\\/", 1); end != std::string::npos;
         end = path.find_first_of("\\/", end + 1)) {
        CreateDirectoryW(native_path(path.substr(0, end)).c_str(), nullptr);
    }
}

}  // namespace

std::wstring native_path(const std::string& path) {
    std::wstring full(longest_path, L'\0');
    const DWORD length = GetFullPathNameW(widen(path).c_str(), longest_path, full.data(), nullptr);
    if (length == 0 || length >= longest_path) return widen(path);
    full.resize(length);
    if (length <= longest_plain_path || full.compare(0, 4, LR"(\\?\)") == 0) return full;
    return full.compare(0, 2, LR"(\\)") == 0 ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

std::string module_path() {
    HMODULE self = nullptr;
    std::wstring path(longest_path, L'\0');
    if (GetModuleHandleExW(
            GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
            reinterpret_cast<LPCWSTR>(&longest_log), &self) == FALSE) {
        fail("cannot find the node's own file");
    }
    path.resize(GetModuleFileNameW(self, path.data(), longest_path));
    return narrow(native_path(narrow(path)));
}

bool is_absolute(const std::string& path) {
    const auto slash = [&](std::size_t at) { return path[at] == '\\' || path[at] == '/'; };
    return path.size() > 2 && ((path[1] == ':' && slash(2)) || (slash(0) && slash(1)));
}

bool is_file(const std::string& path) {
    const DWORD attributes = GetFileAttributesW(native_path(path).c_str());
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) == 0;
}

std::string read_file(const std::string& path) {
    const std::wstring name = native_path(path);
    const Descriptor file = open_file(name, GENERIC_READ, OPEN_EXISTING);
    LARGE_INTEGER size{};
    if (!file || GetFileSizeEx(handle_of(file), &size) == FALSE) fail("cannot read " + path);
    std::string bytes(static_cast<std::size_t>(size.QuadPart), '\0');
    for (std::size_t done = 0; done < bytes.size();) {
        const auto wanted = static_cast<DWORD>(std::min<std::size_t>(bytes.size() - done, 1U << 30U));
        DWORD got = 0;
        if (ReadFile(handle_of(file), &bytes[done], wanted, &got, nullptr) == FALSE || got == 0) {
            fail("cannot read " + path);
        }
        done += got;
    }
    return bytes;
}

std::string default_log_path() {
    const std::string local = variable("LOCALAPPDATA");
    return (local.empty() ? variable("TEMP") : local) + R"(\regamut\node.log)";
}

Descriptor open_log(const std::string& path) {
    make_parents(path);
    const std::wstring name = native_path(path);
    // Without the right to write anywhere else, every process's writes go to the end.
    Descriptor log = open_file(name, FILE_APPEND_DATA | FILE_READ_ATTRIBUTES | SYNCHRONIZE, OPEN_ALWAYS);
    if (!log) return open_nothing();
    LARGE_INTEGER size{};
    if (GetFileSizeEx(handle_of(log), &size) != FALSE && size.QuadPart > longest_log) {
        open_file(name, GENERIC_WRITE, TRUNCATE_EXISTING);
    }
    return log;
}

void write_log(const Descriptor& log, const std::string& line) {
    SYSTEMTIME now{};
    GetSystemTime(&now);
    std::array<char, 48> stamp{};
    std::snprintf(stamp.data(), stamp.size(), "%04d-%02d-%02d %02d:%02d:%02d UTC ", now.wYear, now.wMonth,
                  now.wDay, now.wHour, now.wMinute, now.wSecond);
    const std::string entry = stamp.data() + line + "\r\n";
    DWORD written = 0;
    WriteFile(handle_of(log), entry.data(), static_cast<DWORD>(entry.size()), &written, nullptr);
}

Library::Library(const std::string& path) {
    const std::wstring name = native_path(path);
    SetThreadErrorMode(SEM_FAILCRITICALERRORS, nullptr);  // Or a damaged file opens a dialogue.
    handle_ = LoadLibraryW(name.c_str());
    if (handle_ == nullptr) fail(path);
}

Library::~Library() { FreeLibrary(static_cast<HMODULE>(handle_)); }

void* Library::symbol(const char* name) const {
    const FARPROC address = GetProcAddress(static_cast<HMODULE>(handle_), name);
    if (address == nullptr) fail(std::string("the plug-in does not export ") + name);
    return reinterpret_cast<void*>(address);
}

}  // namespace regamut::os
