"""The F1 of `cluster` with no options on generated graphs, beside NetworKit's methods."""

import networkit as nk

from benchmarks.communities import lfr, nearest_neighbours, weighted_blocks
from benchmarks.harness import Settings
from benchmarks.quality import knowledge_table, random_table


def run(settings: Settings) -> None:
    nk.setNumberOfThreads(1)
    if settings.large:
        larger = (lfr(100_000, 20, (50, 500), mixing) for mixing in (0.1, 0.3, 0.5))
        random_table("Random seeds, large held-out graphs", larger, 100)
        return
    tuned = [lfr(5000, 20, (20, 100), mixing) for mixing in (0.1, 0.3, 0.5)]
    tuned += [lfr(5000, 8, (20, 100), 0.3), lfr(10_000, 15, (200, 600), 0.2)]
    tuned += [weighted_blocks(50, 60)]
    random_table("Random seeds, kinds of graph that the default was tuned on", tuned, 100)
    held_out = [lfr(8000, 12, (10, 50), 0.2), lfr(8000, 12, (10, 50), 0.4)]
    held_out += [lfr(4000, 40, (100, 300), 0.4), nearest_neighbours(12, 400)]
    held_out += [weighted_blocks(200, 15)]
    random_table("Random seeds, held-out graphs", held_out, 100)
    # No constant of the competition was chosen on these.
    noisy = [lfr(6000, 25, (10, 100), mixing) for mixing in (0.4, 0.5, 0.6)]
    noisy += [lfr(15_000, 25, (100, 500), mixing) for mixing in (0.4, 0.5, 0.6)]
    random_table("Random seeds, held-out graphs with noisy boundaries", noisy, 50)
    knowledge_table(noisy, 50, unseen=False, title="Noisy boundaries, given more")
