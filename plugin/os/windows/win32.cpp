// Errors, handles, and texts between our UTF-8 and the system's UTF-16.
#include "os/windows/win32.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <system_error>

namespace regamut::os {
namespace {

// The standard category words its errors in the user's code page.
class Utf8Errors : public std::error_category {
  public:
    [[nodiscard]] const char* name() const noexcept override { return "Windows"; }
    [[nodiscard]] std::string message(int code) const override {
        std::array<wchar_t, 512> room{};
        const DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS,
                                            nullptr, static_cast<DWORD>(code), 0, room.data(),
                                            static_cast<DWORD>(room.size()), nullptr);
        std::string text = narrow({room.data(), length});
        text.erase(text.find_last_not_of(". \r\n") + 1);
        if (const auto gap = text.find("%1"); gap != std::string::npos) text.replace(gap, 2, "it");
        return text.empty() ? "error " + std::to_string(code) : text;
    }
};

}  // namespace

void fail(const std::string& what) {
    const DWORD code = GetLastError();
    static const Utf8Errors errors;
    throw std::system_error(static_cast<int>(code), errors, what);
}

// It keeps the last error, which a caller may be about to report.
Descriptor::~Descriptor() {
    const DWORD error = GetLastError();
    if (number_ >= 0) CloseHandle(handle_of(*this));
    SetLastError(error);
}

Descriptor Descriptor::private_copy() const { return duplicate(*this, false); }

Descriptor duplicate(const Descriptor& original, bool inheritable) {
    HANDLE copy = nullptr;
    SetLastError(ERROR_INVALID_HANDLE);  // To Windows, -1 would mean this process.
    if (!original || DuplicateHandle(GetCurrentProcess(), handle_of(original), GetCurrentProcess(), &copy, 0,
                                     inheritable ? TRUE : FALSE, DUPLICATE_SAME_ACCESS) == FALSE) {
        fail("cannot copy a handle");
    }
    return adopt(copy);
}

Descriptor open_nothing() {
    return adopt(CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                             nullptr, OPEN_EXISTING, 0, nullptr));
}

DWORD milliseconds(Seconds time) {
    return static_cast<DWORD>(std::clamp(std::ceil(time.count() * 1000), 0.0, INFINITE - 1.0));
}

std::wstring widen(const std::string& text) {
    std::wstring wide(text.size(), L'\0');
    const int size = static_cast<int>(text.size());
    wide.resize(
        static_cast<std::size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
    return wide;
}

std::string narrow(std::wstring_view text) {
    std::string bytes(3 * text.size(), '\0');
    const int length = WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()),
                                           bytes.data(), static_cast<int>(bytes.size()), nullptr, nullptr);
    bytes.resize(static_cast<std::size_t>(length));
    return bytes;
}

}  // namespace regamut::os
