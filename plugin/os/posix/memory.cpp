#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "os/os.h"

namespace regamut::os {
namespace {

Descriptor create_memory(std::size_t size) {
#ifdef __APPLE__
    const std::string name = "/regamut" + std::to_string(arc4random()) + std::to_string(arc4random());
    const Descriptor memory(shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600));
    if (memory) shm_unlink(name.c_str());
#else
    // Unlike /dev/shm, which containers keep small, this is limited by memory alone.
    const Descriptor memory(memfd_create("regamut", MFD_CLOEXEC | MFD_ALLOW_SEALING));
#endif
    if (!memory || ftruncate(memory.number(), static_cast<off_t>(size)) != 0) {
        fail("cannot make " + std::to_string(size) + " bytes of shared memory");
    }
#ifndef __APPLE__
    // Memory that shrank under the application would crash it. On macOS the size is fixed once set.
    if (fcntl(memory.number(), F_ADD_SEALS, F_SEAL_SHRINK) != 0) fail("cannot seal shared memory");
#endif
    return memory.private_copy();
}

}  // namespace

SharedMemory::SharedMemory(std::size_t size) : SharedMemory(create_memory(size), size) {}

SharedMemory::SharedMemory(Descriptor received, std::size_t size)
    : descriptor_(std::move(received)), size_(size) {
    struct stat facts{};
    if (fstat(descriptor_.number(), &facts) != 0) fail("cannot measure shared memory");
    if (static_cast<std::size_t>(facts.st_size) < size) {
        throw std::runtime_error("the shared memory is smaller than its message says");
    }
    void* address = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_.number(), 0);
    if (address == MAP_FAILED) fail("cannot map " + std::to_string(size) + " bytes of shared memory");
    data_ = static_cast<std::byte*>(address);
}

SharedMemory::~SharedMemory() { munmap(data_, size_); }

}  // namespace regamut::os
