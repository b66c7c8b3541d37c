"""Read a bill of materials: from `columns` to `lines`, and from those to each item's components."""
