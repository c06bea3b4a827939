// zig's linker ignores the list of exports, and its C++ runtime exports every operator new and delete, which
// the system may then mix with the application's. These hidden ones take their place, by their linked names.
#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

void* allocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) {
    void* memory = nullptr;
    if (posix_memalign(&memory, std::max(alignment, sizeof memory), std::max<std::size_t>(size, 1)) != 0) {
        throw std::bad_alloc();
    }
    return memory;
}

}  // namespace

#define REPLACE(name, result, parameters, value)    \
    result hidden##name parameters asm("__" #name); \
    result hidden##name parameters { return value; }

REPLACE(Znwm, void*, (std::size_t size), allocate(size))
REPLACE(Znam, void*, (std::size_t size), allocate(size))
REPLACE(ZnwmSt11align_val_t, void*, (std::size_t size, std::size_t alignment), allocate(size, alignment))
REPLACE(ZnamSt11align_val_t, void*, (std::size_t size, std::size_t alignment), allocate(size, alignment))
REPLACE(ZdlPv, void, (void* memory), std::free(memory))
REPLACE(ZdaPv, void, (void* memory), std::free(memory))
REPLACE(ZdlPvm, void, (void* memory, std::size_t), std::free(memory))
REPLACE(ZdaPvm, void, (void* memory, std::size_t), std::free(memory))
REPLACE(ZdlPvSt11align_val_t, void, (void* memory, std::size_t), std::free(memory))
REPLACE(ZdaPvSt11align_val_t, void, (void* memory, std::size_t), std::free(memory))
REPLACE(ZdlPvmSt11align_val_t, void, (void* memory, std::size_t, std::size_t), std::free(memory))
REPLACE(ZdaPvmSt11align_val_t, void, (void* memory, std::size_t, std::size_t), std::free(memory))
