"""Inner loops are plain Python that Numba also compiles. `dispatch.Dispatcher` is the way in."""
