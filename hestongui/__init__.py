"""The window and the command line. Programs use `engine`; nothing here is a public interface."""

import os

# The matrices are small, and after each product the threads of numpy's library would spin on cores that others need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
