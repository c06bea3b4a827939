// methods/clip.py
#include "fields.cl"
#include "rgb.cl"

#define KEPT_FIELDS 0

typedef struct {
    Matrix matrix;
    float ceiling;
} Params;

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    return clipped(transformed(light, &params->matrix), params->ceiling);
}
