// Reads a frame's small fields at its pixels, as `read_fields` in methods/grid.py does.
#include "lanes.cl"

// engine/probe.py has the same members.
typedef struct {
    int columns, rows;
    int left, top;  // of the tile in its frame
    float x_scale, x_offset, y_scale,
        y_offset;  // from a pixel of the frame to a place among the cells' centres
} FieldGrid;

#define MAX_COLUMNS 128  // of fields that are read through a `FieldRow`
#define ROW_FIELDS 4

// The fields along one row of pixels. Their buffer ends in 32 spare floats, for vectors to overrun.
typedef struct {
    __global const float *upper, *lower;
    int plane_size;
    float down;
    bool has_wide_cells;  // so a vector of pixels lies within four
#if WIDTH > 1
    float values[ROW_FIELDS][MAX_COLUMNS + WIDTH], slopes[ROW_FIELDS][MAX_COLUMNS + WIDTH];
    float bounds[MAX_COLUMNS + WIDTH];
#endif
} FieldRow;

// No cell is narrower than a pixel, so a vector of pixels lies within a vector of cells from `column`.
typedef struct {
    const FieldRow* row;
    int column;
    Bits lanes;
    Floats across;
} Place;

INLINE Floats column_values(const FieldRow* row, int field, int column) {
    const int at = field * row->plane_size + column;
    const Floats upper = load_floats(row->upper + at);
    return upper + row->down * (load_floats(row->lower + at) - upper);
}

// The first `kept` fields are interpolated down to the row once, for `kept_field`.
INLINE void start_row(FieldRow* row, __global const float* planes, FieldGrid grid, int y, int kept) {
    const float place = clamp((grid.top + y) * grid.y_scale + grid.y_offset, 0.0f, grid.rows - 1.0f);
    const int upper = (int)place;
    row->upper = planes + upper * grid.columns;
    row->lower = row->upper + (upper + 1 < grid.rows ? grid.columns : 0);
    row->plane_size = grid.rows * grid.columns;
    row->down = place - upper;
    row->has_wide_cells = grid.x_scale < 0.4f;
#if WIDTH > 1
    for (int column = 0; column < (kept ? grid.columns : 0); column += WIDTH) {
        Floats bound = 0.0f;
        for (int field = 0; field < kept; ++field) {
            const Floats value = column_values(row, field, column),
                         next = column_values(row, field, column + 1);
            *(LooseFloats*)&row->values[field][column] = value;
            *(LooseFloats*)&row->slopes[field][column] = next - value;
            bound = greater(bound,
                            greater(value, (float)column + LANE_NUMBERS < grid.columns - 1.0f ? next : 0.0f));
        }
        *(LooseFloats*)&row->bounds[column] = bound;
    }
#endif
}

INLINE Place place_at(const FieldRow* row, FieldGrid grid, int x) {
    const Floats pixels = (float)(grid.left + x) + LANE_NUMBERS;
    const Floats place = limited(pixels * grid.x_scale + grid.x_offset, 0.0f, grid.columns - 1.0f);
    const Ints cells = to_ints(place);
    const Place found = {row, first_lane(cells), bits_of(cells - first_lane(cells)),
                         place - to_floats(cells)};
    return found;
}

INLINE Floats field(Place place, int index) {
    const Floats value = column_values(place.row, index, place.column);
    const Floats slope = column_values(place.row, index, place.column + 1) - value;
#if WIDTH == 1
    return value + place.across * slope;
#else
    return look_up(value, place.lanes) + place.across * look_up(slope, place.lanes);
#endif
}

#if WIDTH == 1

#define kept_field field

// At least as much as each of the `kept` fields.
INLINE Floats field_bound(Place place, int kept) {
    Floats bound = 0.0f;
    for (int index = 0; index < kept; ++index) bound = greater(bound, field(place, index));
    return bound;
}

#else

INLINE Floats at_cells(const float* columns, Place place) {
    if (__builtin_expect(place.row->has_wide_cells, 1))
        return look_up_near(columns + place.column, place.lanes);
    return look_up(*(const LooseFloats*)(columns + place.column), place.lanes);
}

INLINE Floats kept_field(Place place, int index) {
    return at_cells(place.row->values[index], place) +
           place.across * at_cells(place.row->slopes[index], place);
}

INLINE Floats field_bound(Place place, int kept) { return at_cells(place.row->bounds, place); }

#endif
