// methods/vision/plain.py
#include "vision.cl"

#define KEPT_FIELDS 0
#define STAGES 1

typedef struct {
    ToneRange tone_range;
    Matrix matrix;
} Params;

typedef struct {
    Floats ceiling;
} Work;

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measure_light(light, &params->tone_range, measures);
}

INLINE Ints moves(Rgb light, Rgb plain, Place place, __constant Params* params) {
    return smallest(plain) < 0.0f || largest(plain) > ceiling_of(light, &params->tone_range);
}

INLINE void start_work(Work* work, Rgb light, __constant Params* params) {
    work->ceiling = ceiling_of(light, &params->tone_range);
}

INLINE Rgb map_stage(int stage, Work* work, Rgb plain, Place place, __constant Params* params) {
    return clipped(plain, work->ceiling);
}
