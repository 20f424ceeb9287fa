"""What headings mean, and which columns they pick for an edge's ends and its weight."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import Flag, auto
from functools import cache
from itertools import combinations, islice

from lclust.core.errors import InputError, ParameterError
from lclust.core.wording import option, shown


class Content(Flag):
    """What a column holds."""

    TEXT = auto()
    NUMBERS = auto()
    FRACTIONS = auto()
    ROW_NUMBERS = auto()
    TIMES = auto()
    """Unix times, or dates as digits. Long ids can look the same, unless these are fractions."""
    NO_LABELS = auto()
    """Dates, or nothing."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SURE_SOURCES = _set("source sources src from")
_SURE_TARGETS = _set("target targets tgt trg dst dest destination to")
_SOURCES = _SURE_SOURCES | _set(
    "start origin orig head tail sender parent subject ego follower citing caller bait regulator "
    "tf left first out pre von quelle de origen origem origine fuente van bron da источник "
    "源 起点"
)
_TARGETS = _SURE_TARGETS | _set(
    "end sink tail head receiver recipient child object alter followee followed following cited "
    "callee prey right second in post nach ziel vers cible destino destinazione para naar doel "
    "цель 目标 终点"
)
_SUFFIX_PAIRS = {tuple(pair) for pair in ("12", "01", "ab", "ij", "uv", "xy", "st")} | {
    ("one", "two")
}
_NODES = _set(
    "node nodes vertex id name label user person people friend contact member actor author "
    "coauthor gene protein neighbor neighbour item product movie page paper city airport station "
    "word character partner employee manager customer student account entity row col column"
)
_SEEDS = _set("seed seeds")
_GROUPS = _set(
    "group groups community communities comm cluster clusters class category department dept "
    "family module partition membership block club team faction complex circle truth"
)
_SURE_WEIGHTS = _set("weight weights wt wgt w gewicht poids peso waga вес 权重")
_WEIGHTS = _set(
    "score value val count counts strength similarity capacity frequency freq amount affinity "
    "confidence rating intensity flow wert valeur valor"
)
_SMALL_IS_CLOSE = re.compile(
    r"\b(dist(ance)?s?|lengths?|len|costs?|km|miles|met(er|re)s|dissimilarity|divergence|rmsd|"
    r"latency|delay|rtt|(travel|trip|flow) ?time|[pqe] ?val(ue)?s?|p ?adj(ust|usted)?|fdr)\b"
)
_INVERTED = _set("log neg minus inv inverse reciprocal weight similarity")
_TIMES = _set("time times timestamp ts date datetime year epoch unixtime day month timeset")
_DURATIONS = _set("time times day month")
"""Words of time that may also head a duration or a count."""
_ROLES = (_SOURCES | _TARGETS) - _SURE_SOURCES - _SURE_TARGETS | _set(
    "friend contact neighbor neighbour partner manager coauthor other"
)
"""Words that name a node by its relation to another of the same kind."""
_GENERIC = _SURE_SOURCES | _SURE_TARGETS | _set("id ids name no nr key idx index node vertex")
_DIGIT_DATES = (19000101, 21001231)
_UNIX_TIMES = [(3e8 * unit, 4.2e9 * unit) for unit in (1, 1e3, 1e6, 1e9)]
"""From 1979 to 2103, in seconds to nanoseconds."""
_DIRECTION_WORDS = (
    ("Directed", "directed", "DIRECTED"),
    ("Undirected", "undirected", "UNDIRECTED", "Mutual", "mutual"),
)
_DIRECTION_FLAGS = (("true", "True", "TRUE", "1"), ("false", "False", "FALSE", "0"))
_LETTERED = re.compile(rf"\b({'|'.join(sorted(_NODES))}|interactor|symbol)(?=[ab]\b)")
_IDENTIFIERS = _set("id key index idx suid label type kind class category color colour layer")
_ROW_NUMBERS = _set("unnamed index idx id row rowid no nr number num edge x")


def heading_words(name: str) -> list[str]:
    """`FromNodeId`, `from_node_id` and `From node (ID)` all give from, node, id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower())


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two columns that are headed as a pair: source and target, or gene1 and gene2."""
    parts = [_split_joined(heading_words(name)) for name in names[:100]]
    usable = [at for at, part in enumerate(parts) if part and not _is_quantity(part)]
    ranked = [
        (rank, first, second)
        for first, second in combinations(usable, 2)
        if (rank := _pair_rank(parts[first], parts[second])) is not None
    ]
    return min(ranked)[1:] if ranked else None


def are_sure_ends(first: str, second: str) -> bool:
    """Whether these headings can hardly mean anything but an edge's ends."""
    return (
        _pair_rank(_split_joined(heading_words(first)), _split_joined(heading_words(second))) == 0
    )


def are_reversed(first: str, second: str) -> bool:
    """Whether the ends are headed target first. Head and tail are used in both senses."""
    a, b = (set(_split_joined(heading_words(name))) - {"head", "tail"} for name in (first, second))
    return bool((a - b) & _TARGETS and (b - a) & _SOURCES)


def is_heading(name: str) -> bool:
    """Whether a cell is made of words that usually head a column of an edge list."""
    known = (_SOURCES, _TARGETS, _NODES, _SURE_WEIGHTS, _WEIGHTS, _TIMES)
    parts = heading_words(name)
    return len(name) > 1 and bool(parts) and all(any(p in kind for kind in known) for p in parts)


def names_nodes(name: str) -> bool:
    return not _NODES.isdisjoint(_split_joined(heading_words(name)))


def heads_seeds(name: str) -> bool:
    return not _SEEDS.isdisjoint(heading_words(name)) and weight_rank(name) is None


def heads_nodes(name: str) -> bool:
    """Whether a column of a node table holds the nodes. x and V1 are R's default names."""
    parts = [part.removesuffix("s") for part in _split_joined(heading_words(name))]
    is_plain = len(name) > 1 and parts and all(p in _NODES or p == "symbol" for p in parts)
    return bool(is_plain) or heads_seeds(name) or name in ("x", "V1")


def heads_groups(name: str) -> bool:
    return not _GROUPS.isdisjoint(heading_words(name)) and not re.search(r"\d", name)


def is_distance(name: str) -> bool:
    """Whether a heading says that small means close, as length and p-value do, and -log p not."""
    parts = heading_words(name)
    return bool(_SMALL_IS_CLOSE.search(" ".join(parts))) and _INVERTED.isdisjoint(parts)


def is_time(name: str) -> bool:
    return not _TIMES.isdisjoint(heading_words(name))


def are_times(values: Sequence[float]) -> bool:
    """Whether these are Unix times or dates as digits. Zero or NaN is an unknown time."""
    known = [value for value in values if value and value == value]
    if 2 * len(known) <= len(values):
        return False
    least, most = min(known), max(known)
    if _DIGIT_DATES[0] <= least and most <= _DIGIT_DATES[1]:
        return all(1 <= value % 100 <= 31 and 1 <= value // 100 % 100 <= 12 for value in known)
    return any(low <= least and most <= high for low, high in _UNIX_TIMES)


def name_two_kinds(first: str, second: str) -> bool:
    """Whether the ends are headed as userId and movieId are, unlike user and friend."""
    kinds = [
        {word for word in _split_joined(heading_words(name)) if len(word) > 1 and word.isalpha()}
        - _GENERIC
        for name in (first, second)
    ]
    if named_ends([first, second]) or not _ROLES.isdisjoint(kinds[0] | kinds[1]):
        return False
    return all(kinds) and kinds[0].isdisjoint(kinds[1])


def direction_columns(names: Sequence[str]) -> dict[int, tuple[tuple[str, ...], ...]]:
    """Columns such as Gephi's Type, with the cells that call an edge directed, and undirected."""
    cells = {"type": _DIRECTION_WORDS, "direction": _DIRECTION_WORDS, "directed": _DIRECTION_FLAGS}
    last_words = ["".join(heading_words(name)[-1:]) for name in names]
    return {at: cells[word] for at, word in enumerate(last_words) if word in cells}


def _split_joined(parts: list[str]) -> list[str]:
    """Split words such as `fromnode` and `ENTITYA`, whose case shows no boundary."""
    text = _LETTERED.sub(r"\1 ", " ".join(parts))
    text = re.sub(r"\b(from|to|source|target|src|dst)(?=node|id|vertex|user|name)", r"\1 ", text)
    return re.sub(r"\b(node|vertex|gene|protein|user)(?=[abijuv]\b|id\b)", r"\1 ", text).split()


def _is_quantity(parts: list[str]) -> bool:
    return any(part in _TIMES or part in _WEIGHTS or part == "weight" for part in parts)


def _pair_rank(first: list[str], second: list[str]) -> int | None:
    """0 for source and target, 1 for a looser pair, None for no pair."""
    if len(first) != len(second):
        both = _SURE_SOURCES.intersection(first) and _SURE_TARGETS.intersection(second)
        return 1 if both else None
    differing = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
    if len(differing) != 1:
        return None
    a, b = differing[0]
    if {a, b} & _SURE_SOURCES and {a, b} & _SURE_TARGETS:
        return 0 if _NODES.issuperset(set(first) - {a}) else 1
    paired = (a in _SOURCES and b in _TARGETS) or (b in _SOURCES and a in _TARGETS)
    return 1 if paired or (a, b) in _SUFFIX_PAIRS or (a, b) == ("row", "col") else None


def weight_rank(name: str) -> int | None:
    """0 for a name that means the weight, up to 2 for one that may, and None for any other."""
    parts = heading_words(name)
    if parts and _SURE_WEIGHTS.issuperset(set(parts) - {"edge"} or {""}):
        return 0
    if {"weight", "weights", "edgeweight"}.intersection(parts) or parts == ["combined", "score"]:
        return 1
    return 2 if parts and parts[-1] in _WEIGHTS and not is_distance(name) else None


def choose_columns(
    names: Sequence[str],
    content: Callable[[int], Content],
    notes: list[str],
    weight: int | None = None,
    *,
    guess_weight: bool,
) -> list[int]:
    """The two ends, then the weight if there is one. Guesses are added to `notes`."""
    content = cache(content)
    free = [at for at in range(len(names)) if at != weight]
    if len(free) < 2:
        raise InputError("A table of edges needs two columns for their ends, besides the weight.")
    ranks = {at: rank for at in free if (rank := weight_rank(names[at])) is not None}
    while sum(ranks.get(at) != 0 for at in free) > 2 and _heads_row_numbers(
        names[free[0]], content(free[0])
    ):
        free.pop(0)
    pair = named_ends([name if at in free else "" for at, name in enumerate(names)])
    plain = [
        at
        for at in free
        if at not in ranks and not is_time(names[at]) and not is_distance(names[at])
    ]
    if pair and all(map(names_nodes, names[:2])) and plain[:2] == [0, 1] and pair[0] > 1:
        first, second = (names[at] for at in pair)
        pair = pair if names_nodes(first) or are_sure_ends(first, second) else None  # age1, age2
    pair = pair or _lettered_ends(names, plain)
    if not pair and len(plain) > 2:
        plain = [at for at in plain if not content(at) & (Content.FRACTIONS | Content.NO_LABELS)]
    ends = list(pair or (plain if len(plain) >= 2 else free)[:2])
    first, second = (names[at] for at in ends)
    if are_sure_ends(first, second):
        in_doubt = min(ends) > 1 and named_ends(names[:2]) is not None
    else:
        in_doubt = ends != [0, 1] or (not pair and len(plain) > 2)
    advice = f"{option('columns')} picks others."
    if in_doubt:
        notes.append(f"Took {shown(first)} and {shown(second)} as the ends; {advice}")
    elif len(names) == 2 and not all(names):
        notes.append(f"Took the column with no heading as an end; {advice}")
    if weight is not None or not guess_weight:
        return ends if weight is None else [*ends, weight]
    others = [at for at in free if at not in ends]
    return ends + _choose_weight(names, content, others, ends[1], notes)


def _lettered_ends(names: Sequence[str], plain: list[int]) -> tuple[int, int] | None:
    """A first column such as DRUGA, and its DRUGB."""
    first = names[plain[0]].lower() if plain else ""
    twins = (at for at in plain if len(first) > 3 and names[at].lower() == first[:-1] + "b")
    return next(((plain[0], at) for at in twins if first.endswith("a")), None)


def _choose_weight(
    names: Sequence[str],
    content: Callable[[int], Content],
    others: list[int],
    last_end: int,
    notes: list[str],
) -> list[int]:
    numeric = [at for at in others if content(at) not in (Content.TEXT, Content.NO_LABELS)]
    ranks = ((weight_rank(names[at]), at) for at in others)
    headed = [(rank, at) for rank, at in ranks if rank == 0 or (rank and at in numeric)]
    if headed:
        rank, weight = min(headed)
        notes += [taken_note(names[weight])] if rank else []
        return [weight]
    if not numeric:
        if worded := [at for at in others if weight_rank(names[at])]:
            notes.append(not_numbers_note(names[worded[0]]))
        return []
    weight, name = numeric[0], names[numeric[0]]
    keys = [at for at in numeric if _heads_row_numbers(names[at] or "row", content(at))]
    times = [at for at in numeric if Content.TIMES in content(at) or _heads_instants(names[at])]
    is_next = weight == others[0] > last_end
    if is_next and not (weight in keys + times or is_identifier(name) or is_distance(name)):
        notes.append(
            timestamps_note(f"Column {shown(name)}") if is_time(name) else taken_note(name)
        )
        return [weight]
    unique = {
        own for own, count in Counter(names).items() if count == 1 and own.strip("0123456789")
    }
    handles = {at: names[at] if names[at] in unique else at + 1 for at in numeric}
    notes += [times_note(handles[weight])] if is_next and weight in times else []
    notes += unused_notes(own for at, own in handles.items() if at not in keys + times)
    return []


def _heads_instants(name: str) -> bool:
    return is_time(name) and _DURATIONS.isdisjoint(heading_words(name))


def unused_notes(columns: Iterable[str | int]) -> list[str]:
    """Offer one of the numeric columns or attributes that were not taken, but no id or time.

    Each is a name, or a number from 1.
    """
    for column in columns:
        name, weight = str(column), option("weight", column)
        if is_distance(name):
            return [
                f"Did not take {shown(name)} as the weight, as a small value there means a close "
                f"pair; {option('distance', name)} reads it so, and {weight} takes it as it is."
            ]
        is_serial = heading_words(name)[1:][-1:] in (["number"], ["no"], ["nr"], ["num"])
        if not (is_identifier(name) or is_time(name) or is_serial):
            return [f"Did not take {_called(column)} as the weight; {weight} does."]
    return []


def _called(column: str | int) -> str:
    return shown(column) if isinstance(column, str) else f"column {column}"


def taken_note(name: str) -> str:
    return f"Took {shown(name)} as the weight; {option('unweighted', True)} ignores it."


def times_note(column: str | int) -> str:
    return f"Did not take {_called(column)} as the weight, as it holds timestamps."


def not_numbers_note(name: str) -> str:
    return f"Did not take {shown(name)} as the weight, as it does not hold numbers."


def timestamps_note(column: str) -> str:
    return (
        f"{column} may hold timestamps, yet was taken as the weight; "
        f"{option('unweighted', True)} ignores it."
    )


def is_identifier(name: str) -> bool:
    return not _IDENTIFIERS.isdisjoint(heading_words(name))


def _heads_row_numbers(name: str, content: Content) -> bool:
    parts = [part for part in heading_words(name) if not part.isdigit()]
    if not name.strip("# ") or "dask" in parts or parts in (["unnamed"], ["index"], ["edge", "id"]):
        return True
    return (
        content is Content.ROW_NUMBERS
        and bool(parts)
        and _ROW_NUMBERS.issuperset(heading_words(name))
    )


def parse_columns(columns: str | Sequence[int | str]) -> list[int | str]:
    """The two or three columns that `columns` names."""
    parts: list[int | str] = (
        [part.strip() for part in columns.split(",")] if isinstance(columns, str) else list(columns)
    )
    if len(parts) not in (2, 3) or "" in parts:
        raise ParameterError(
            f"{option('columns')} takes the two ends and perhaps the weight, by number from 1 or "
            "by heading: 1,2,4 or source,target,score."
        )
    if 0 in parts or "0" in parts:
        raise ParameterError(f"{option('columns')} counts from 1.")
    return parts


def given_columns(
    columns: str | Sequence[int | str], weight: int | None, names: Sequence[str] | None, width: int
) -> list[int]:
    """The places of columns that the user gave by number or by heading, then `weight`."""
    places = [find_column("columns", part, names, width) for part in parse_columns(columns)]
    places += [] if weight is None else [weight]
    if len(set(places)) < len(places):
        raise ParameterError("One column is named twice, as an end or as the weight.")
    return places


def find_column(keyword: str, column: str | int, names: Sequence[str] | None, width: int) -> int:
    """The place of the column that an option names."""
    part, asks = str(column), option(keyword)
    if re.fullmatch(r"[0-9]{1,9}", part):
        if not 1 <= int(part) <= width:
            raise InputError(f"{asks} asks for column {part}, but they run from 1 to {width}.")
        return int(part) - 1
    if names is None:
        raise InputError(f"{asks} names {shown(part)}, but there is no header. Give numbers.")
    for spell in (str, str.casefold, lambda name: name.casefold().lstrip("#% ")):
        if spell(part) in (spelled := [spell(name) for name in names]):
            return spelled.index(spell(part))
    raise InputError(f"{asks} names {shown(part)}, but the columns are {listed(names)}.")


def listed(names: Iterable[object]) -> str:
    return ", ".join(map(shown, islice(names, 20))) or "none"
