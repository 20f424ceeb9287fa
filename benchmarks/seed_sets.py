"""The F1 of `cluster` from several members of a community, and with strays among them."""

from statistics import fmean

import numpy as np

import lclust
from benchmarks.communities import Case, public_cases, unseen_cases
from benchmarks.harness import Settings, print_table
from benchmarks.quality import f1

# The members and the strays of a query.
_LISTS = ((1, 0), (2, 0), (3, 0), (5, 0), (20, 0), (20, 3))
_QUERIES = 50


def run(settings: Settings) -> None:
    header = [
        "graph",
        *(f"{count} + {strays} strays" if strays else str(count) for count, strays in _LISTS),
    ]
    for which, cases in ("was", unseen_cases(settings)), ("was not", public_cases(settings)):
        table = {case.name: [_mean_f1(case, *counts) for counts in _LISTS] for case in cases}
        if table:
            table["mean"] = np.nanmean(list(table.values()), axis=0).tolist()
            rows = [[name, *(f"{x:.3f}" for x in row)] for name, row in table.items()]
            title = f"Mean F1 of {_QUERIES} by the number of seeds, where the rule {which} chosen"
            print_table(title, header, rows)


def _mean_f1(case: Case, count: int, strays: int) -> float:
    """Not a number if no community has more than `count` members."""
    graph, random, scores = case.graph, np.random.RandomState(9), []
    able = [[row for row in members if graph.degrees[row]] for members in case.communities]
    able = [members for members in able if len(members) > count]
    for _ in range(_QUERIES if able else 0):
        members = able[random.randint(len(able))]
        rows = random.choice(members, count, replace=False)
        rows = np.append(rows, random.choice(np.flatnonzero(graph.degrees), strays))
        scores.append(f1(lclust.cluster(graph, graph.labels.take(rows)).rows.tolist(), members))
    return fmean(scores) if scores else np.nan
