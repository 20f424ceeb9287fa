"""The command line. Each command is a module, imported only when it is asked for."""

import gc
import os


def main() -> None:
    # For SciPy's BLAS, which loads later: with one thread, as in a worker, sums repeat exactly.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Imports make many objects and no garbage. Looking through them for cycles, while they load
    # and again at exit, is a tenth of a small query's whole process.
    gc.set_threshold(100_000)
    try:
        from lclust.cli.group import cli

        cli(prog_name="lclust")
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    finally:
        gc.freeze()
