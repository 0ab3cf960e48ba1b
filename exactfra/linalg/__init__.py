"""Exact linear algebra over ℚ and number fields, sparse where it can be and in FLINT where it is dense."""
