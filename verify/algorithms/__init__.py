"""A module or folder for each algorithm, named as in `Problem.algorithm`; see `verify.checker`."""
