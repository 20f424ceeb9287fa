"""Compiles every Cython kernel. LCLUST_CHECKED=1 builds them with bounds checks, for fuzzing."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("LCLUST_CHECKED") == "1"
# Fused multiply-adds would make results differ between processors.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"]
# Cython's support code, compiled once and not into every kernel.
SHARED = "lclust._cython"

kernels = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        include_dirs=["lclust/core"],
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("lclust").rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        [*kernels, Extension(SHARED, ["lclust/_cython.c"], extra_compile_args=FLAGS)],
        shared_utility_qualified_name=SHARED,
        build_dir="build/checked" if CHECKED else "build/cython",
        # Elsewhere, worker processes would run this file again.
        nthreads=(os.cpu_count() or 1) if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "show_performance_hints": not CHECKED,
            "binding": False,
            "auto_pickle": False,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
