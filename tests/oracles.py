"""Small graphs, and answers about them that owe nothing to lclust."""

import networkx as nx
import numpy as np
import scipy.sparse as sp

import lclust

KINDS = ("weighted", "wild", "disconnected", "star", "path", "bipartite", "tree", "grid")


def random_adjacency(kind, rng, most=60):
    n, seed = int(rng.integers(4, most)), int(rng.integers(2**31))
    network = {
        "weighted": lambda: nx.gnm_random_graph(n, 3 * n, seed),
        "wild": lambda: nx.gnm_random_graph(n, 2 * n, seed),
        "disconnected": lambda: nx.gnm_random_graph(n, n // 2 + 1, seed),
        "star": lambda: nx.star_graph(n),
        "path": lambda: nx.path_graph(n),
        "bipartite": lambda: nx.bipartite.gnmk_random_graph(n // 2, n - n // 2, n, seed),
        "tree": lambda: nx.random_labeled_tree(n, seed=seed),
        "grid": lambda: nx.grid_2d_graph(int(n**0.5), int(n**0.5) + 1),
    }[kind]()
    upper = np.triu(nx.to_numpy_array(network))
    if kind == "weighted":
        upper *= rng.uniform(0.1, 10, upper.shape)
    if kind == "wild":
        upper *= 10 ** rng.uniform(-3, 3, upper.shape)
    return upper + upper.T


def random_seeds(adjacency, rng):
    able = np.flatnonzero(adjacency.sum(axis=1))
    count = min(len(able), rng.choice([1, 1, 2, 3]))
    return rng.choice(able, count, replace=False).tolist()


def graph_of(adjacency):
    return lclust.Graph.from_scipy(sp.csr_array(adjacency))


def grid_graph(side):
    line = sp.diags_array([np.ones(side - 1)] * 2, offsets=[1, -1])
    return graph_of(sp.kronsum(line, line))


class Dense:
    """A query's mathematics in extended precision, on the nodes that have edges."""

    def __init__(self, adjacency, seeds, alpha):
        self.able = adjacency.sum(axis=1) > 0
        adjacency = adjacency[np.ix_(self.able, self.able)].astype(np.longdouble)
        self.alpha = np.longdouble(alpha)
        self.d = adjacency.sum(axis=1)
        self.s = self.spread(seeds, 1 / np.longdouble(len(seeds)))
        self.system = np.diag(self.d) - (1 - self.alpha) * adjacency

    def spread(self, nodes, values):
        vector = np.zeros(len(self.able), np.longdouble)
        vector[nodes] = values
        return vector[self.able]

    def x(self, result):
        return self.spread(result.nodes, result.p) / self.d

    def residue(self, x):
        return self.s - self.system @ x / self.alpha

    def solve(self, inside, level):
        block = self.system[np.ix_(inside, inside)]
        rhs = self.alpha * (self.s - level * self.d)[inside]
        x = np.zeros_like(self.d)
        for _ in range(5):
            missing = (rhs - block @ x[inside]).astype(float)
            x[inside] += np.linalg.solve(block.astype(float), missing)
        return x

    def pagerank(self):
        return self.d * self.solve(self.d > 0, 0)

    def minimizer(self, rho):
        x, inside = np.zeros_like(self.d), np.zeros(len(self.d), bool)
        while (entering := ~inside & (self.residue(x) > rho * self.d)).any():
            inside |= entering
            x = self.solve(inside, rho)
        return x

    def objective(self, x, rho):
        return x @ self.system @ x / 2 - self.alpha * (self.s - rho * self.d) @ x


def figures(adjacency, nodes):
    """The volume, cut and conductance of a set."""
    inside = np.isin(np.arange(len(adjacency)), nodes)
    volume, cut = adjacency[inside].sum(), adjacency[np.ix_(inside, ~inside)].sum()
    return volume, cut, cut / min(volume, adjacency[~inside].sum())


def right_ranks(nodes, truth, tie=1.01):
    """How many leading entries are truly no more than 1% below any node after them."""
    for rank, node in enumerate(nodes):
        if tie * truth[node] < np.delete(truth, nodes[: rank + 1]).max(initial=0):
            return rank
    return len(nodes)


def noisy_partition(groups, size, degree, mixing, seed=0):
    """Groups of consecutive nodes, with this share of each node's edges leading to any node."""
    rng = np.random.default_rng(seed)
    stubs = np.arange(groups * size).repeat(degree).reshape(groups * size, degree)
    outer = round(mixing * degree)
    inner = rng.permuted(stubs[:, outer:].reshape(groups, -1), axis=1).reshape(-1, 2)
    edges = np.vstack([inner, rng.permutation(stubs[:, :outer].ravel()).reshape(-1, 2)])
    return lclust.Graph.from_edges(edges)


def f1(nodes, members):
    return 2 * len(set(nodes) & set(members)) / (len(nodes) + len(members))
