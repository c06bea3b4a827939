// Takes a batch of signal through the model. The model gives `map_pixels`, or else these:
//   tone_map       the light that `Params.matrix` takes to the target's RGB: the plain result
//   only_converts  whether `tone_map` changes nothing
//   moves          which pixels the model would visibly move from the plain result; the others are settled
//   start_work     keeps in a `Work` what it needs of the light
//   map_stage      the rest in STAGES parts, since a CPU overlaps only short chains; the last returns it
// Each pixel is settled or not by its own colour and place, so it comes out the same in any vector or tile.
#include "coding.cl"
#include "fields.cl"

// The part of a row that a batch holds, and the memory that is needed after it.
typedef struct {
    const FieldRow* row;
    FieldGrid grid;
    int x, count;
    __global const uchar *next_source, *target;
    int source_size, target_size;
} Span;

INLINE Place place_in(Span span, int vector) {
    return place_at(span.row, span.grid, span.x + vector * WIDTH);
}

INLINE void fetch_ahead(Span span, int vector) {
    fetch_vector_early(span.next_source + vector * WIDTH * span.source_size, span.source_size);
    fetch_vector_early(span.target + vector * WIDTH * span.target_size, span.target_size);
}

#ifndef STAGES

INLINE void map_batch(Batch* batch, Span span, __constant Coding* codings, bool negatives,
                      __constant Params* params) {
    decode(batch, span.count, &codings[0], negatives);
    for (int i = 0; i < span.count; ++i) {
        fetch_ahead(span, i);
        batch->as.colour[i] = map_pixels(batch->as.colour[i], place_in(span, i), params);
    }
    encode(batch, span.count, &codings[1]);
}

#else

INLINE void map_batch(Batch* batch, Span span, __constant Coding* codings, bool negatives,
                      __constant Params* params) {
    Rgb *colour = batch->as.colour, signal[BATCH];
    // Where the two spaces are the same, a settled pixel keeps its signal, and is not encoded.
    const bool passes = codings[1].is_the_sources != 0 && only_converts(params);
    for (int i = 0; i < (passes ? span.count : 0); ++i) signal[i] = colour[i];
    decode(batch, span.count, &codings[0], negatives);
    for (int i = 0; i < (only_converts(params) ? 0 : span.count); ++i)
        colour[i] = tone_map(colour[i], params);

    // The vectors that hold a moving pixel are listed without a branch, which grain would make unpredictable.
    Work work[BATCH];
    Ints moving[BATCH];
    int listed[BATCH], count = 0;
    for (int i = 0; i < span.count; ++i) {
        fetch_ahead(span, i);
        const Rgb light = colour[i], plain = transformed(light, &params->matrix);
        const Ints mask = moves(light, plain, place_in(span, i), params);
        moving[count] = passes ? mask || largest_bits(signal[i]) > bits_of((Floats)1.0f) : mask;
        start_work(&work[count], light, params);
        colour[i] = plain;
        listed[count] = i;
        count += any_lane(moving[count]);
    }
#pragma unroll
    for (int stage = 0; stage < STAGES; ++stage) {
        for (int j = 0; j < count; ++j) {
            const Rgb plain = colour[listed[j]],
                      moved = map_stage(stage, &work[j], plain, place_in(span, listed[j]), params);
            if (stage == STAGES - 1) colour[passes ? j : listed[j]] = chosen(moving[j], moved, plain);
        }
    }
    encode(batch, passes ? count : span.count, &codings[1]);
    if (!passes) return;
    for (int j = 0; j < count; ++j) signal[listed[j]] = chosen(moving[j], colour[j], signal[listed[j]]);
    for (int i = 0; i < span.count; ++i) colour[i] = signal[i];
}

#endif
