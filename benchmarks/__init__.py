"""Time exactfra beside CSDP, QSopt_ex and SoPlex. docs/benchmarks.md has the method."""
