// Between a batch's signal and linear light, as pixels.py and colour/side.py do it.
#include "curves.cl"
#include "pixels.cl"

// engine/coding.py fills it in, for one side of a conversion.
typedef struct {
    Curve curve;
    float limit;           // of the source's signal, or of the target's light
    float bottom;          // of the target's light
    float scale;           // between light and the curve's own unit
    float is_the_sources;  // the plain conversion would give the source's signal back
    float has_matrix;
    Matrix matrix;  // between the container and the gamut inside it
} Coding;

#define INFINITE 0x7f800000u

INLINE Floats finite(Floats x) {
    const Bits size = bits_of(x) & ~SIGN_BIT;
    return size < INFINITE ? x : size == INFINITE ? with_sign(1.0f, x) : 0.0f;
}

// As bits, a negative number and NaN are larger than any limit.
INLINE Bits largest_bits(Rgb c) {
    return greater_bits(bits_of(c.r), greater_bits(bits_of(c.g), bits_of(c.b)));
}

// Adds the counts of pixels that are not finite, and of those that are negative, to `faults`.
INLINE Rgb count_and_mend(Rgb c, int2* faults) {
    const Ints broken = largest_bits(rgb(magnitude(c.r), magnitude(c.g), magnitude(c.b))) >= INFINITE;
    const Floats one = 1.0f;
    *faults += (int2)((int)lane_sum(broken ? one : 0.0f),
                      (int)lane_sum(!broken && largest_bits(c) > SIGN_BIT ? one : 0.0f));
    return rgb(finite(c.r), finite(c.g), finite(c.b));
}

// Alpha itself, unless the pixel is brighter than its alpha.
INLINE Floats alpha_factor(Rgb c, Floats alpha) {
    const Floats held = greater(lesser(alpha, 1.0f), 1e-12f);
    return limited(square(limited(largest(c), 0.0f, 1.0f)) / held, held, 1.0f);
}

// Makes the signal finite, straight and within the limit. `factors` then puts alpha back.
// False means that no sample is negative.
INLINE bool straighten(Batch* batch, int count, Layout layout, Floats* factors, bool premultiplied,
                       float limit, int2* faults) {
    Rgb* colour = batch->as.colour;
    Bits worst = 0;
    for (int i = 0; i < (layout.type >= HALF ? count : 0); ++i)
        worst = greater_bits(worst, largest_bits(colour[i]));
    const bool strays = any_lane(worst > bits_of((Floats)limit));
    for (int i = 0; i < (strays || premultiplied ? count : 0); ++i) {
        Rgb c = strays ? count_and_mend(colour[i], faults) : colour[i];
        if (premultiplied) {
            factors[i] = alpha_factor(c, batch->as.alpha[i]);
            c = scaled(c, 1.0f / factors[i]);
        }
        colour[i] = at_most(at_least(c, -limit), limit);
    }
    return strays;
}

// Whether a channel's light depends on the other channels' signals.
INLINE bool mixes_channels(__constant Coding* coding) {
    return coding->has_matrix != 0 || curve_mixes_channels(&coding->curve);
}

INLINE void decode(Batch* batch, int count, __constant Coding* coding, bool negatives) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    decode_curve(batch, count, &coding->curve, negatives);
    for (int i = 0; i < (coding->scale != 1 ? 3 * count : 0); ++i) x[i] *= coding->scale;
    for (int i = 0; i < (coding->has_matrix != 0 ? count : 0); ++i)
        colour[i] = transformed(colour[i], &coding->matrix);
}

INLINE void encode(Batch* batch, int count, __constant Coding* coding) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    for (int i = 0; i < (coding->has_matrix != 0 ? count : 0); ++i)
        colour[i] = transformed(colour[i], &coding->matrix);
    for (int i = 0; i < (coding->scale != 1 ? 3 * count : 0); ++i) x[i] /= coding->scale;
    encode_curve(batch, count, &coding->curve, coding->bottom, coding->limit / coding->scale);
}
