// Powers and logarithms of numbers that are not negative.
#include "lanes.cl"

// x^exponent for one fixed exponent. colour/power_table.py fills it in.
typedef struct {
    float exponent;
    float mantissa[6];                         // a polynomial in the mantissa less 1
    float units[16], eights[8], sixteens[16];  // factors for the digits of the binary exponent
} Power;

#if WIDTH == 1

#define binary_log log2
#define binary_power exp2
INLINE Floats fixed_power(Floats x, __constant Power* power) { return pow(fabs(x), power->exponent); }

#else

#define MANTISSA 0x007fffffu
#define ONE 0x3f800000u

// Of |x|.
INLINE Floats fixed_power(Floats x, __constant Power* power) {
    const Floats m = from_bits((bits_of(x) & MANTISSA) | ONE) - 1.0f;
    __constant float* c = power->mantissa;
    const Floats fraction = ((((c[5] * m + c[4]) * m + c[3]) * m + c[2]) * m + c[1]) * m + c[0];
#if WIDTH == 16
    const Floats high = look_up(*(__constant LooseFloats*)power->sixteens, bits_of(x) >> 27);
#else
    const Bits floored = greater_bits(bits_of(magnitude(x)) >> 26, 9);  // the table starts at 2^-55
    const Floats high = look_up(*(__constant LooseFloats*)power->eights, floored);
#endif
    return fraction * (high * look_up(*(__constant LooseFloats*)power->units, bits_of(x) >> 23));
}

// The series of 2 artanh((m - 1) / (m + 1)), with the mantissa m between 1/√2 and √2.
INLINE Floats binary_log(Floats x) {
    const Bits half_root = 0x3f3504f3u, shifted = bits_of(x) - half_root;
    const Floats m = from_bits((shifted & MANTISSA) + half_root), t = (m - 1.0f) / (m + 1.0f), u = t * t;
    const float k = 2 * M_LOG2E_F;
    const Floats series = ((k / 7 * u + k / 5) * u + k / 3) * u + k;
    return series * t + to_floats(__builtin_astype(shifted, Ints) >> 23);
}

INLINE Floats binary_power(Floats x) {
    const float rounder = 0x1.8p23f;  // adding it leaves the nearest whole number in the low bits
    const Floats held = limited(x, -126.0f, 126.0f), whole = held + rounder;
    const Floats t = (held - (whole - rounder)) * M_LN2_F;
    const Floats upper = ((1 / 720.0f * t + 1 / 120.0f) * t + 1 / 24.0f) * t + 1 / 6.0f;
    return (((upper * t + 0.5f) * t + 1.0f) * t + 1.0f) * from_bits((bits_of(whole) << 23) + ONE);
}

#endif

INLINE Floats raised(Floats x, float exponent) {
    return x > 0.0f ? binary_power(exponent * binary_log(x)) : 0.0f;
}
