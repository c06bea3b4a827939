#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#endif

namespace regamut {

// Copies a row of a frame past the caches. memcpy sees only a short row, so it reads the target first, and on
// AMD's processors it is several times slower again at some alignments.
inline void stream_copy(std::byte* to, const std::byte* from, std::size_t size) {
    std::size_t done = 0;
#if defined(__SSE2__) || defined(_M_X64)
    constexpr std::size_t step = sizeof(__m128i);
    done = std::min(size, (step - (reinterpret_cast<std::uintptr_t>(to) % step)) % step);
    std::memcpy(to, from, done);
    for (; done + step <= size; done += step) {
        __m128i bytes;
        std::memcpy(&bytes, from + done, step);
        _mm_stream_si128(reinterpret_cast<__m128i*>(to + done), bytes);
    }
    _mm_sfence();
#endif
    std::memcpy(to + done, from + done, size - done);
}

}  // namespace regamut
