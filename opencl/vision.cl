// methods/vision/base.py, highlights.py and shading.py
#include "fields.cl"
#include "vision_hue.cl"

#define DESPECKLE 1
#define SHADOW 0.005f
#define UNSEEN 2.5e-4f
#define BLEACH 0.3f
#define WARMING 1.4f
#define WARM_EDGE 0.1f

typedef struct {
    float share, knee_change, bend_change, late_step, early_step;
    Weights not_blue;
    Matrix channels;
    Cones cones;
} Shading;

typedef struct {
    float limit, knee, bend, ceiling, headroom;
    Shading shading;
} ToneRange;

INLINE Floats visibility(Floats value) {
    const Floats squared = square(greater(value, 0.0f));
    return squared / (squared + SHADOW * SHADOW);
}

// Whether adding `change` to a channel of this much light could show. The limit is about a tenth of a ten-bit
// code on any display's curve, since they all steepen towards black much as a square root does.
INLINE Ints could_show(Floats change, Floats light) { return square(change) > UNSEEN * UNSEEN * light; }

INLINE void measure_light(Rgb light, __constant ToneRange* tone_range, Floats* measures) {
    measures[0] = visibility(largest(light));
    measures[1] = limited((largest(light) - tone_range->limit) * (4 / tone_range->limit), 0.0f, 1.0f);
}

INLINE Rgb shaded(Rgb light, __constant ToneRange* tone_range, bool whiten) {
    __constant Shading* shading = &tone_range->shading;
    const Rgb channels = transformed(light, &shading->channels);
    const Floats value = greater(largest(channels), TINY);
    if (!any_lane(value > tone_range->knee + shading->knee_change)) return light;
    const Floats per_value = 1.0f / value,
                 saturation = lesser((value - smallest(channels)) * per_value, 1.0f);
    const Floats purity = saturation * (2.0f - saturation);
    const Floats knee = tone_range->knee + purity * shading->knee_change, above = greater(value - knee, 0.0f);
    const Ints bright = above > 0.0f;
    if (!any_lane(bright)) return light;
    const Floats curved = knee + above / (1.0f + (tone_range->bend + purity * shading->bend_change) * above);
    const Floats lost = greater(1.0f - curved * per_value, 0.0f), lost2 = square(lost), lost4 = square(lost2);
    const Floats mapped = curved + (tone_range->ceiling - curved) * purity * shading->share * lost4;

    const Rgb shares = scaled(light, per_value);
    const Floats lost8 = square(lost4), early = shading->early_step * lost2;
    const Floats not_blue = limited(weighed(shares, &shading->not_blue), lost8, 1.0f);
    const Floats step = early + (shading->late_step * lost8 * saturation - early) * not_blue;
    Rgb pale = mixed(shares, rgb(1.0f, 1.0f, 1.0f), (1.0f - shading->share) * BLEACH * lost8);
    if (whiten) {
        pale = paler(pale, midway(shares, &shading->cones), step);
        pale.g += WARMING * step * greater(shares.r - shares.g, 0.0f) *
                  greater(shares.g - shares.b + WARM_EDGE, 0.0f);
    }
    const Rgb c = scaled(pale, mapped / greater(largest(transformed(pale, &shading->channels)), TINY));
    return chosen(bright, c, light);
}

INLINE Rgb toned(Rgb light, __constant ToneRange* tone_range, bool whiten) {
    if (tone_range->bend == 0) return light;
    if (tone_range->shading.share > 0) return shaded(light, tone_range, whiten);
    const Floats value = greater(largest(light), tone_range->knee), above = value - tone_range->knee;
    const Floats mapped = tone_range->knee + above / (1.0f + tone_range->bend * above), kept = mapped / value;
    const Floats white = BLEACH * square(square(square(1.0f - kept)));
    const Rgb dimmed = scaled(light, kept * (1.0f - white));
    return rgb(dimmed.r + mapped * white, dimmed.g + mapped * white, dimmed.b + mapped * white);
}

// For mapping.cl. Each model's `Params` has these members.
#define only_converts(params) ((params)->tone_range.bend == 0)
#define tone_map(light, params) toned(light, &(params)->tone_range, true)

// Tone mapping leaves no headroom, so the light may be from before it or after.
INLINE Floats ceiling_of(Rgb light, __constant ToneRange* tone_range) {
    return greater(tone_range->headroom * largest(light), tone_range->ceiling);
}
