// What both directions of methods/zamir2020.py share. Colours are taken as shares of their largest channel.
#include "fields.cl"
#include "power.cl"
#include "rgb.cl"

#define DESPECKLE 0
#define GREY 1e-6f

typedef struct {
    Matrix matrix;
    PowerTable encoding, decoding;
    float rho, top;
} Common;

typedef struct {
    Floats value, s;  // the largest channel in linear light; HSV saturation
    Rgb depth;        // how far each encoded channel lies below the largest, as a share of it
} Hsv;

INLINE Floats depth_of(Floats channel, Floats value, __constant Common* common) {
    const Floats share = greater(channel / value, -256.0f);
    const Power encoding = load_power(&common->encoding);
    return value > 1e-30f ? 1.0f - signed_power(share, &encoding) : 0.0f;
}

INLINE Floats saturation_of(Rgb light, __constant Common* common) {
    return depth_of(smallest(light), largest(light), common);
}

INLINE Hsv hsv_of(Rgb light, __constant Common* common) {
    Hsv hsv;
    hsv.value = greater(largest(light), 0.0f);
    hsv.depth = rgb(depth_of(light.r, hsv.value, common), depth_of(light.g, hsv.value, common),
                    depth_of(light.b, hsv.value, common));
    hsv.s = largest(hsv.depth);
    return hsv;
}

// Linear shares, with the saturation multiplied by `gain` at constant hue.
INLINE Rgb shares_at(Rgb depth, Floats gain, __constant Common* common) {
    const Power decoding = load_power(&common->decoding);
    return rgb(signed_power(1.0f - depth.r * gain, &decoding), signed_power(1.0f - depth.g * gain, &decoding),
               signed_power(1.0f - depth.b * gain, &decoding));
}

// With the brightness term (S / S₃)^ρ.
INLINE Rgb with_saturation(Hsv hsv, Floats s3, __constant Common* common) {
    const Floats gain = hsv.s > GREY ? s3 / hsv.s : 1.0f;
    const Floats brightness = gain > 0.0f ? raised(gain, -common->rho * common->decoding.exponent) : 1.0f;
    return scaled(shares_at(hsv.depth, gain, common), hsv.value * brightness);
}

INLINE Rgb into_cube(Rgb c, __constant Common* common) {
    return scaled(at_least(c, 0.0f), common->top / greater(largest(c), common->top));
}
