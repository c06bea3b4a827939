// The mean of each of a model's measures in each cell of a grid, as `cell_means` in methods/grid.py takes it.
// The model that is built before this file gives `Params`, MEASURES, DESPECKLE and `measure_pixels`.
#include "sample.cl"

#define PIECE 16
#define CELL_GROUP 32

// In pixels: `left`, `right` and `end` from `start`, and the rest from the top of the frame.
typedef struct {
    int start, end, first_row, end_row, row_step, phase;
    float left, right, top, bottom;
    long ahead;  // in bytes, to the same place in the next cell
} Cell;

INLINE Floats overlap(Floats pixel, float low, float high) {
    return greater(lesser(pixel + 1.0f, high) - greater(pixel, low), 0.0f);
}

// Takes vectors down the cell from (x, y), and then further right, until the sample is full or the cell ends.
INLINE void gather(Sample* sample, int* x, int* y, int x_step, Cell cell, __global const uchar* frame,
                   Layout layout, bool quickly) {
    const int size = pixel_size(layout);
    int count = 0;
    while (*x < cell.end && count < BATCH) {
        const Floats across = overlap((float)*x + LANE_NUMBERS, cell.left, cell.right);
        for (; *y < cell.end_row && count < BATCH; *y += cell.row_step, ++count) {
            __global const uchar* row = frame + *y * layout.pitch;
            fetch_vector_early(row + cell.ahead + (cell.start + *x - 1) * size, size);
            fetch_early(row + cell.ahead + (cell.start + *x + WIDTH) * size);
            take(sample, count, row, layout, cell.start + *x, quickly);
            const bool whole = *y > cell.first_row && *y + 1 < cell.end_row;
            sample->weights[count] = whole ? across : across * overlap((float)*y, cell.top, cell.bottom);
        }
        if (*y < cell.end_row) break;
        *x += x_step;
        *y = cell.first_row + (uint)(cell.phase + *x / PIECE) % cell.row_step;
    }
    sample->count = count;
}

INLINE void add_cell(Floats* sums, int x, int x_step, Cell cell, __global const uchar* frame, Layout layout,
                     __constant Coding* coding, bool premultiplied, __constant Params* params) {
    bool quickly = WIDTH > 1 && !mixes_channels(coding) && cell.start > 0 &&
                   cell.start + cell.end + WIDTH < layout.width;
    int y = cell.first_row + (uint)(cell.phase + x / PIECE) % cell.row_step;
    while (x < cell.end) {
        Sample sample;
        if (quickly) {
            int next_x = x, next_y = y;
            start_sample(&sample);
            FOR_KNOWN(layout, gather(&sample, &next_x, &next_y, x_step, cell, frame, known, true))
            quickly = is_ordinary(&sample, premultiplied);
            if (quickly) x = next_x, y = next_y;
        }
        if (!quickly) gather(&sample, &x, &y, x_step, cell, frame, layout, false);
        to_light(&sample, layout, coding, premultiplied, quickly);
        for (int i = 0; i < sample.count; ++i) {
            Floats measures[MEASURES];
            measure_pixels(sample.views[0].as.colour[i], params, measures);
#pragma unroll
            for (int m = 0; m < MEASURES; ++m) sums[m] += sample.weights[i] * measures[m];
        }
    }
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

#pragma unroll
        for (int m = 0; m < MEASURES; ++m) sums[m] = 0.0f;
        const int phase = layout.height / 2 + column * pieces + row_step * layout.height - first_row;
        const Cell cell = {start, end,   first_row, end_row, row_step, phase,
                           left,  right, top,       bottom,  next_cell};
        add_cell(sums, part, part_count * WIDTH, cell, source + layout.offset, layout, coding, premultiplied,
                 params);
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
