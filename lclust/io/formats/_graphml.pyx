"""expat's handlers for the three elements that make up nearly all of a GraphML file."""

cimport cython


@cython.final
@cython.freelist(4)
cdef class Value:
    """An open element whose text is wanted. `spell` may rewrite that text."""

    cdef object attribute, owner, spell

    def __cinit__(self, attribute, owner, spell):
        self.attribute, self.owner, self.spell = attribute, owner, spell


@cython.final
cdef class Records:
    """Handles `node`, `edge` and `data`, and hands any other element to its reader.

    In the reader's `open`, edge i stands as i, node i as ~i, and a callable is called at its end.
    """

    cdef object reader, parser, collect
    cdef list open, pieces, ids, ends
    cdef dict keys
    cdef readonly Py_ssize_t nodes, edges
    cdef bytearray directions
    cdef public int direction

    def __init__(self, reader):
        self.reader, self.parser, self.collect = reader, reader.parser, reader.collect
        self.open, self.pieces, self.keys = reader.open, reader.pieces, reader.keys
        self.ids, self.ends = reader.network.ids, reader.network.ends
        self.directions, self.direction = reader.network.directions, reader.network.direction

    def start(self, str tag, dict attributes, /):
        cdef tuple key
        meaning = None
        if tag == "data":
            owner = self.open[len(self.open) - 1]
            if type(owner) is int:
                name = attributes["key"]
                key = self.keys.get(name) or self.reader.declare({"id": name})
                if owner >= 0 and key[1] is not None:
                    meaning = Value.__new__(Value, key[1], owner, None)
                elif owner < 0 and key[0] is not None:
                    meaning = Value.__new__(Value, key[0], ~owner, key[2])
                if meaning is not None:
                    self.parser.CharacterDataHandler = self.collect
        elif tag == "edge":
            self.ends.append(attributes["source"])
            self.ends.append(attributes["target"])
            meaning = self.edges
            self.edges += 1
            directed = attributes.get("directed")
            self.directions.append(self.direction if directed is None else directed in ("true", "1"))
        elif tag == "node":
            self.ids.append(attributes["id"])
            meaning = ~self.nodes
            self.nodes += 1
        else:
            meaning = self.reader.start_other(tag, attributes)
        self.open.append(meaning)

    def end(self, tag, /):
        cdef Value value
        meaning = self.open.pop()
        if type(meaning) is Value:
            value = meaning
            self.parser.CharacterDataHandler = None
            text = self.pieces.pop() if len(self.pieces) == 1 else self.reader.take_text()
            (<list?>value.attribute.owners).append(value.owner)
            (<list?>value.attribute.values).append(value.spell(text) if value.spell else text)
        elif callable(meaning):
            meaning()
