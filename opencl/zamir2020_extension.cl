// `Extension` in methods/zamir2020.py. Its field is L in S₂ = a·S + L.
#include "zamir2020.cl"

#define KEPT_FIELDS 1
#define LOW_SATURATION 0.3f

typedef struct {
    Common common;
    float a, protection;
} Params;

INLINE Rgb in_target(Rgb light, __constant Params* params) {
    return at_least(transformed(light, &params->common.matrix), 0.0f);
}

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measures[0] = saturation_of(in_target(light, params), &params->common);
    measures[1] = measures[0] < LOW_SATURATION ? (Floats)1.0f : 0.0f;
}

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    const Hsv hsv = hsv_of(in_target(light, params), &params->common);
    const Floats s = hsv.s, s2 = params->a * s + lesser(kept_field(place, 0), 0.0f);  // capped at a·S
    const Floats damping =
        square(1.0f + params->protection * binary_power(-1.74f * M_LOG2E_F * s));  // equation 1
    const Floats s3 = lesser(s + greater(s2 - s, 0.0f) / damping, 1.0f);
    return into_cube(with_saturation(hsv, s3, &params->common), &params->common);
}
