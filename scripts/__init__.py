"""Tools for people who work on robauction: set-up, benchmarks and the load test."""
