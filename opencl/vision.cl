// methods/vision/base.py and highlights.py
#include "fields.cl"
#include "rgb.cl"

#define DESPECKLE 1
#define TINY 1e-12f
#define SHADOW 0.005f
#define BLEACH 0.3f

typedef struct {
    float limit, knee, bend, ceiling, headroom;
} ToneRange;

INLINE Floats visibility(Floats value) {
    const Floats squared = square(greater(value, 0.0f));
    return squared / (squared + SHADOW * SHADOW);
}

INLINE void measure_light(Rgb light, __constant ToneRange* tone_range, Floats* measures) {
    measures[0] = visibility(largest(light));
    measures[1] = limited((largest(light) - tone_range->limit) * (4 / tone_range->limit), 0.0f, 1.0f);
}

INLINE Rgb tone_map(Rgb light, __constant ToneRange* tone_range) {
    if (tone_range->bend == 0) return light;
    const Floats value = greater(largest(light), tone_range->knee), above = value - tone_range->knee;
    const Floats mapped = tone_range->knee + above / (1.0f + tone_range->bend * above), kept = mapped / value;
    const Floats white = BLEACH * square(square(square(1.0f - kept)));
    const Rgb dimmed = scaled(light, kept * (1.0f - white));
    return rgb(dimmed.r + mapped * white, dimmed.g + mapped * white, dimmed.b + mapped * white);
}

INLINE Floats ceiling_of(Rgb light, __constant ToneRange* tone_range) {
    return greater(tone_range->headroom * largest(light), tone_range->ceiling);
}
