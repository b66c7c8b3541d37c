"""The search for a plant with a bill of materials. `search.search_in_lanes` is the way in."""
