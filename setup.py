"""Hooks the kernels' compilation into setuptools; pyproject.toml has all else."""

import sys
import warnings
from pathlib import Path

from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent))

from build_support.command import BUILD_BASE, BuildKernels, placeholder_extensions

if __name__ == "__main__":
    # setuptools warns on every editable install of a flat layout, whether or not anything is amiss.
    warnings.filterwarnings("ignore", "Editable installation")
    setup(
        ext_modules=placeholder_extensions(),
        cmdclass={"build_ext": BuildKernels},
        options={"build": {"build_base": BUILD_BASE}},
    )
