// methods/vision/plain.py
#include "vision.cl"

#define KEPT_FIELDS 0

typedef struct {
    ToneRange tone_range;
    Matrix matrix;
} Params;

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measure_light(light, &params->tone_range, measures);
}

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    return clipped(transformed(tone_map(light, &params->tone_range), &params->matrix),
                   ceiling_of(light, &params->tone_range));
}
