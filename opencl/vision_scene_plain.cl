// `ScenePlain` in methods/vision/scene.py
#include "fields.cl"
#include "rgb.cl"

#define KEPT_FIELDS 0

typedef struct {
    Matrix matrix;
} Params;

INLINE Rgb map_pixels(Rgb light, Place place, __constant Params* params) {
    return transformed(light, &params->matrix);
}
