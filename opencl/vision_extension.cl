// methods/vision/extension.py, rearranged to divide less.
#include "vision.cl"

#define KEPT_FIELDS 1
#define STAGES 3
#define TOE 0.15f
#define PALE 0.3f
#define SKIN_FADE 4.0f

typedef struct {
    ToneRange tone_range;
    Matrix matrix;
    Weights luminance, along_skin, across_skin;
    float gain, detail, protection, luminance_hold, edge_share, edge_depth, reach, still_below;
} Params;

typedef struct {
    Rgb light, colour, purer;
    Floats ceiling, wanted;
} Work;

// 1 less the saturation.
INLINE Floats paleness(Rgb light) {
    const Floats low = greater(smallest(light), 0.0f);
    return rough_over_root(low, low * greater(largest(light), TINY) + 1e-36f);
}

INLINE void measure_pixels(Rgb light, __constant Params* params, Floats* measures) {
    measure_light(light, &params->tone_range, measures);
    const Floats lit = measures[0], s = 1.0f - paleness(light);
    measures[2] = lit * limited(1.5f - s * (1 / PALE), 0.0f, 1.0f);
    measures[3] = lit * s;
    measures[4] = lit * s * s;
}

INLINE Floats wanted_gain(Rgb light, Floats surround, __constant Params* params) {
    const Floats pale = paleness(light), plain = pale * pale;
    const Floats contrast = greater(1.0f + params->detail * (1.0f - pale - surround), 0.0f);
    const Floats along = greater(weighed(light, &params->along_skin), TINY);
    const Floats skin = square(greater(1.0f - square(weighed(light, &params->across_skin) / along), 0.0f));
    const Floats unprotected = (1.0f - plain) * (1.0f - skin * lesser(SKIN_FADE * plain, 1.0f));
    return params->gain * contrast * square(visibility(largest(light))) *
           (1.0f + params->protection * (unprotected - 1.0f));
}

// (root - gain × depth)², as a change to the channel itself: at gain 0 a rough root does no harm.
INLINE Floats purified(Floats channel, Floats channel_root, Floats value_root, Floats gain) {
    const Floats fall = gain * (value_root - channel_root);
    return channel - fall * (channel_root + channel_root - fall);
}

INLINE Rgb blended(Rgb a, Rgb b, Floats share) {
    return rgb(a.r + share * (b.r - a.r), a.g + share * (b.g - a.g), a.b + share * (b.b - a.b));
}

INLINE Floats fall_off(Floats depth, Floats end) {
    return square(greater(1.0f - depth / greater(end, TINY), 0.0f));
}

INLINE Rgb within_reach(Rgb light, Rgb plain, Rgb full, __constant Params* params) {
    const Floats top = greater(largest(light), TINY), low = smallest(light);
    const Rgb edge = scaled(light, largest(plain) / top);
    const Floats way = params->edge_share * visibility(top);
    const Floats size = way * largest(rgb(plain.r - edge.r, plain.g - edge.g, plain.b - edge.b));
    const Rgb faithful = blended(plain, edge, way * square(fall_off(low, params->edge_depth * size)));
    return blended(faithful, full, params->reach * fall_off((1 - params->reach) * low, params->reach * top));
}

INLINE Ints moves(Rgb light, Rgb plain, Place place, __constant Params* params) {
    return largest(light) > params->still_below || smallest(plain) < 0.0f;
}

INLINE Rgb purer_of(const Work* work, __constant Params* params) {
    const Rgb c = work->colour, roots = rgb(rough_root(c.r), rough_root(c.g), rough_root(c.b));
    const Floats top = largest(roots), lowest = smallest(roots), room = square(lowest);
    const Floats rest = work->wanted * (top * (lowest + TOE * top) - room);
    const Floats gain = rough_over_root(work->wanted * room, square(room) + square(rest) + 1e-36f);
    const Rgb purer = rgb(purified(c.r, roots.r, top, gain), purified(c.g, roots.g, top, gain),
                          purified(c.b, roots.b, top, gain));
    return params->reach < 1 ? within_reach(at_least(work->light, 0.0f), c, purer, params) : purer;
}

INLINE Rgb brightened(const Work* work, __constant Params* params) {
    // A camera gamut's blue has negative luminance.
    const Floats after = greater(weighed(work->purer, &params->luminance), TINY);
    const Floats value = largest(work->colour), above = work->ceiling - value;
    const Floats boost =
        params->luminance_hold * limited(weighed(work->colour, &params->luminance) - after, 0.0f, after);
    return scaled(work->purer, 1.0f + boost * above / greater(above * after + boost * value, 1e-30f));
}

INLINE void start_work(Work* work, Rgb light, __constant Params* params) { work->light = light; }

INLINE Rgb map_stage(int stage, Work* work, Rgb plain, Place place, __constant Params* params) {
    if (stage == 0) {
        work->ceiling = ceiling_of(work->light, &params->tone_range);
        work->colour = clipped(plain, work->ceiling);
        work->wanted = wanted_gain(work->light, kept_field(place, 0), params);
    }
    if (stage == 1) work->purer = purer_of(work, params);
    return stage == 2 ? brightened(work, params) : plain;
}
