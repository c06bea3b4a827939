// methods/clip.py
#include "fields.cl"
#include "rgb.cl"

#define KEPT_FIELDS 0

typedef struct {
    Matrix matrix;
    float bottom, ceiling;
} Params;

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    return at_most(at_least(transformed(light, &params->matrix), params->bottom), params->ceiling);
}
