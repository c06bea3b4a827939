#include <cstdint>

#include "os/windows/win32.h"

namespace regamut::os {
namespace {

// Its size is fixed, so it cannot shrink under the application.
Descriptor create_memory(std::uint64_t size) {
    Descriptor memory =
        adopt(CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE,
                                 static_cast<DWORD>(size >> 32U), static_cast<DWORD>(size), nullptr));
    if (!memory) fail("cannot make " + std::to_string(size) + " bytes of shared memory");
    return memory;
}

}  // namespace

SharedMemory::SharedMemory(std::size_t size) : SharedMemory(create_memory(size), size) {}

SharedMemory::SharedMemory(Descriptor received, std::size_t size)
    : descriptor_(std::move(received)), size_(size) {
    void* address = MapViewOfFile(handle_of(descriptor_), FILE_MAP_WRITE, 0, 0, 0);
    if (address == nullptr) fail("cannot map " + std::to_string(size) + " bytes of shared memory");
    MEMORY_BASIC_INFORMATION view{};
    if (VirtualQuery(address, &view, sizeof view) == 0 || view.RegionSize < size) {
        UnmapViewOfFile(address);
        throw std::runtime_error("the shared memory is smaller than its message says");
    }
    data_ = static_cast<std::byte*>(address);
}

SharedMemory::~SharedMemory() { UnmapViewOfFile(data_); }

}  // namespace regamut::os
