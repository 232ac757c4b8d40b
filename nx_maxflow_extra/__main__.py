"""``python -m nx_maxflow_extra`` is the command ``nx-maxflow``."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
