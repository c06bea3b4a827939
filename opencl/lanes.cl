// WIDTH pixels at a time. WIDTH 1 is plain OpenCL C 1.2, for GPUs. 8 and 16 are for PoCL, which does not
// inline its built-in functions, so they use operators and Clang's own built-ins.
#define INLINE static inline __attribute__((always_inline))

#if WIDTH == 1

typedef float Floats;
typedef int Ints;
typedef uint Bits;
typedef float LooseFloats;
#define LANE_NUMBERS 0.0f
#define to_floats convert_float
#define to_ints convert_int
#define bits_of as_uint
#define from_bits as_float
#define root sqrt
#define first_lane(x) (x)
#define fetch_early(address)
#define RARELY
INLINE Floats load_floats(__global const float* from) { return *from; }
INLINE float lane_sum(Floats x) { return x; }
INLINE bool any_lane(Ints mask) { return mask; }

#else

typedef float Floats __attribute__((ext_vector_type(WIDTH)));
typedef int Ints __attribute__((ext_vector_type(WIDTH)));
typedef uint Bits __attribute__((ext_vector_type(WIDTH)));
typedef Floats LooseFloats __attribute__((aligned(4)));

// The list f(0), f(1), ... with an entry for each lane.
#define EIGHT_LANES(f, n) f(n), f(n + 1), f(n + 2), f(n + 3), f(n + 4), f(n + 5), f(n + 6), f(n + 7)
#if WIDTH == 8
#define EACH_LANE(f) EIGHT_LANES(f, 0)
#else
#define EACH_LANE(f) EIGHT_LANES(f, 0), EIGHT_LANES(f, 8)
#endif
#define LANE_NUMBERS ((Floats)(EACH_LANE((float))))
#define to_floats(x) __builtin_convertvector(x, Floats)
#define to_ints(x) __builtin_convertvector(x, Ints)
#define bits_of(x) __builtin_astype(x, Bits)
#define from_bits(x) __builtin_astype(x, Floats)
#define first_lane(x) (x).s0
// Before a loop that is not worth the compiler's time.
#define RARELY _Pragma("clang loop unroll(disable) vectorize(disable)")

#if WIDTH == 16 && defined(__AVX512F__)
#define AVX512
#elif WIDTH == 8 && defined(__AVX2__)
#define AVX2
#endif

#if defined(AVX512)
#define root(x) __builtin_ia32_sqrtps512(x, 4)
#elif defined(AVX2)
#define root __builtin_ia32_sqrtps256
#else
#define root sqrt
#endif

#ifdef __SSE__
#define fetch_early(address) __builtin_prefetch((const void*)(size_t)(address), 0, 3)
#else
#define fetch_early(address)
#endif

INLINE Floats load_floats(__global const float* from) { return *(__global const LooseFloats*)from; }

// Lane i of the result is lane index[i] % WIDTH of the table.
INLINE Floats look_up(Floats table, Bits index) {
#if defined(AVX512)
    return __builtin_ia32_permvarsf512(table, __builtin_astype(index, Ints));
#elif defined(AVX2)
    return __builtin_ia32_permvarsf256(table, __builtin_astype(index, Ints));
#else
#define ENTRY(i) table[index[i] % WIDTH]
    return (Floats)(EACH_LANE(ENTRY));
#endif
}

// The same from memory, for indices below 4. On AVX2 that is three times as quick.
INLINE Floats look_up_near(const float* table, Bits index) {
#if defined(AVX2)
    typedef float LooseFour __attribute__((ext_vector_type(4), aligned(4)));
    const float4 four = *(const LooseFour*)table;
    return __builtin_ia32_vpermilvarps256(four.xyzwxyzw, __builtin_astype(index, Ints));
#else
    return look_up(*(const LooseFloats*)table, index);
#endif
}

INLINE float lane_sum(Floats x) {
#if WIDTH == 16
    const float8 eight = x.lo + x.hi;
#else
    const float8 eight = x;
#endif
    const float4 four = eight.lo + eight.hi;
    const float2 two = four.lo + four.hi;
    return two.x + two.y;
}

INLINE bool any_lane(Ints mask) {
#if defined(AVX512) && defined(__AVX512DQ__)
    return __builtin_ia32_cvtd2mask512(mask);
#elif defined(AVX2)
    return __builtin_ia32_movmskps256(from_bits(mask));
#else
    return lane_sum(to_floats(mask)) != 0;
#endif
}

#endif

// Both give their second argument when the first is NaN.
INLINE Floats lesser(Floats a, Floats b) { return a < b ? a : b; }
INLINE Floats greater(Floats a, Floats b) { return a > b ? a : b; }
INLINE Floats limited(Floats x, Floats low, Floats high) { return lesser(greater(x, low), high); }
INLINE Bits greater_bits(Bits a, Bits b) { return a > b ? a : b; }
INLINE Floats square(Floats x) { return x * x; }

#define SIGN_BIT 0x80000000u
INLINE Floats magnitude(Floats x) { return from_bits(bits_of(x) & ~SIGN_BIT); }
INLINE Floats with_sign(Floats size, Floats of) {
    return from_bits(bits_of(size) | (bits_of(of) & SIGN_BIT));
}

// Within 2^-14 on AVX-512 and 2^-11 on AVX2, for terms that only steer a colour. Exact division is slow.
#ifdef AVX512
INLINE Floats rough_ratio(Floats a, Floats b) { return a * __builtin_ia32_rcp14ps512_mask(b, b, 0xffff); }
INLINE Floats rough_over_root(Floats a, Floats b) {
    return a * __builtin_ia32_rsqrt14ps512_mask(b, b, 0xffff);
}
INLINE Floats rough_root(Floats x) { return rough_over_root(x, x + 1e-36f); }
#elif defined(AVX2)
INLINE Floats rough_ratio(Floats a, Floats b) { return a * __builtin_ia32_rcpps256(b); }
INLINE Floats rough_over_root(Floats a, Floats b) { return a * __builtin_ia32_rsqrtps256(b); }
INLINE Floats rough_root(Floats x) { return root(x); }
#else
INLINE Floats rough_ratio(Floats a, Floats b) { return a / b; }
INLINE Floats rough_over_root(Floats a, Floats b) { return a / root(b); }
INLINE Floats rough_root(Floats x) { return root(x); }
#endif
