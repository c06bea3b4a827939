// The mean of each of a model's measures in each cell of a grid, as `cell_means` in methods/grid.py takes it.
// The model that is built before this file gives `Params`, MEASURES, DESPECKLE and `measure_pixels`.
#include "coding.cl"

#define PIECE 16
#define CELL_GROUP 32
#define VIEWS (DESPECKLE ? 3 : 1)  // the pixels themselves, and their neighbours to the left and right

// Vectors of pixels from one cell, and how much of each pixel lies in it.
typedef struct {
    Batch views[VIEWS];
    Floats weights[BATCH];
    int count;
} Sample;

INLINE int mirrored(int x, int width) {
    const int inside = x < 0 ? -x : x < width ? x : 2 * width - 2 - x;
    return inside < 0 || inside >= width ? 0 : inside;
}

INLINE void load_views(Sample* sample, __global const uchar* row, Layout layout, int x) {
    load_vector(&sample->views[0], sample->count, row, layout, x);
#if DESPECKLE
    load_vector(&sample->views[1], sample->count, row, layout, x + 1);
    load_vector(&sample->views[2], sample->count, row, layout, x - 1);
#endif
}

INLINE void take(Sample* sample, __global const uchar* row, Layout layout, int x, Floats weight) {
    if (x > 0 && x + WIDTH < layout.width) {
        FOR_KNOWN(layout, load_views(sample, row, known, x))
    } else {
        RARELY for (int i = 0; i < VIEWS * WIDTH; ++i) {
            const int view = i / WIDTH, lane = i % WIDTH, pixel = x + lane + (view == 2 ? -1 : view);
            load_pixel(&sample->views[view], sample->count, lane, row, layout, mirrored(pixel, layout.width));
        }
    }
    sample->weights[sample->count++] = weight;
}

INLINE void add_measures(Floats* sums, Sample* sample, Layout layout, __constant Coding* coding,
                         bool premultiplied, __constant Params* params) {
    const int count = sample->count;
    Floats factors[BATCH];
    int2 faults = 0;
    // The median is of light. Where a curve keeps each channel's order, that of the signal is the same.
    const int decoded = mixes_channels(coding) ? VIEWS : 0;
    bool negatives = false;
    for (int view = 0; view < VIEWS; ++view) {
        negatives |=
            straighten(&sample->views[view], count, layout, factors, premultiplied, coding->limit, &faults);
    }
    RARELY for (int view = 0; view < decoded; ++view) decode(&sample->views[view], count, coding, true);
#if DESPECKLE
    for (int i = 0; i < 3 * count; ++i) {
        const Floats a = sample->views[1].vectors[i], b = sample->views[2].vectors[i];
        sample->views[0].vectors[i] = limited(sample->views[0].vectors[i], lesser(a, b), greater(a, b));
    }
#endif
    if (!decoded) decode(&sample->views[0], count, coding, negatives);
    for (int i = 0; i < count; ++i) {
        Floats measures[MEASURES];
        measure_pixels(sample->views[0].as.colour[i], params, measures);
#pragma unroll
        for (int m = 0; m < MEASURES; ++m) sums[m] += sample->weights[i] * measures[m];
    }
}

INLINE Floats overlap(Floats pixel, float low, float high) {
    return greater(lesser(pixel + 1.0f, high) - greater(pixel, low), 0.0f);
}

// A work item takes a row of cells on a CPU. On a GPU a group takes a cell, and its items share the columns.
__kernel void measure(__global const uchar* source, Layout layout, __constant Coding* coding,
                      int premultiplied, int columns, int rows, float cell_height, int row_step,
                      __constant Params* params, __global float* means) {
    const int cell_row = get_global_id(1), width = layout.width, size = pixel_size(layout);
#if WIDTH == 1
    __local float parts[MEASURES][CELL_GROUP];
    const int part = get_local_id(0), part_count = get_local_size(0);
    const int first_column = get_group_id(0), end_column = first_column + 1;
#else
    const int part = 0, part_count = 1, first_column = 0, end_column = columns;
#endif
    const float top = (cell_row - 0.5f * rows) * cell_height + 0.5f * layout.height,
                bottom = top + cell_height;
    const int first_row = top > 0 ? (int)top : 0, pieces = (width + columns * PIECE - 1) / (columns * PIECE);
    const int end_row = bottom < layout.height ? (int)ceil(bottom) : layout.height;
    const float cell_width = (float)width / columns;
    const long next_cell = pieces % row_step * layout.pitch + width / columns * size;
    for (int column = first_column; column < end_column; ++column) {
        const int start = column * width / columns;
        const float left = (float)(column * width % columns) / columns, right = left + cell_width;
        const int end = ((column + 1) * width + columns - 1) / columns - start;
        Floats sums[MEASURES];
        for (int m = 0; m < MEASURES; ++m) sums[m] = 0.0f;
        const int phase = layout.height / 2 + column * pieces + row_step * layout.height - first_row;
        int x = part, y = first_row + (phase + x / PIECE) % row_step;
        while (x < end) {
            Sample sample;
            sample.count = 0;
            while (x < end && sample.count < BATCH) {
                if (y >= end_row) {
                    x += part_count * WIDTH;
                    y = first_row + (phase + x / PIECE) % row_step;
                    continue;
                }
                __global const uchar* row = source + layout.offset + y * layout.pitch;
                fetch_vector_early(row + next_cell + (start + x - 1) * size, size);
                fetch_early(row + next_cell + (start + x + WIDTH) * size);
                const Floats across = overlap((float)x + LANE_NUMBERS, left, right);
                take(&sample, row, layout, start + x, across * overlap((float)y, top, bottom));
                y += row_step;
            }
            add_measures(sums, &sample, layout, coding, premultiplied, params);
        }
        const float share = row_step / (cell_width * cell_height);
#if WIDTH == 1
        for (int m = 0; m < MEASURES; ++m) parts[m][part] = sums[m];
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int i = 1; i < (part == 0 ? part_count : 0); ++i)
            for (int m = 0; m < MEASURES; ++m) sums[m] += parts[m][i];
#endif
        for (int m = 0; m < (part == 0 ? MEASURES : 0); ++m)
            means[(m * rows + cell_row) * columns + column] = share * lane_sum(sums[m]);
    }
}
