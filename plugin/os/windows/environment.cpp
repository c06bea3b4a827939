#include <algorithm>
#include <array>
#include <memory>

#include "os/windows/win32.h"

namespace regamut::os {
namespace {

// Python, the system's libraries and the GPU drivers find their folders and the processor's kind by these.
constexpr std::array basic_variables{"ALLUSERSPROFILE",
                                     "APPDATA",
                                     "COMMONPROGRAMFILES",
                                     "COMMONPROGRAMFILES(X86)",
                                     "COMMONPROGRAMW6432",
                                     "COMPUTERNAME",
                                     "COMSPEC",
                                     "DRIVERDATA",
                                     "HOMEDRIVE",
                                     "HOMEPATH",
                                     "LOCALAPPDATA",
                                     "NUMBER_OF_PROCESSORS",
                                     "OS",
                                     "PATHEXT",
                                     "PROCESSOR_ARCHITECTURE",
                                     "PROCESSOR_IDENTIFIER",
                                     "PROCESSOR_LEVEL",
                                     "PROCESSOR_REVISION",
                                     "PROGRAMDATA",
                                     "PROGRAMFILES",
                                     "PROGRAMFILES(X86)",
                                     "PROGRAMW6432",
                                     "PUBLIC",
                                     "SYSTEMDRIVE",
                                     "TEMP",
                                     "TMP",
                                     "USERDOMAIN",
                                     "USERNAME",
                                     "USERPROFILE"};

}  // namespace

std::string windows_folder() {
    std::array<wchar_t, MAX_PATH> folder{};
    GetSystemWindowsDirectoryW(folder.data(), MAX_PATH);
    return narrow(folder.data());
}

std::vector<std::string> environment() {
    const std::unique_ptr<wchar_t, decltype(&FreeEnvironmentStringsW)> block(GetEnvironmentStringsW(),
                                                                             &FreeEnvironmentStringsW);
    const auto capital = [](char letter) {
        return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
    };
    std::vector<std::string> entries;
    for (const wchar_t* next = block.get(); next != nullptr && *next != L'\0'; next += wcslen(next) + 1) {
        std::string& entry = entries.emplace_back(narrow(next));
        std::transform(entry.begin(), std::find(entry.begin(), entry.end(), '='), entry.begin(), capital);
    }
    return entries;
}

std::vector<std::string> basic_environment() {
    const std::string windows = windows_folder();
    std::vector<std::string> entries{"PATH=" + windows + R"(\System32;)" + windows};
    for (const char* name : basic_variables) {
        const std::string value = variable(name);
        if (!value.empty()) entries.push_back(std::string(name) + '=' + value);
    }
    // Python cannot start without SYSTEMROOT, and a render farm may have taken it from the application.
    for (const char* name : {"SYSTEMROOT", "WINDIR"}) {
        const std::string value = variable(name);
        entries.push_back(std::string(name) + '=' + (value.empty() ? windows : value));
    }
    return entries;
}

std::string variable(const char* name) {
    constexpr DWORD longest = 32768;
    std::wstring value(longest, L'\0');
    const DWORD length = GetEnvironmentVariableW(widen(name).c_str(), value.data(), longest);
    return length < longest ? narrow({value.data(), length}) : "";
}

}  // namespace regamut::os
