"""Speed measurements: ``python -m benchmarks [NAME...]`` runs the modules ``bench_NAME``, or all of them."""
