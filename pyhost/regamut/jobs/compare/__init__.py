"""Methods and LUTs side by side: `footage` through `candidates`, measured by `figures`, into a `report`."""
