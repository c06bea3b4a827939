// Convolves planes with two sets of taps. Beyond a plane's edges the values are 0.
#include "fields.cl"

#define MAX_RADIUS 64

// A work item takes a row of a plane. `planes` ends in spare floats, for vectors to overrun.
__kernel void surround(__global const float* planes, int columns, int rows, __constant float* taps,
                       int across, int down, __global float* blurred) {
    const int y = get_global_id(0), first = get_global_id(1) * rows * columns;
    if (y >= rows) return;
    union {
        Floats vectors[(MAX_COLUMNS + 2 * MAX_RADIUS) / WIDTH];
        float values[MAX_COLUMNS + 2 * MAX_RADIUS];
    } line, result;
    for (int i = 0; i < (MAX_COLUMNS + 2 * MAX_RADIUS) / WIDTH; ++i) line.vectors[i] = 0.0f;
    for (int x = 0; x < columns; x += WIDTH) {
        Floats sum = 0.0f;
        for (int row = y > down ? y - down : 0; row <= y + down && row < rows; ++row) {
            sum += taps[2 * across + 1 + down + row - y] * load_floats(planes + first + row * columns + x);
        }
        line.vectors[(MAX_RADIUS + x) / WIDTH] = (float)x + LANE_NUMBERS < (float)columns ? sum : 0.0f;
    }
    for (int x = 0; x < columns; x += WIDTH) {
        Floats sum = 0.0f;
        for (int i = -across; i <= across; ++i)
            sum += taps[across + i] * *(LooseFloats*)&line.values[MAX_RADIUS + x + i];
        result.vectors[x / WIDTH] = sum;
    }
    for (int x = 0; x < columns; ++x) blurred[first + y * columns + x] = result.values[x];
}
