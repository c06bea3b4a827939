// `Reduction` in methods/zamir2020.py. It has one field L for each step of γ, in S₂ = a·S + L.
#include "zamir2020.cl"

#define KEPT_FIELDS 0
#define STEPS 200

typedef struct {
    Common common;
    float a[STEPS];
} Params;

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measures[0] = saturation_of(light, &params->common);
}

INLINE Floats largest_saturation(Hsv hsv, __constant Common* common) {
    const Rgb depth = scaled(hsv.depth, 1.0f / greater(hsv.s, GREY));
    Floats inside = 0.0f;
    for (float step = 0.5f; step > 0x1p-21f; step *= 0.5f) {
        const Rgb trial = transformed(shares_at(depth, inside + step, common), &common->matrix);
        inside = smallest(trial) >= 0.0f ? inside + step : inside;
    }
    return inside;
}

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    __constant Common* common = &params->common;
    const Rgb plain = transformed(light, &common->matrix);
    const Ints stray = lesser(smallest(plain), smallest(light)) < 0.0f && largest(light) > 0.0f;
    if (!any_lane(stray)) return into_cube(plain, common);

    const Hsv hsv = hsv_of(light, common);
    const Floats s_max = largest_saturation(hsv, common);
    Floats s3 = lesser(hsv.s, s_max);
    Ints outside = stray && hsv.s > s_max;
    for (int step = 0; step < STEPS && any_lane(outside); ++step) {
        const Floats s2 = params->a[step] * hsv.s + field(place, step);
        s3 = outside && s2 <= s_max ? s2 : s3;
        outside = outside && s2 > s_max;
    }
    const Rgb moved = transformed(with_saturation(hsv, s3, common), &common->matrix);
    return into_cube(rgb(stray ? moved.r : plain.r, stray ? moved.g : plain.g, stray ? moved.b : plain.b),
                     common);
}
