// Convolves planes with two sets of taps, those across and then those down. Beyond a plane's edges the values
// are 0. A work item takes a row of a plane on a CPU, and a cell on a GPU.
#include "lanes.cl"

// Each row of the result starts and ends with `across` zeros. Rows and planes end in spare floats.
__kernel void blur_down(__global const float* planes, int columns, int rows, int pitch, int across, int down,
                        __constant float* taps, __global float* padded) {
    const int line = get_global_id(1), y = line % rows, stride = get_global_size(0) * WIDTH;
    const int first = y > down ? -down : -y, last = y + down < rows ? down : rows - 1 - y;
    padded += line * pitch;
    for (int x = get_global_id(0); x < across; x += get_global_size(0)) padded[x] = 0.0f;
    for (int x = get_global_id(0) * WIDTH; x < columns + across; x += stride) {
        Floats sum = 0.0f;
        for (int i = x < columns ? first : last + 1; i <= last; ++i)
            sum += taps[2 * across + 1 + down + i] * load_floats(planes + (line + i) * columns + x);
        *(__global LooseFloats*)(padded + across + x) = (float)x + LANE_NUMBERS < (float)columns ? sum : 0.0f;
    }
}

__kernel void blur_across(__global const float* padded, int columns, int rows, int pitch, int across,
                          int down, __constant float* taps, __global float* blurred) {
    const int line = get_global_id(1), stride = get_global_size(0) * WIDTH;
    for (int x = get_global_id(0) * WIDTH; x < columns; x += stride) {
        union {
            Floats vector;
            float lanes[WIDTH];
        } sum = {0.0f};
        for (int i = 0; i <= 2 * across; ++i)
            sum.vector += taps[i] * load_floats(padded + line * pitch + x + i);
        for (int i = 0; i < WIDTH && x + i < columns; ++i) blurred[line * columns + x + i] = sum.lanes[i];
    }
}
