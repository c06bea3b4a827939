// What the files of this folder share.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include "os/os.h"

namespace regamut::os {

inline HANDLE handle_of(const Descriptor& descriptor) { return LongToHandle(descriptor.number()); }
// Windows says "no handle" in two ways: null, and -1 as `Descriptor` does.
inline Descriptor adopt(HANDLE handle) {
    return handle == nullptr ? Descriptor() : Descriptor(HandleToLong(handle));
}
Descriptor duplicate(const Descriptor& original, bool inheritable);
// The device that reads as empty and drops what is written to it.
Descriptor open_nothing();

DWORD milliseconds(Seconds time);

std::wstring widen(const std::string& text);
std::string narrow(std::wstring_view text);
// Absolute and with backslashes. A long one has the prefix that lifts the limit of 260 characters.
std::wstring native_path(const std::string& path);
std::string windows_folder();

}  // namespace regamut::os
