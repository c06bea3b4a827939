// Between a frame in memory and batches of floats. Each stage runs over a whole batch before the next
// starts: short loops of independent vectors keep a CPU full, and make a run-time choice of format cheap.
#include "rgb.cl"

#define BATCH (WIDTH == 1 ? 1 : 16)

enum { UINT8, UINT16, HALF, FLOAT };

// engine/buffers.py has the same members.
typedef struct {
    long offset, pitch;  // in bytes: to the top row, and from a row to the next
    int width, height, type, channels;
} Layout;

typedef union {
    struct {
        Rgb colour[BATCH];
        Floats alpha[BATCH];
    } as;
    Floats vectors[4 * BATCH];
    float samples[4 * BATCH * WIDTH];
} Batch;

INLINE int pixel_size(Layout layout) { return layout.channels << (layout.type - (layout.type >= HALF)); }

INLINE int place_in_batch(int vector, int lane, int channel) {
    return (channel < 3 ? 3 * vector + channel : 3 * BATCH + vector) * WIDTH + lane;
}

INLINE float load_sample(__global const uchar* row, int type, int i) {
    switch (type) {
        case UINT8:
            return row[i] * (1 / 255.0f);
        case UINT16:
            return ((__global const ushort*)row)[i] * (1 / 65535.0f);
        case HALF:
            return vload_half(i, (__global const half*)row);
        default:
            return ((__global const float*)row)[i];
    }
}

INLINE void store_sample(__global uchar* row, int type, int i, float x) {
    const float unit = x > 0 ? (x < 1 ? x : 1) : 0;
    switch (type) {
        case UINT8:
            row[i] = (int)(unit * 255 + 0.5f);
            break;
        case UINT16:
            ((__global ushort*)row)[i] = (int)(unit * 65535 + 0.5f);
            break;
        case HALF:
            vstore_half_rte(x, i, (__global half*)row);
            break;
        default:
            ((__global float*)row)[i] = x;
    }
}

INLINE void load_pixel(Batch* batch, int vector, int lane, __global const uchar* row, Layout layout, int x) {
    RARELY for (int channel = 0; channel < layout.channels; ++channel) {
        const float sample = load_sample(row, layout.type, x * layout.channels + channel);
        batch->samples[place_in_batch(vector, lane, channel)] = sample;
    }
}

INLINE void store_pixel(const Batch* batch, int vector, int lane, __global uchar* row, Layout layout, int x) {
    RARELY for (int channel = 0; channel < layout.channels; ++channel) {
        const float sample = batch->samples[place_in_batch(vector, lane, channel)];
        store_sample(row, layout.type, x * layout.channels + channel, sample);
    }
}

#if WIDTH == 1
INLINE void load_vector(Batch* batch, int vector, __global const uchar* row, Layout layout, int x) {
    load_pixel(batch, vector, 0, row, layout, x);
}

INLINE void store_vector(const Batch* batch, int vector, __global uchar* row, Layout layout, int x) {
    store_pixel(batch, vector, 0, row, layout, x);
}
#else
#include "pixel_vectors.cl"
#endif

INLINE Layout as_rgba(Layout layout, int type) {
    layout.type = type;
    layout.channels = 4;
    return layout;
}

// Gives the compiler a copy of the statement for each layout that applications send: 10% faster.
#define FOR_KNOWN(layout, statement)                                  \
    if (WIDTH == 1 || layout.channels == 3 || layout.type == UINT8) { \
        const Layout known = layout;                                  \
        statement;                                                    \
    } else if (layout.type == FLOAT) {                                \
        const Layout known = as_rgba(layout, FLOAT);                  \
        statement;                                                    \
    } else if (layout.type == HALF) {                                 \
        const Layout known = as_rgba(layout, HALF);                   \
        statement;                                                    \
    } else {                                                          \
        const Layout known = as_rgba(layout, UINT16);                 \
        statement;                                                    \
    }

// Lanes beyond the last pixel are black.
INLINE void load_pixels(Batch* batch, __global const uchar* row, Layout layout, int x, int count) {
    const int whole = count / WIDTH;
    FOR_KNOWN(layout, for (int i = 0; i < whole; ++i) load_vector(batch, i, row, known, x + i * WIDTH))
    if (count % WIDTH == 0) return;
    batch->as.colour[whole] = rgb(0.0f, 0.0f, 0.0f);
    batch->as.alpha[whole] = 1.0f;
    RARELY for (int i = whole * WIDTH; i < count; ++i)
        load_pixel(batch, whole, i % WIDTH, row, layout, x + i);
}

INLINE void store_pixels(const Batch* batch, __global uchar* row, Layout layout, int x, int count) {
    const int whole = count / WIDTH;
    FOR_KNOWN(layout, for (int i = 0; i < whole; ++i) store_vector(batch, i, row, known, x + i * WIDTH))
    RARELY for (int i = whole * WIDTH; i < count; ++i)
        store_pixel(batch, whole, i % WIDTH, row, layout, x + i);
}

INLINE void fetch_vector_early(__global const uchar* from, int pixel_size) {
    const int quarter = pixel_size * WIDTH / 4;
    fetch_early(from);
    fetch_early(from + 2 * quarter);
    if (WIDTH < 16) return;
    fetch_early(from + quarter);
    fetch_early(from + 3 * quarter);
}
