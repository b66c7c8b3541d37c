"""The search for a plant with a bill of materials. `search.search_levels` is the way in."""
