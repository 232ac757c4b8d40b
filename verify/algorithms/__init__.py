"""One module for each algorithm, named as in `Problem.algorithm`; see `verify.checker`."""
