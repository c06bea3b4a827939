// Colours, a channel to a vector.
#include "lanes.cl"

typedef struct {
    Floats r, g, b;
} Rgb;

typedef struct {
    float r, g, b;
} Weights;

typedef struct {
    Weights r, g, b;
} Matrix;

INLINE Rgb rgb(Floats r, Floats g, Floats b) {
    const Rgb colour = {r, g, b};
    return colour;
}

INLINE Floats largest(Rgb c) { return greater(c.r, greater(c.g, c.b)); }
INLINE Floats smallest(Rgb c) { return lesser(c.r, lesser(c.g, c.b)); }
INLINE Rgb scaled(Rgb c, Floats by) { return rgb(c.r * by, c.g * by, c.b * by); }
INLINE Rgb at_least(Rgb c, Floats low) {
    return rgb(greater(c.r, low), greater(c.g, low), greater(c.b, low));
}
INLINE Rgb at_most(Rgb c, Floats high) {
    return rgb(lesser(c.r, high), lesser(c.g, high), lesser(c.b, high));
}
INLINE Rgb clipped(Rgb c, Floats high) { return at_most(at_least(c, 0.0f), high); }
INLINE Rgb chosen(Ints mask, Rgb a, Rgb b) {
    return rgb(mask ? a.r : b.r, mask ? a.g : b.g, mask ? a.b : b.b);
}
INLINE Floats weighed(Rgb c, __constant Weights* w) { return c.r * w->r + c.g * w->g + c.b * w->b; }

INLINE Rgb transformed(Rgb c, __constant Matrix* m) {
    return rgb(weighed(c, &m->r), weighed(c, &m->g), weighed(c, &m->b));
}
