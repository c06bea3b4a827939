// methods/vision/hue.py
#include "rgb.cl"

#define TINY 1e-12f
#define CONE_TOE 1e-4f
#define STEEPEST_RED 1.5f
#define STEEPEST 6.0f

typedef struct {
    Matrix from_rgb, to_rgb;
} Cones;

INLINE Rgb mixed(Rgb a, Rgb b, Floats share) {
    return rgb(a.r + share * (b.r - a.r), a.g + share * (b.g - a.g), a.b + share * (b.b - a.b));
}

// Rough roots would tint greys: the matrix back to RGB magnifies their error tenfold.
INLINE Rgb midway(Rgb shares, __constant Cones* cones) {
    const Rgb c = at_least(transformed(shares, &cones->from_rgb), 0.0f);
    return transformed(rgb(root(c.r + CONE_TOE), root(c.g + CONE_TOE), root(c.b + CONE_TOE)), &cones->to_rgb);
}

INLINE Rgb paler(Rgb shares, Rgb middle, Floats step) {
    const Floats twice = step + step, white = square(step);
    return rgb(shares.r + white + twice * middle.r, shares.g + white + twice * middle.g,
               shares.b + white + twice * middle.b);
}

INLINE Floats step_to(Floats lowest, Floats share, Floats slope, float steepest) {
    const Floats lack = greater(lowest - share, 0.0f);
    return rough_ratio(lack,
                       greater(slope + rough_root(square(slope) + (1.0f - lowest) * lack), 1 / steepest));
}

INLINE Rgb with_hue_of(Rgb shares, Rgb result, __constant Cones* cones, __constant Weights* luminance) {
    const Floats value = greater(largest(result), TINY), lowest = lesser(smallest(result) / value, 1.0f);
    const Rgb middle = midway(shares, cones);
    const Floats rise = lowest * largest(middle);
    const Rgb steps = rgb(step_to(lowest, shares.r, middle.r - rise, STEEPEST_RED),
                          step_to(lowest, shares.g, middle.g - rise, STEEPEST),
                          step_to(lowest, shares.b, middle.b - rise, STEEPEST));
    const Rgb pale = paler(shares, middle, largest(steps));
    const Rgb held = at_least(scaled(pale, 1.0f / greater(largest(pale), TINY)), lowest);
    const Floats wanted = greater(weighed(result, luminance), 0.0f);
    return scaled(held, lesser(value, wanted / greater(weighed(held, luminance), TINY)));
}
