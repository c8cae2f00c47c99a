"""Speed and memory, beside QuantLib: `python -m benchmarks`."""

import hestongui  # noqa: F401  Before numpy, which then has the threads that it has in the app.
