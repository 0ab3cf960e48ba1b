"""The part of the search that works in floating point. All that it returns is a proposal."""
