// methods/vision/reduction.py, rearranged to divide less.
#include "vision.cl"

#define KEPT_FIELDS 4
#define CONE_FLOOR 0.05f
#define INSIDE_WEIGHT 0.05f
#define LARGEST_LIFT (1 / 3.0f)
#define WHITENING 0.45f
#define GREEN_FOLLOWS 0.75f
#define BLUE_FOLLOWS 0.27f
#define RED_YIELD 2.0f

typedef struct {
    ToneRange tone_range;
    Matrix matrix;
    Weights luminance;
    Matrix cones;
    float floor_knee, ceiling_knee;
    Weights detail;
    float dimming, protection, luminance_hold, hue_hold;
    Cones hue_cones;
} Params;

typedef struct {
    Floats ceiling, value, saturation;
    Rgb shares, depth, cones;
} Colour;

INLINE Colour colour_of(Rgb light, __constant Params* params, bool whiten) {
    Colour colour;
    colour.ceiling = ceiling_of(light, &params->tone_range);
    const Rgb c = transformed(toned(light, &params->tone_range, whiten), &params->matrix);
    colour.value = greater(largest(c), TINY);
    colour.shares = at_least(scaled(c, 1.0f / colour.value), -1.0f);
    const Rgb level = at_least(colour.shares, 0.0f), cones = transformed(level, &params->cones);
    colour.depth = rgb(1.0f - level.r, 1.0f - level.g, 1.0f - level.b);
    colour.saturation = largest(colour.depth);
    colour.cones = rgb(cones.r + CONE_FLOOR, cones.g + CONE_FLOOR, cones.b + CONE_FLOOR);
    return colour;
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
    const Colour c = colour_of(light, params, false);
    const Rgb lack = at_least(scaled(c.shares, -1.0f), 0.0f);
    const Floats lit = measures[0], brightest = lesser(largest(lifted(c, lack, c.ceiling, params)), 2.0f);
    const Rgb excess =
        rgb(rough_ratio(lack.r, c.cones.r), rough_ratio(lack.g, c.cones.g), rough_ratio(lack.b, c.cones.b));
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

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    const Colour c = colour_of(light, params, true);
    const Floats unprotected = 1.0f + params->protection * (c.saturation - 1.0f);
    const float shading = params->tone_range.shading.share;
    Floats lifting = unprotected;
    if (shading > 0)
        lifting *= 1.0f - shading * square(square(lesser(c.value * (1 / params->tone_range.ceiling), 1.0f)));
    const Rgb lift = rgb(
        lift_of(c.shares.r, c.depth.r, c.cones.r, params->detail.r * kept_field(place, 0), lifting, params),
        lift_of(c.shares.g, c.depth.g, c.cones.g, params->detail.g * kept_field(place, 1), lifting, params),
        lift_of(c.shares.b, c.depth.b, c.cones.b, params->detail.b * kept_field(place, 2), lifting, params));
    const Floats overflow = params->dimming * kept_field(place, 3) * square(c.saturation * unprotected);
    const Rgb inside = lifted(c, lift, 1.0f + overflow, params);
    const Floats knee = params->ceiling_knee * square(c.saturation);
    const Rgb result = shoulder(inside, c.ceiling, knee, &params->luminance);
    if (params->hue_hold == 0) return result;
    return mixed(result, with_hue_of(c.shares, result, &params->hue_cones, &params->luminance),
                 params->hue_hold);
}
