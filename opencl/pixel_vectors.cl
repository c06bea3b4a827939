// Loads and stores WIDTH whole pixels at once, for pixels.cl.
typedef uchar Bytes __attribute__((ext_vector_type(WIDTH), aligned(1)));
typedef ushort Words __attribute__((ext_vector_type(WIDTH), aligned(2)));
typedef short Halves __attribute__((ext_vector_type(WIDTH)));
typedef Bits LooseBits __attribute__((aligned(1)));

#define SHUFFLE(a, b, pattern) __builtin_shufflevector(a, b, EACH_LANE(pattern))
#define EVEN(i) (2 * (i))
#define ODD(i) (2 * (i) + 1)
#define ZIP_LOW(i) ((i) / 2 + (i) % 2 * WIDTH)
#define ZIP_HIGH(i) (ZIP_LOW(i) + WIDTH / 2)

// Channel c of RGB is gathered in two shuffles: from the first two vectors, and then from the third.
#define HEAD(i, c) (3 * (i) + c < 2 * WIDTH ? 3 * (i) + c : -1)
#define TAIL(i, c) (3 * (i) + c < 2 * WIDTH ? (i) : 3 * (i) + c - WIDTH)
#define RED_HEAD(i) HEAD(i, 0)
#define RED_TAIL(i) TAIL(i, 0)
#define GREEN_HEAD(i) HEAD(i, 1)
#define GREEN_TAIL(i) TAIL(i, 1)
#define BLUE_HEAD(i) HEAD(i, 2)
#define BLUE_TAIL(i) TAIL(i, 2)
// Sample n of RGB is put back in two as well: red or green, and then blue.
#define PAIR(n) ((n) % 3 < 2 ? (n) / 3 + (n) % 3 * WIDTH : -1)
#define THIRD(n) ((n) % 3 < 2 ? (n) % WIDTH : (n) / 3 + WIDTH)
#define PAIR_1(i) PAIR(i + WIDTH)
#define THIRD_1(i) THIRD(i + WIDTH)
#define PAIR_2(i) PAIR(i + 2 * WIDTH)
#define THIRD_2(i) THIRD(i + 2 * WIDTH)

#if defined(AVX512)
#define load_halves(at) \
    __builtin_ia32_vcvtph2ps512_mask(__builtin_astype(*(at), Halves), (Floats)0, 0xffff, 4)
#define store_halves(x, at) \
    *(at) = __builtin_astype(__builtin_ia32_vcvtps2ph512_mask(x, 0, (Halves)0, 0xffff), Words)
#elif defined(AVX2) && defined(__F16C__)
#define load_halves(at) __builtin_ia32_vcvtph2ps256(__builtin_astype(*(at), Halves))
#define store_halves(x, at) *(at) = __builtin_astype(__builtin_ia32_vcvtps2ph256(x, 0), Words)
#elif WIDTH == 8
#define load_halves(at) vload_half8(0, (__global const half*)(at))
#define store_halves(x, at) vstore_half8_rte(x, 0, (__global half*)(at))
#else
#define load_halves(at) vload_half16(0, (__global const half*)(at))
#define store_halves(x, at) vstore_half16_rte(x, 0, (__global half*)(at))
#endif

INLINE Floats from_codes(Bits codes, float top) {
    return to_floats(__builtin_astype(codes, Ints)) * (1 / top);
}

INLINE Bits to_codes(Floats x, float top) {
    return __builtin_astype(to_ints(limited(x, 0.0f, 1.0f) * top + 0.5f), Bits);
}

INLINE Floats load_samples(__global const uchar* from, int type, int i) {
    switch (type) {
        case UINT8:
            return from_codes(__builtin_convertvector(((__global const Bytes*)from)[i], Bits), 255);
        case UINT16:
            return from_codes(__builtin_convertvector(((__global const Words*)from)[i], Bits), 65535);
        case HALF:
            return load_halves((__global const Words*)from + i);
        default:
            return ((__global const LooseFloats*)from)[i];
    }
}

INLINE void store_samples(__global uchar* to, int type, int i, Floats x) {
    switch (type) {
        case UINT8:
            ((__global Bytes*)to)[i] = __builtin_convertvector(to_codes(x, 255), Bytes);
            break;
        case UINT16:
            ((__global Words*)to)[i] = __builtin_convertvector(to_codes(x, 65535), Words);
            break;
        case HALF:
            store_halves(x, (__global Words*)to + i);
            break;
        default:
            ((__global LooseFloats*)to)[i] = x;
    }
}

// Vectors of whole RGBA pixels, or of one channel each.
typedef struct {
    Floats a, b, c, d;
} Four;

#if WIDTH == 8

// AVX2 moves lanes cheaply only within a half, so each half is given four pixels of its own.
#define LOW_HALVES(i) ((i) % 4 + (i) / 4 * WIDTH)
#define HIGH_HALVES(i) (LOW_HALVES(i) + 4)
#define FIRSTS(i) ((i) / 4 * 4 + (i) % 4 / 2 + (i) % 2 * WIDTH)
#define LASTS(i) (FIRSTS(i) + 2)
#define FIRST_PAIRS(i) ((i) / 4 * 4 + (i) % 2 + (i) % 4 / 2 * WIDTH)
#define LAST_PAIRS(i) (FIRST_PAIRS(i) + 2)

INLINE Four transposed_halves(Floats a, Floats b, Floats c, Floats d) {
    const Floats e = SHUFFLE(a, b, FIRSTS), f = SHUFFLE(c, d, FIRSTS);
    const Floats g = SHUFFLE(a, b, LASTS), h = SHUFFLE(c, d, LASTS);
    return (Four){SHUFFLE(e, f, FIRST_PAIRS), SHUFFLE(e, f, LAST_PAIRS), SHUFFLE(g, h, FIRST_PAIRS),
                  SHUFFLE(g, h, LAST_PAIRS)};
}

INLINE Four to_channels(Four v) {
    return transposed_halves(SHUFFLE(v.a, v.c, LOW_HALVES), SHUFFLE(v.a, v.c, HIGH_HALVES),
                             SHUFFLE(v.b, v.d, LOW_HALVES), SHUFFLE(v.b, v.d, HIGH_HALVES));
}

INLINE Four to_pixels(Rgb c, Floats alpha) {
    const Four v = transposed_halves(c.r, c.g, c.b, alpha);
    return (Four){SHUFFLE(v.a, v.b, LOW_HALVES), SHUFFLE(v.c, v.d, LOW_HALVES),
                  SHUFFLE(v.a, v.b, HIGH_HALVES), SHUFFLE(v.c, v.d, HIGH_HALVES)};
}

#else

INLINE Four to_channels(Four v) {
    const Floats rb_low = SHUFFLE(v.a, v.b, EVEN), rb_high = SHUFFLE(v.c, v.d, EVEN);
    const Floats ga_low = SHUFFLE(v.a, v.b, ODD), ga_high = SHUFFLE(v.c, v.d, ODD);
    return (Four){SHUFFLE(rb_low, rb_high, EVEN), SHUFFLE(ga_low, ga_high, EVEN),
                  SHUFFLE(rb_low, rb_high, ODD), SHUFFLE(ga_low, ga_high, ODD)};
}

INLINE Four to_pixels(Rgb c, Floats alpha) {
    const Floats rb_low = SHUFFLE(c.r, c.b, ZIP_LOW), rb_high = SHUFFLE(c.r, c.b, ZIP_HIGH);
    const Floats ga_low = SHUFFLE(c.g, alpha, ZIP_LOW), ga_high = SHUFFLE(c.g, alpha, ZIP_HIGH);
    return (Four){SHUFFLE(rb_low, ga_low, ZIP_LOW), SHUFFLE(rb_low, ga_low, ZIP_HIGH),
                  SHUFFLE(rb_high, ga_high, ZIP_LOW), SHUFFLE(rb_high, ga_high, ZIP_HIGH)};
}

#endif

// From three or four vectors of samples as they lie in memory.
INLINE Four channels_of(Four v, int channels) {
    if (channels == 4) return to_channels(v);
    return (Four){SHUFFLE(SHUFFLE(v.a, v.b, RED_HEAD), v.c, RED_TAIL),
                  SHUFFLE(SHUFFLE(v.a, v.b, GREEN_HEAD), v.c, GREEN_TAIL),
                  SHUFFLE(SHUFFLE(v.a, v.b, BLUE_HEAD), v.c, BLUE_TAIL), v.d};
}

INLINE void load_vector(Batch* batch, int vector, __global const uchar* row, Layout layout, int x) {
    __global const uchar* from = row + x * pixel_size(layout);
    const int type = layout.type;
    if (type == UINT16 && layout.channels == 4) {  // two channels are moved as one
        const Bits low = ((__global const LooseBits*)from)[0], high = ((__global const LooseBits*)from)[1];
        const Bits rg = SHUFFLE(low, high, EVEN), ba = SHUFFLE(low, high, ODD);
        batch->as.colour[vector] =
            rgb(from_codes(rg & 0xffff, 65535), from_codes(rg >> 16, 65535), from_codes(ba & 0xffff, 65535));
        batch->as.alpha[vector] = from_codes(ba >> 16, 65535);
        return;
    }
    const Floats a = load_samples(from, type, 0), b = load_samples(from, type, 1);
    const Floats c = load_samples(from, type, 2),
                 d = layout.channels == 4 ? load_samples(from, type, 3) : 1.0f;
    const Four channels = channels_of((Four){a, b, c, d}, layout.channels);
    batch->as.colour[vector] = rgb(channels.a, channels.b, channels.c);
    batch->as.alpha[vector] = channels.d;
}

INLINE void store_vector(const Batch* batch, int vector, __global uchar* row, Layout layout, int x) {
    __global uchar* to = row + x * pixel_size(layout);
    const int type = layout.type;
    const Rgb c = batch->as.colour[vector];
    if (layout.channels == 3) {
        store_samples(to, type, 0, SHUFFLE(SHUFFLE(c.r, c.g, PAIR), c.b, THIRD));
        store_samples(to, type, 1, SHUFFLE(SHUFFLE(c.r, c.g, PAIR_1), c.b, THIRD_1));
        store_samples(to, type, 2, SHUFFLE(SHUFFLE(c.r, c.g, PAIR_2), c.b, THIRD_2));
        return;
    }
    const Floats alpha = batch->as.alpha[vector];
    if (type == UINT16) {
        const Bits rg = to_codes(c.r, 65535) | to_codes(c.g, 65535) << 16;
        const Bits ba = to_codes(c.b, 65535) | to_codes(alpha, 65535) << 16;
        ((__global LooseBits*)to)[0] = SHUFFLE(rg, ba, ZIP_LOW);
        ((__global LooseBits*)to)[1] = SHUFFLE(rg, ba, ZIP_HIGH);
        return;
    }
    const Four pixels = to_pixels(c, alpha);
    store_samples(to, type, 0, pixels.a);
    store_samples(to, type, 1, pixels.b);
    store_samples(to, type, 2, pixels.c);
    store_samples(to, type, 3, pixels.d);
}
