"""Chapter 4 of Sidhu (2024), on HiGHS."""
