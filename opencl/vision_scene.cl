// `SceneReduction` in methods/vision/scene.py
#include "fields.cl"
#include "rgb.cl"

#define KEPT_FIELDS 0
#define TINY 1e-12f
#define NEAR_BLACK 0.01f
#define NOISE_SLOPE 2.0f
#define MOST_DIMMING 0.5f

typedef struct {
    Matrix matrix;
    Weights luminance, room;
    float luminance_hold;
} Params;

INLINE Floats lift_of(Floats depth, Floats room, Floats noise) {
    const Floats response = depth / greater(depth + room + room, TINY);
    return greater(depth * response * (1.5f - 0.5f * response) - noise, 0.0f);
}

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    const Rgb c = transformed(light, &params->matrix);
    const Floats value = largest(c), lit = greater(value, 0.0f);
    const Floats noise = NOISE_SLOPE * greater(NEAR_BLACK - value, 0.0f);
    const Rgb room = rgb(params->room.r * lit, params->room.g * lit, params->room.b * lit);
    const Rgb depth = at_least(rgb(room.r - c.r, room.g - c.g, room.b - c.b), 0.0f);
    if (!any_lane(largest(depth) > noise)) return c;

    const Rgb lift = rgb(lift_of(depth.r, room.r, noise), lift_of(depth.g, room.g, noise),
                         lift_of(depth.b, room.b, noise));
    const Rgb inside = rgb(c.r + lift.r, c.g + lift.g, c.b + lift.b);
    if (params->luminance_hold == 0) return inside;
    const Floats gained =
        weighed(lift, &params->luminance) / greater(weighed(inside, &params->luminance), TINY);
    return scaled(inside, 1.0f - params->luminance_hold * limited(gained, 0.0f, MOST_DIMMING));
}
