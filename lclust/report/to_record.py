"""`to_record`: any result as the JSON object that its command writes."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any

from lclust.analysis.communities import Cover
from lclust.analysis.evaluation import Evaluation
from lclust.analysis.ncp import Profile
from lclust.batch.work import Failure
from lclust.core.errors import ParameterError
from lclust.core.results import RefineResult
from lclust.report.records import Result, as_record, refined_record


def to_record(
    result: Result | RefineResult | Cover | Evaluation | Profile | Failure,
) -> dict[str, Any]:
    """The JSON object that the command line writes for a result.

    Parameters
    ----------
    result
        What `cluster`, `ppr`, `l1`, `refine`, `communities`, `evaluate` or `profile` returned, or
        an item of a batch, which may be a `Failure`.

    Returns
    -------
    dict
        Plain lists, numbers and strings, shared with nothing, and ready for `json.dumps`. A label
        that JSON cannot hold becomes a list if it is a tuple, and else its text.

    Raises
    ------
    ParameterError
        If `result` is none of those.

    Examples
    --------
    >>> import lclust
    >>> record = to_record(lclust.cluster(lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)]), 1))
    >>> record["nodes"], record["cut"], record["certificate"]["holds"]
    ([1, 2], 1.0, True)
    """
    if isinstance(result, Result):
        record = as_record(result)
    elif isinstance(result, RefineResult):
        record = refined_record(result)
    elif isinstance(result, Cover | Evaluation | Profile | Failure):
        record = asdict(result)
    else:
        raise ParameterError(f"A {type(result).__name__} is no result of a query.")
    plain: dict[str, Any] = json.loads(json.dumps(record, default=_plain))
    return plain


def _plain(value: Any) -> object:
    """A value that JSON can hold: a NumPy scalar as a Python one, anything else as text."""
    return value.item() if hasattr(value, "item") else str(value)
