"""The options of a seeded sample."""

from numbers import Integral

from lclust.errors import ParameterError


def check_sample(sample: object, random_seed: object) -> None:
    """None passes: the option was not given."""
    for option, value, least in (("--sample", sample, 1), ("--random-seed", random_seed, 0)):
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if value is not None and not (whole and least <= int(str(value)) < 2**32):
            raise ParameterError(
                f"{option} must be a whole number from {least} to 2^32 − 1, not {value!r}."
            )
