// Maps a tile. The model, built before this file, gives `Params`, KEPT_FIELDS and what mapping.cl needs.
#include "mapping.cl"

// A work item takes a row on a CPU, and a pixel on a GPU.
__kernel void apply(__global const uchar* source, Layout from, __global uchar* target, Layout to,
                    __constant Coding* codings, int premultiplied, __global const float* planes,
                    FieldGrid grid, __constant Params* params, __global int* fault_counts) {
    const int y = get_global_id(1), span = BATCH * WIDTH, stride = get_global_size(0) * span;
    if (y >= from.height) return;
    source += from.offset + y * from.pitch;
    target += to.offset + y * to.pitch;
    FieldRow row;
    start_row(&row, planes, grid, y, KEPT_FIELDS);
    int2 faults = 0;
    for (int x = get_global_id(0) * span; x < from.width; x += stride) {
        const int pixels = from.width - x < span ? from.width - x : span,
                  count = (pixels + WIDTH - 1) / WIDTH;
        Batch batch;
        Floats factors[BATCH];
        load_pixels(&batch, source, from, x, pixels);
        const bool negatives =
            straighten(&batch, count, from, factors, premultiplied, codings[0].limit, &faults);
        const Span part = {&row,
                           grid,
                           x,
                           count,
                           source + (x + pixels) * pixel_size(from),
                           target + x * pixel_size(to),
                           pixel_size(from),
                           pixel_size(to)};
        map_batch(&batch, part, codings, negatives, params);
        for (int i = 0; i < (premultiplied ? count : 0); ++i)
            batch.as.colour[i] = scaled(batch.as.colour[i], factors[i]);
        store_pixels(&batch, target, to, x, pixels);
    }
    if (faults.x) atomic_add(fault_counts, faults.x);
    if (faults.y) atomic_add(fault_counts + 1, faults.y);
}
