// methods/vision/reduction.py, rearranged to divide less.
#include "vision.cl"

#define KEPT_FIELDS 4
#define STAGES 3
#define CONE_FLOOR 0.05f
#define INSIDE_WEIGHT 0.05f
#define LARGEST_LIFT (1 / 3.0f)
#define WHITENING 0.45f
#define GREEN_FOLLOWS 0.75f
#define BLUE_FOLLOWS 0.27f
#define RED_YIELD 2.0f
#define BUSY 0.003f  // in a surround that lifts this much, too few pixels are settled to be worth finding

typedef struct {
    ToneRange tone_range;
    Matrix matrix;
    Weights luminance;
    Matrix cones;
    float floor_knee, ceiling_knee;
    Weights detail;
    float dimming, protection, luminance_hold, hue_hold;
    Cones hue_cones;
    float knee_bound, field_bound;
} Params;

typedef struct {
    Floats value, saturation;
    Rgb shares, depth;
} Colour;

typedef struct {
    Rgb shares, surround, lift;
    Floats ceiling, value, overflow, dimming;
} Work;

INLINE Colour with_shares(Floats value, Rgb shares) {
    const Rgb level = at_least(shares, 0.0f), depth = rgb(1.0f - level.r, 1.0f - level.g, 1.0f - level.b);
    const Colour colour = {value, largest(depth), shares, depth};
    return colour;
}

INLINE Colour colour_of(Rgb c) {
    const Floats value = greater(largest(c), TINY);
    return with_shares(value, at_least(scaled(c, 1.0f / value), -1.0f));
}

INLINE Floats cone_of(Rgb level, __constant Weights* w) {
    return level.b * w->b + (level.g * w->g + (level.r * w->r + CONE_FLOOR));
}

INLINE Rgb cones_of(Colour c, __constant Matrix* cones) {
    const Rgb level = at_least(c.shares, 0.0f);
    return rgb(cone_of(level, &cones->r), cone_of(level, &cones->g), cone_of(level, &cones->b));
}

// Divided by `dimming` too.
INLINE Rgb lifted(Colour c, Rgb lift, Floats dimming, __constant Params* params) {
    const Floats yield = greater(c.shares.r, 0.0f) * c.depth.g * lesser(RED_YIELD * lift.g, 0.25f);
    const Rgb shares = rgb(greater(c.shares.r + lift.r - yield, 0.0f),
                           c.shares.g + greater(lift.g, c.depth.g * GREEN_FOLLOWS * lift.b),
                           c.shares.b + greater(lift.b, c.depth.b * BLUE_FOLLOWS * (lift.r + lift.g)));
    const Floats after = greater(weighed(shares, &params->luminance), TINY);
    const Floats before = limited(weighed(c.shares, &params->luminance), 0.0f, after + after);
    return scaled(shares, c.value * (after + params->luminance_hold * (before - after)) / (after * dimming));
}

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measure_light(light, &params->tone_range, measures);
    const Rgb plain = transformed(toned(light, &params->tone_range, false), &params->matrix);
    const Colour c = colour_of(plain);
    const Floats lit = measures[0], ceiling = ceiling_of(light, &params->tone_range);
    Floats brightest;
    Rgb excess = rgb(0.0f, 0.0f, 0.0f);
    if (any_lane(smallest(plain) < 0.0f)) {
        const Rgb lack = at_least(scaled(c.shares, -1.0f), 0.0f), cones = cones_of(c, &params->cones);
        excess =
            rgb(rough_ratio(lack.r, cones.r), rough_ratio(lack.g, cones.g), rough_ratio(lack.b, cones.b));
        brightest = lesser(largest(lifted(c, lack, ceiling, params)), 2.0f);
    } else {
        brightest = lesser(c.value / ceiling, 2.0f);
    }
    measures[2] = lit * (excess.r + INSIDE_WEIGHT * c.depth.r);
    measures[3] = lit * (excess.g + INSIDE_WEIGHT * c.depth.g);
    measures[4] = lit * (excess.b + INSIDE_WEIGHT * c.depth.b);
    measures[5] = square(square(c.saturation)) * brightest;
    measures[6] = measures[2] * excess.r;
    measures[7] = measures[3] * excess.g;
    measures[8] = measures[4] * excess.b;
    measures[9] = measures[5] * greater(brightest - 1.0f, 0.0f);
}

INLINE Floats lift_of(Floats share, Floats depth, Floats cone, Floats surround, Floats lifting,
                      __constant Params* params) {
    const Floats together = lesser(surround * cone, LARGEST_LIFT) * depth * lifting;
    const Floats knee = params->floor_knee * cone * depth;
    const Floats rounding = square(greater(knee - magnitude(share + together), 0.0f));
    return greater(together, -share) + rough_ratio(rounding, 4.0f * knee + TINY);
}

INLINE Floats eased(Floats channel, Floats start, Floats room) {
    const Floats above = greater(channel - start, 0.0f);
    return lesser(channel, start) + rough_ratio(room * above, room + above + TINY);
}

INLINE Rgb shoulder(Rgb c, Floats ceiling, Floats knee, __constant Weights* luminance) {
    const Floats room = ceiling * knee, start = ceiling - room;
    if (!any_lane(largest(c) > start)) return c;
    const Rgb held = rgb(eased(c.r, start, room), eased(c.g, start, room), eased(c.b, start, room));
    const Floats value = largest(held);
    const Rgb to_white = rgb(value - held.r, value - held.g, value - held.b);
    const Floats lost =
        WHITENING * greater(weighed(rgb(c.r - held.r, c.g - held.g, c.b - held.b), luminance), 0.0f);
    const Floats share = lost / (lost + ceiling);
    return rgb(held.r + share * to_white.r, held.g + share * to_white.g, held.b + share * to_white.b);
}

// Near the floor, near the ceiling, or where the surround would lift it.
INLINE Ints moves(Rgb light, Rgb plain, Place place, __constant Params* params) {
    const Floats surround = params->field_bound * field_bound(place, KEPT_FIELDS);
    const Ints busy = surround > BUSY;
    if (!any_lane(surround <= BUSY)) return busy;
    const Floats value = largest(plain), low = smallest(plain), chroma = value - low;
    const Floats saturation = rough_ratio(chroma, value + TINY);
    const Floats unprotected = 1.0f + params->protection * (saturation - 1.0f);
    const Floats rounding = 0.25f * greater(params->knee_bound * chroma - low, 0.0f);
    const Floats lift = surround * chroma * unprotected;
    const Floats start =
        ceiling_of(light, &params->tone_range) * (1.0f - params->ceiling_knee * square(saturation));
    return busy || could_show(lift + rounding, low) || value > start;
}

INLINE void read_pixel(Work* work, Rgb plain, Place place, __constant Params* params) {
    const Colour c = colour_of(plain);
    work->value = c.value;
    work->shares = c.shares;
    work->surround = rgb(params->detail.r * kept_field(place, 0), params->detail.g * kept_field(place, 1),
                         params->detail.b * kept_field(place, 2));
    work->overflow = params->dimming * kept_field(place, 3);
}

INLINE void find_lift(Work* work, __constant Params* params) {
    const Colour c = with_shares(work->value, work->shares);
    const Rgb cones = cones_of(c, &params->cones);
    const Floats unprotected = 1.0f + params->protection * (c.saturation - 1.0f);
    const float shading = params->tone_range.shading.share;
    Floats lifting = unprotected;
    if (shading > 0)
        lifting *= 1.0f - shading * square(square(lesser(c.value * (1 / params->tone_range.ceiling), 1.0f)));
    work->dimming = 1.0f + work->overflow * square(c.saturation * unprotected);
    work->lift = rgb(lift_of(c.shares.r, c.depth.r, cones.r, work->surround.r, lifting, params),
                     lift_of(c.shares.g, c.depth.g, cones.g, work->surround.g, lifting, params),
                     lift_of(c.shares.b, c.depth.b, cones.b, work->surround.b, lifting, params));
}

INLINE Rgb brought_inside(const Work* work, __constant Params* params) {
    const Colour c = with_shares(work->value, work->shares);
    const Rgb inside = lifted(c, work->lift, work->dimming, params);
    const Floats knee = params->ceiling_knee * square(c.saturation);
    const Rgb result = shoulder(inside, work->ceiling, knee, &params->luminance);
    if (params->hue_hold == 0) return result;
    return mixed(result, with_hue_of(c.shares, result, &params->hue_cones, &params->luminance),
                 params->hue_hold);
}

INLINE void start_work(Work* work, Rgb light, __constant Params* params) {
    work->ceiling = ceiling_of(light, &params->tone_range);
}

INLINE Rgb map_stage(int stage, Work* work, Rgb plain, Place place, __constant Params* params) {
    if (stage == 0) read_pixel(work, plain, place, params);
    if (stage == 1) find_lift(work, params);
    return stage == 2 ? brought_inside(work, params) : plain;
}
