// Between a batch's signal and linear light, as frames.py and `Side` in colour/conversion.py do it.
#include "curves.cl"
#include "pixels.cl"

enum { LINEAR, GAMMA, SRGB, PQ, HLG };

// engine/coding.py fills it in, for one side of a conversion.
typedef struct {
    float curve;
    float limit;  // of the source's signal, or of the target's light
    float scale;  // between light and the curve's own unit
    float system_gamma;
    float has_matrix;
    Matrix matrix;  // between the container and the gamut inside it
    PowerTable power;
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
    return coding->has_matrix != 0 || coding->curve == HLG;
}

INLINE void decode(Batch* batch, int count, __constant Coding* coding, bool negatives) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    const Power power = load_power(&coding->power);
    switch ((int)coding->curve) {
        case GAMMA:
            if (negatives) {
                for (int i = 0; i < 3 * count; ++i) x[i] = signed_power(x[i], &power);
            } else {
                for (int i = 0; i < count; ++i) colour[i] = powers(colour[i], &power);
            }
            break;
        case SRGB:
            for (int i = 0; i < 3 * count; ++i) x[i] = srgb_decode(x[i], &power);
            break;
        case PQ:
            for (int i = 0; i < 3 * count; ++i) x[i] = pq_decode(x[i], &power);
            break;
        case HLG:
            for (int i = 0; i < count; ++i) colour[i] = hlg_decode(colour[i], coding->system_gamma);
    }
    for (int i = 0; i < (coding->scale != 1 ? 3 * count : 0); ++i) x[i] *= coding->scale;
    for (int i = 0; i < (coding->has_matrix != 0 ? count : 0); ++i)
        colour[i] = transformed(colour[i], &coding->matrix);
}

INLINE void encode(Batch* batch, int count, __constant Coding* coding) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    const Power power = load_power(&coding->power);
    for (int i = 0; i < (coding->has_matrix != 0 ? count : 0); ++i)
        colour[i] = transformed(colour[i], &coding->matrix);
    for (int i = 0; i < (coding->scale != 1 ? 3 * count : 0); ++i) x[i] /= coding->scale;
    const float top = coding->limit / coding->scale;
    switch ((int)coding->curve) {
        case GAMMA:
            for (int i = 0; i < count; ++i) colour[i] = powers(clipped(colour[i], top), &power);
            break;
        case SRGB:
            for (int i = 0; i < 3 * count; ++i) x[i] = srgb_encode(limited(x[i], 0.0f, top), &power);
            break;
        case PQ:
            for (int i = 0; i < 3 * count; ++i) x[i] = pq_encode(limited(x[i], 0.0f, top), &power);
            break;
        case HLG:
            for (int i = 0; i < count; ++i)
                colour[i] = hlg_encode(clipped(colour[i], top), coding->system_gamma);
            break;
        default:
            for (int i = 0; i < 3 * count; ++i) x[i] = limited(x[i], 0.0f, top);
    }
}
