"""What edges mean, whatever they are read from: the rules, the limits, and words for messages."""

from dataclasses import dataclass

from lclust.errors import InputError, ParameterError

MAX_NODES = 2**31 - 1
MAX_LABEL_BYTES = 2**16
_FREE_NODES = 10**7
_NODES_AN_ENTRY = 10


@dataclass(frozen=True, slots=True)
class Rules:
    unweighted: bool = False
    duplicates: str = "max"

    def __post_init__(self) -> None:
        if self.duplicates not in ("max", "sum"):
            raise ParameterError(f"--duplicates is max or sum, not {self.duplicates!r}.")


def check_declared_size(nodes: int, entries: int) -> None:
    """Refuse a size that would fill the memory with nodes that nothing mentions."""
    if nodes > MAX_NODES:
        raise InputError(f"{nodes:,} nodes are declared, and the limit is {MAX_NODES:,}.")
    if nodes > _FREE_NODES + _NODES_AN_ENTRY * entries:
        raise InputError(
            f"{nodes:,} nodes are declared for only {counted(entries, 'entry', 'entries')}. "
            "Mend the size, or save the edges as an edge list."
        )


def weight_error(place: str, value: object, fault: str) -> InputError:
    return InputError(
        f"{place}: the weight {shown(value)} is {fault}. "
        "Mend it, or ignore weights with --unweighted."
    )


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shown(value: object) -> str:
    """A value from the input, short and with its control characters escaped."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
