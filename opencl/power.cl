// Powers and logarithms of numbers that are not negative.
#include "lanes.cl"

// x^exponent for one fixed exponent. colour/power_table.py fills it in.
typedef struct {
    float exponent;
    float mantissa[6];                         // a polynomial in the mantissa less 1
    float units[16], eights[8], sixteens[16];  // factors for the digits of the binary exponent
} PowerTable;

#if WIDTH == 1

#define binary_log log2
#define binary_power exp2
typedef float Power;
INLINE Power load_power(__constant PowerTable* table) { return table->exponent; }
INLINE Floats fixed_power(Floats x, const Power* power) { return pow(x, *power); }

#else

#define MANTISSA 0x007fffffu
#define ONE 0x3f800000u

// Loaded before a loop, because the compiler must assume that each store changes the table.
typedef struct {
    Floats mantissa[6], low, high;
} Power;

INLINE Power load_power(__constant PowerTable* table) {
    __constant float* c = table->mantissa;
    const Power power = {{(Floats)c[0], (Floats)c[1], (Floats)c[2], (Floats)c[3], (Floats)c[4], (Floats)c[5]},
                         *(__constant LooseFloats*)table->units,
                         *(__constant LooseFloats*)(WIDTH == 16 ? table->sixteens : table->eights)};
    return power;
}

INLINE Floats fixed_power(Floats x, const Power* power) {
    const Floats m = from_bits((bits_of(x) & MANTISSA) | ONE) - 1.0f;
    const Floats* c = power->mantissa;
    const Floats fraction = ((((c[5] * m + c[4]) * m + c[3]) * m + c[2]) * m + c[1]) * m + c[0];
    // The table of eights starts at 2^-55.
    const Bits high = WIDTH == 16 ? bits_of(x) >> 27 : greater_bits(bits_of(x) >> 26, 9);
    return fraction * (look_up(power->high, high) * look_up(power->low, bits_of(x) >> 23));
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
    const Floats t = held - (whole - rounder);
    const Floats upper = (0.0013264771f * t + 0.0096715283f) * t + 0.0555073378f;  // fitted, within 1e-7
    return (((upper * t + 0.240222419f) * t + 0.693146977f) * t + 1.0f) *
           from_bits((bits_of(whole) << 23) + ONE);
}

#endif

INLINE Floats signed_power(Floats x, const Power* power) {
    return with_sign(fixed_power(magnitude(x), power), x);
}

INLINE Floats raised(Floats x, float exponent) {
    return x > 0.0f ? binary_power(exponent * binary_log(x)) : 0.0f;
}
