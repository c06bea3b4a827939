// Vectors of pixels that measure.cl takes from a cell. With DESPECKLE each pixel becomes the median of itself
// and its neighbours in the row. That median is of light, but most curves keep each channel's order. Then it
// is taken "quickly", on the samples as they lie, and only one view is decoded.
#include "coding.cl"

#define VIEWS (DESPECKLE ? 3 : 1)  // the pixels themselves, and their neighbours to the left and right
// Unrolled, the views of one pixel stay in a GPU's registers.
#if WIDTH == 1
#define EACH_VIEW _Pragma("unroll")
#else
#define EACH_VIEW RARELY
#endif

typedef struct {
    Batch views[VIEWS];
    Floats weights[BATCH];  // how much of each pixel lies in the cell
    int count;
    Floats products, least;  // of all the samples that were taken quickly
} Sample;

INLINE int mirrored(int x, int width) {
    const int inside = x < 0 ? -x : x < width ? x : 2 * width - 2 - x;
    return inside < 0 || inside >= width ? 0 : inside;
}

INLINE Floats median(Floats x, Floats a, Floats b) { return limited(x, lesser(a, b), greater(a, b)); }

INLINE void start_sample(Sample* sample) {
    sample->products = 0.0f;
    sample->least = 1.0f;
}

#if WIDTH == 1

INLINE void take_quickly(Sample* sample, int vector, __global const uchar* from, Layout layout) {}
INLINE bool is_ordinary(const Sample* sample, bool premultiplied) { return false; }

#else

// Without the sum, the compiler would compare halves as halves, a lane at a time.
INLINE Floats widened(__global const uchar* from, int type, int i) {
    const Floats x = load_samples(from, type, i);
    return type == HALF ? x + 0.0f : x;
}

INLINE void take_quickly(Sample* sample, int vector, __global const uchar* from, Layout layout) {
    const int apart = DESPECKLE * pixel_size(layout);
    Floats medians[4] = {0.0f, 0.0f, 0.0f, 0.0f}, products = 0.0f, least = 1.0f;
#pragma unroll
    for (int i = 0; i < 4; ++i) {
        if (i == 3 && layout.channels == 3) continue;
        const Floats a = widened(from - apart, layout.type, i), b = widened(from + apart, layout.type, i);
        medians[i] = median(widened(from, layout.type, i), a, b);
        products += a * b;
        least = lesser(least, lesser(a, b));
    }
    sample->products += products;
    sample->least = lesser(sample->least, least);
    const Four channels =
        channels_of((Four){medians[0], medians[1], medians[2], medians[3]}, layout.channels);
    sample->views[0].as.colour[vector] = rgb(channels.a, channels.b, channels.c);
}

// Whether the samples were finite, and opaque if that matters. If not, they must be taken again with care.
INLINE bool is_ordinary(const Sample* sample, bool premultiplied) {
    const Ints is_alpha = (to_ints(LANE_NUMBERS) & 3) == 3;
    if (premultiplied && any_lane(is_alpha & (sample->least < 1.0f))) return false;
    return !any_lane(bits_of(magnitude(sample->products)) >= INFINITE);
}

#endif

INLINE void take(Sample* sample, int vector, __global const uchar* row, Layout layout, int x, bool quickly) {
    if (quickly) {
        take_quickly(sample, vector, row + x * pixel_size(layout), layout);
        return;
    }
    EACH_VIEW for (int view = 0; view < VIEWS; ++view) {
        const int first = x + (view == 2 ? -1 : view);
        if (first >= 0 && first + WIDTH <= layout.width) {
            load_vector(&sample->views[view], vector, row, layout, first);
        } else {
            RARELY for (int lane = 0; lane < WIDTH; ++lane) load_pixel(
                &sample->views[view], vector, lane, row, layout, mirrored(first + lane, layout.width));
        }
    }
}

// Leaves the light in the first view.
INLINE void to_light(Sample* sample, Layout layout, __constant Coding* coding, bool premultiplied,
                     bool quickly) {
    const int count = sample->count;
    Floats factors[BATCH];
    int2 faults = 0;
    EACH_VIEW for (int view = 0; view < VIEWS; ++view) {
        if (quickly && view > 0) break;
        Batch* batch = &sample->views[view];
        const bool negatives =
            straighten(batch, count, layout, factors, premultiplied && !quickly, coding->limit, &faults);
        decode(batch, count, coding, negatives);
    }
#if DESPECKLE
    Floats* x = sample->views[0].vectors;
    for (int i = 0; i < (quickly ? 0 : 3 * count); ++i)
        x[i] = median(x[i], sample->views[1].vectors[i], sample->views[2].vectors[i]);
#endif
}
