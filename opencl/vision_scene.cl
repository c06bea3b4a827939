// `SceneReduction` in methods/vision/scene.py
#include "fields.cl"
#include "rgb.cl"

#define KEPT_FIELDS 0
#define STAGES 1
#define TINY 1e-12f
#define NEAR_BLACK 0.01f
#define NOISE_SLOPE 2.0f
#define MOST_DIMMING 0.5f

typedef struct {
    Matrix matrix;
    Weights luminance, room;
    float luminance_hold;
} Params;

typedef struct {
    char nothing;
} Work;

typedef struct {
    Rgb room, depth;
    Floats noise;
} Lack;

INLINE Lack lack_of(Rgb c, __constant Params* params) {
    const Floats value = largest(c), lit = greater(value, 0.0f);
    const Rgb room = rgb(params->room.r * lit, params->room.g * lit, params->room.b * lit);
    const Lack lack = {room, at_least(rgb(room.r - c.r, room.g - c.g, room.b - c.b), 0.0f),
                       NOISE_SLOPE * greater(NEAR_BLACK - value, 0.0f)};
    return lack;
}

INLINE bool only_converts(__constant Params* params) { return true; }

INLINE Rgb tone_map(Rgb light, __constant Params* params) { return light; }

INLINE Ints moves(Rgb light, Rgb plain, Place place, __constant Params* params) {
    const Lack lack = lack_of(plain, params);
    return largest(lack.depth) > lack.noise;
}

INLINE Floats lift_of(Floats depth, Floats room, Floats noise) {
    const Floats response = depth / greater(depth + room + room, TINY);
    return greater(depth * response * (1.5f - 0.5f * response) - noise, 0.0f);
}

INLINE Rgb lifted(Rgb c, __constant Params* params) {
    const Lack lack = lack_of(c, params);
    const Rgb lift =
        rgb(lift_of(lack.depth.r, lack.room.r, lack.noise), lift_of(lack.depth.g, lack.room.g, lack.noise),
            lift_of(lack.depth.b, lack.room.b, lack.noise));
    const Rgb inside = rgb(c.r + lift.r, c.g + lift.g, c.b + lift.b);
    if (params->luminance_hold == 0) return inside;
    const Floats gained =
        weighed(lift, &params->luminance) / greater(weighed(inside, &params->luminance), TINY);
    return scaled(inside, 1.0f - params->luminance_hold * limited(gained, 0.0f, MOST_DIMMING));
}

INLINE void start_work(Work* work, Rgb light, __constant Params* params) {}

INLINE Rgb map_stage(int stage, Work* work, Rgb plain, Place place, __constant Params* params) {
    return lifted(plain, params);
}
