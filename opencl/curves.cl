// The transfer curves of colour/curves.py.
#include "pixels.cl"
#include "power.cl"

enum CurveKind { LINEAR, GAMMA, SRGB, PQ, HLG, LOG, ACESCC };

// A `KernelCurve` there.
typedef struct {
    float kind;
    float constants[8];
    PowerTable power;
} Curve;

INLINE Rgb powers(Rgb c, const Power* power) {
    return rgb(fixed_power(c.r, power), fixed_power(c.g, power), fixed_power(c.b, power));
}

INLINE Floats srgb_decode(Floats x, const Power* power) {
    const Floats size = magnitude(x), upper = fixed_power((size + 0.055f) * (1 / 1.055f), power);
    return with_sign(size <= 0.04045f ? size * (1 / 12.92f) : upper, x);
}

INLINE Floats srgb_encode(Floats x, const Power* power) {
    return x <= 0.0031308f ? x * 12.92f : 1.055f * (fixed_power(x, power) - 1.0f) + 1.0f;
}

INLINE Floats quartic(Floats x, float c0, float c1, float c2, float c3, float c4) {
    return (((c4 * x + c3) * x + c2) * x + c1) * x + c0;
}

// SMPTE ST 2084 as ratios of polynomials, which are quicker than its two powers. They are fitted for the
// least largest error in the signal, under a fifth of a 16-bit code.

// From the square root of the signal to the fourth root of the share of the peak.
INLINE Floats pq_fourth_root(Floats s) {
    const Floats above =
        quartic(s, 0.366105993f, 9.93383401f, 29.0287017f, -5.54892541f, -1.91180282f) * s - 0.000283754144f;
    return greater(above, 0.0f) / quartic(s, 1.0f, 49.9896839f, 178.293511f, -306.407897f, 108.992332f);
}

// `p` is the share of the peak, raised to m1.
INLINE Floats pq_signal(Floats p) {
    const Floats above = quartic(p, 0.000919499112f, 0.143964468f, 12.5480582f, 381.558209f, 8702.31526f);
    return square(lesser(above / quartic(p, 1.0f, 30.6309076f, 400.356682f, 2498.8466f, 6165.73228f), 1.0f));
}

// A CPU overlaps only short chains of arithmetic, so each step works this many vectors behind the one before.
// In passes of their own, roots would leave the multipliers idle, and polynomials the divider.
#define LAG (WIDTH == 1 ? 0 : 4)

// Beyond the end it repeats the last vector, which costs less than a branch.
INLINE Floats root_at(const Floats* x, int i, int count) {
    return root(magnitude(x[i < count ? i : count - 1]));
}

INLINE void pq_decode(Floats* x, int count, float peak) {
    Floats roots[3 * BATCH + 2 * LAG];
    for (int i = 0; i < 2 * LAG; ++i) roots[i] = root_at(x, i, count);
    for (int i = 0; i < LAG; ++i) roots[i] = pq_fourth_root(roots[i]);
    for (int i = 0; i < count; ++i) {
        roots[i + 2 * LAG] = root_at(x, i + 2 * LAG, count);
        roots[i + LAG] = pq_fourth_root(roots[i + LAG]);
        x[i] = with_sign(peak * square(square(roots[i])), x[i]);
    }
}

// ITU-R BT.2100.
#define HLG_A 0.17883277f
#define HLG_B 0.28466892f
#define HLG_C 0.55991073f

// `power` is that of the luminance.
INLINE Floats hlg_gain(Rgb c, const Power* power) {
    return fixed_power(greater(0.2627f * c.r + 0.6780f * c.g + 0.0593f * c.b, 1e-16f), power);
}

INLINE Floats hlg_scene(Floats x) {
    const Floats size = magnitude(x), upper = binary_power((size - HLG_C) * (M_LOG2E_F / HLG_A)) + HLG_B;
    return size <= 0.5f ? size * size * (1 / 3.0f) : upper * (1 / 12.0f);
}

INLINE Floats hlg_signal(Floats scene) {
    const Floats upper = HLG_A * M_LN2_F * binary_log(greater(12.0f * scene - HLG_B, 1e-9f)) + HLG_C;
    return scene <= 1 / 12.0f ? root(3.0f * scene) : lesser(upper, 1.0f);
}

INLINE Rgb hlg_scene_of(Rgb share, const Power* power) {
    return scaled(share, lesser(hlg_gain(share, power), 1.0f / greater(largest(share), 1e-20f)));
}

// `Log` of colour/log_curves.py. `cut` is a signal for decoding, and light for encoding.
typedef struct {
    float slope, lift, offset, cut, toe_slope, black, mirrored;
} Log;

INLINE Floats log_decode(Floats x, Log form) {
    const Floats above = x - form.black, size = form.mirrored != 0 ? magnitude(above) : above;
    const Floats upper = binary_power((size + (form.black - form.offset)) * (1 / form.slope)) - form.lift;
    const Floats light = size > form.cut - form.black ? upper : size * (1 / form.toe_slope);
    return form.mirrored != 0 ? with_sign(magnitude(light), above) : light;
}

INLINE Floats log_encode(Floats x, Log form) {
    const Floats size = form.mirrored != 0 ? magnitude(x) : x;
    const Floats upper =
        form.slope * binary_log(greater(size, form.cut) + form.lift) + (form.offset - form.black);
    const Floats above = size > form.cut ? upper : size * form.toe_slope;
    return (form.mirrored != 0 ? with_sign(magnitude(above), x) : above) + form.black;
}

INLINE Floats acescc_decode(Floats x) {
    const Floats power = binary_power(x * 17.52f - 9.72f);
    return lesser(power, power + power - 0x1p-15f);
}

INLINE Floats acescc_encode(Floats x) {
    return (binary_log(greater(x, 0.5f * x + 0x1p-16f)) + 9.72f) * (1 / 17.52f);
}

INLINE Log log_of(__constant Curve* curve) {
    __constant float* c = curve->constants;
    const Log form = {c[0], c[1], c[2], c[3], c[4], c[5], c[6]};
    return form;
}

INLINE bool curve_mixes_channels(__constant Curve* curve) { return curve->kind == HLG; }

INLINE void decode_curve(Batch* batch, int count, __constant Curve* curve, bool negatives) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    const Power power = load_power(&curve->power);
    const float peak = curve->constants[0];  // of PQ and HLG
    switch ((int)curve->kind) {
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
            pq_decode(x, 3 * count, peak);
            break;
        case HLG:
            for (int i = 0; i < 3 * count; ++i) x[i] = with_sign(hlg_scene(x[i]), x[i]);
            for (int i = 0; i < count; ++i)
                colour[i] =
                    scaled(colour[i], peak * hlg_gain(rgb(magnitude(colour[i].r), magnitude(colour[i].g),
                                                          magnitude(colour[i].b)),
                                                      &power));
            break;
        case LOG: {
            const Log form = log_of(curve);
            for (int i = 0; i < 3 * count; ++i) x[i] = log_decode(x[i], form);
            break;
        }
        case ACESCC:
            for (int i = 0; i < 3 * count; ++i) x[i] = acescc_decode(x[i]);
    }
}

// Light is held from `bottom` to `top`, in the curve's own unit. A display's floor is 0.
INLINE void encode_curve(Batch* batch, int count, __constant Curve* curve, float bottom, float top) {
    Floats* x = batch->vectors;
    Rgb* colour = batch->as.colour;
    const Power power = load_power(&curve->power);
    const float peak = curve->constants[0];  // of PQ and HLG
    switch ((int)curve->kind) {
        case GAMMA:
            for (int i = 0; i < count; ++i) colour[i] = powers(clipped(colour[i], top), &power);
            break;
        case SRGB:
            for (int i = 0; i < 3 * count; ++i) x[i] = srgb_encode(limited(x[i], 0.0f, top), &power);
            break;
        case PQ:
            for (int i = 0; i < 3 * count; ++i)
                x[i] = fixed_power(limited(x[i], 0.0f, top) * (1 / peak), &power);
            for (int i = 0; i < 3 * count; ++i) x[i] = pq_signal(x[i]);
            break;
        case HLG:
            for (int i = 0; i < count; ++i)
                colour[i] = hlg_scene_of(scaled(clipped(colour[i], top), 1 / peak), &power);
            for (int i = 0; i < 3 * count; ++i) x[i] = hlg_signal(x[i]);
            break;
        case LOG: {
            const Log form = log_of(curve);
            for (int i = 0; i < 3 * count; ++i) x[i] = log_encode(limited(x[i], bottom, top), form);
            break;
        }
        case ACESCC:
            for (int i = 0; i < 3 * count; ++i) x[i] = acescc_encode(limited(x[i], 0.0f, top));
            break;
        default:
            for (int i = 0; i < 3 * count; ++i) x[i] = limited(x[i], bottom, top);
    }
}
