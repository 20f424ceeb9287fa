import numpy as np
import pytest

from lclust import ParameterError
from lclust.core import parameters
from lclust.core.wording import spelling


@pytest.mark.parametrize(
    ("check", "arguments", "keyword", "flag"),
    [
        (parameters.check_positive, ("max_volume", 0), "`max_volume`", "--max-volume"),
        (parameters.check_alpha, (None, True), "`lazy=True`", "--lazy"),
        (parameters.check_phi, (2,), "`phi`", "--phi"),
        (parameters.check_sample, (0, None), "`sample`", "--sample"),
        (parameters.check_sample, (True, None), "`sample`", "--sample"),
        (parameters.check_sample, (1, 2**32), "`random_seed`", "--random-seed"),
        (parameters.check_sample, (1, 1.5), "`random_seed`", "--random-seed"),
        (parameters.check_exact, ("push",), "`exact=True`", "--exact"),
        (parameters.check_method, ("cdpr", "auto", parameters.METHODS), "`rho`", "--rho"),
        (parameters.check_method, ("evolving-sets", "auto", parameters.METHODS), "`phi`", "--phi"),
    ],
)
def test_an_option_is_named_as_its_reader_types_it(check, arguments, keyword, flag):
    with pytest.raises(ParameterError, match=keyword) as refused:
        check(*arguments)
    assert "--" not in str(refused.value)
    with spelling(flags=True), pytest.raises(ParameterError, match=flag):
        check(*arguments)


def test_a_sample_may_be_larger_than_any_graph():
    parameters.check_sample(10**30, np.uint32(2**32 - 1))
    with pytest.raises(ParameterError):
        parameters.check_sample(10**30, -1)
