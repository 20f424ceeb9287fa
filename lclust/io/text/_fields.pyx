"""Lines of text to the spans of their fields."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

import re

import numpy as np

# What a spreadsheet leaves in place of a failed formula is a cell, and no comment.
SHEET_ERROR = re.compile(rb"#(N/A|NV|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|WERT)!)[\s,;|]")


cdef extern from "intrinsics.h" nogil:
    uint64_t load_word(const uint8_t*)
    int lowest_bit(uint64_t)

cdef enum:
    NEWLINE = 10
    SPACE = 32
    TAB = 9
    BACKSLASH = 92

cdef enum Kind:
    BLANK = 1  # trimmed from a field's edges
    ENDS = 2  # ends an unquoted field
    OPENS = 4  # needs a closer look at the start of a field
    COMMENT = 8  # may start a comment line
    NUMERIC = 16

cdef enum Outcome:
    LITERAL = -1  # the quote is an ordinary character
    UNFINISHED = -2  # the field goes on in the next chunk


cdef inline uint64_t stop_bits(const uint8_t* text, uint8_t delimiter) noexcept nogil:
    """A bit for each of 64 bytes, set if it is the delimiter, is not ASCII, or is up to #."""
    cdef uint64_t ones = 0x0101010101010101ULL, high = ones << 7, low, ordinary, word, bits = 0
    cdef int at
    for at in range(8):
        word = load_word(text + 8 * at)
        low = word & ~high
        ordinary = (low + ones * (128 - 36)) & ((low ^ ones * delimiter) + ~high) & ~word
        # The product gathers the eight high bits in its top byte.
        bits |= ((~ordinary & high) * 0x0002040810204081ULL >> 56) << (8 * at)
    return bits


class UnclosedQuote(Exception):
    """Its argument is the line's number."""


@cython.final
cdef class Splitter:
    """Splits at one delimiter byte, or at runs of blanks when that byte is a space.

    Rows lose their trailing empty fields. Comment lines are skipped, and so are empty rows
    unless `keep_empty` is set. With `marked_labels`, a comment's mark needs a blank after it.
    """

    cdef uint8_t[256] kinds
    cdef uint8_t delimiter, quote
    cdef bint keep_empty, marked_labels, final
    cdef const uint8_t[::1] text
    cdef uint8_t[::1] unquoted
    cdef int32_t[:, ::1] spans
    cdef Py_ssize_t size, fields, rows
    cdef int64_t line

    def __init__(self, delimiter, quote, bytes comments, bint marked_labels, bint keep_empty):
        cdef uint8_t byte
        self.delimiter, self.quote = delimiter, quote
        self.marked_labels, self.keep_empty = marked_labels, keep_empty
        memset(self.kinds, 0, sizeof(self.kinds))
        for byte in b" \t\v\f":
            self.kinds[byte] = BLANK | NUMERIC | (ENDS if delimiter == SPACE else 0)
        for byte in b"0123456789.+-eE":
            self.kinds[byte] |= NUMERIC
        for byte in comments:
            self.kinds[byte] |= COMMENT
        for byte in bytes([quote]) + (b"({#" if delimiter == SPACE else b"{"):
            self.kinds[byte] |= OPENS
        if delimiter != SPACE:
            self.kinds[delimiter] = ENDS
        self.kinds[NEWLINE] = ENDS

    def split(self, bytes text, int64_t line, bint final):
        """Split whole lines, of which the first has number `line`. The GIL is released.

        Returns the text that the spans refer to, the spans, each row's first field (and one past
        the last), each row's line, the comment lines that have no blank after their mark, and
        the place and line of a row that is unfinished.
        """
        if not text.endswith(b"\n") or len(text) >= 2**31:
            raise ValueError("The text must be whole lines.")
        self.text, self.size, self.line, self.final = text, len(text), line, final
        self.fields, self.rows, self.unquoted = 0, 0, None
        # Room for the worst case is cheaper than counting, as only what is filled is touched.
        spans = np.empty((self.size + 1, 2), dtype=np.int32)
        firsts_array = np.empty(self.size + 1, dtype=np.int32)
        lines_array = np.empty(self.size, dtype=np.int64)
        self.spans = spans
        cdef int32_t[::1] firsts = firsts_array
        cdef int64_t[::1] lines = lines_array
        cdef Py_ssize_t at = 0, rows, start, end, first
        doubtful = []
        with nogil:
            while at < self.size:
                at = self.plain_rows(at, &firsts[0], &lines[0])
                first, line = self.fields, self.line
                start = self.line_start(at)
                if self.kinds[self.text[start]] & COMMENT and self.is_comment(start):
                    end = self.line_end(start)
                    if not self.is_plain_comment(start):
                        with gil:
                            doubtful.append((line, text[start : end + 1]))
                else:
                    end = self.words(start) if self.delimiter == SPACE else self.cells(start)
                    if end == UNFINISHED:
                        self.fields, self.line = first, line
                        break
                    while self.fields > first and self.is_empty(self.fields - 1):
                        self.fields -= 1
                    if self.fields > first or self.keep_empty:
                        firsts[self.rows], lines[self.rows] = <int32_t>first, line
                        self.rows += 1
                at = end + 1
                self.line += 1
        rows = self.rows
        firsts[rows] = <int32_t>self.fields
        if self.unquoted is not None:
            text = bytes(self.unquoted.base)
        self.spans = None
        found = (spans[: self.fields], firsts_array[: rows + 1], lines_array[:rows], doubtful)
        return text, *found, at, self.line

    cdef inline Py_ssize_t plain_rows(
        self, Py_ssize_t at, int32_t* firsts, int64_t* lines
    ) noexcept nogil:
        """Split the rows from `at` on that have nothing to trim or unquote, 64 bytes at a time.

        Returns the start of the first row that is left.
        """
        cdef const uint8_t* text = &self.text[0]
        cdef int32_t* spans = &self.spans[0, 0]
        cdef Py_ssize_t block = at, start = at, end, size = self.size
        cdef Py_ssize_t first = self.fields, fields = first, rows = self.rows
        cdef int64_t line = self.line
        cdef uint64_t stops = 0
        cdef uint8_t byte, delimiter = self.delimiter
        while not self.kinds[text[start]] & (OPENS | COMMENT):
            while not stops and block + 64 < size:
                stops, block = stop_bits(text + block, delimiter), block + 64
            if not stops:
                break
            end = block - 64 + lowest_bit(stops)
            stops &= stops - 1
            byte = text[end]
            if end == start or (byte != delimiter and byte != NEWLINE):
                break
            spans[2 * fields], spans[2 * fields + 1] = <int32_t>start, <int32_t>end
            fields, start = fields + 1, end + 1
            if byte == NEWLINE:
                firsts[rows], lines[rows] = <int32_t>first, line
                rows, line, first, at = rows + 1, line + 1, fields, start
        self.fields, self.rows, self.line = first, rows, line
        return at

    cdef inline bint is_empty(self, Py_ssize_t field) except -1 nogil:
        return self.spans[field, 0] == self.spans[field, 1]

    cdef inline int add(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        self.spans[self.fields, 0], self.spans[self.fields, 1] = <int32_t>start, <int32_t>end
        self.fields += 1
        return 0

    cdef inline Py_ssize_t line_start(self, Py_ssize_t at) except -3 nogil:
        """Files that were joined leave byte-order marks in the middle."""
        if self.text[at] == 0xEF and self.text[at + 1] == 0xBB and self.text[at + 2] == 0xBF:
            at += 3
        return self.skip_blanks(at)

    cdef inline Py_ssize_t line_end(self, Py_ssize_t at) except -3 nogil:
        while self.text[at] != NEWLINE:
            at += 1
        return at

    cdef inline Py_ssize_t skip_blanks(self, Py_ssize_t at) except -3 nogil:
        while True:
            if self.kinds[self.text[at]] & BLANK:
                at += 1
            elif self.text[at] == 0xC2 and self.text[at + 1] == 0xA0:  # a no-break space
                at += 2
            else:
                return at

    cdef inline Py_ssize_t trim(self, Py_ssize_t start, Py_ssize_t end) except -3 nogil:
        while end > start:
            if self.kinds[self.text[end - 1]] & BLANK:
                end -= 1
            elif self.text[end - 1] == 0xA0 and end - 1 > start and self.text[end - 2] == 0xC2:
                end -= 2
            else:
                break
        return end

    cdef bint is_comment(self, Py_ssize_t at) except -1 nogil:
        if self.text[at] == c"/" and self.text[at + 1] != c"/":
            return False
        if self.is_plain_comment(at):
            return True
        if c"D" <= self.text[at + 1] <= c"W":
            with gil:
                if SHEET_ERROR.match(self.text.base, at):
                    return False
        return not self.marked_labels

    cdef bint is_plain_comment(self, Py_ssize_t at) except -1 nogil:
        """Whether the marks are followed by a blank or by nothing, and so start no label."""
        cdef uint8_t mark = self.text[at]
        while self.text[at] == mark:
            at += 1
        return self.text[at] == SPACE or self.text[at] == NEWLINE

    cdef inline Py_ssize_t words(self, Py_ssize_t at) except -3 nogil:
        """Split a line at blanks. Returns where it ends."""
        cdef Py_ssize_t start, end, first = self.fields
        while self.text[at] != NEWLINE:
            start, end = at, LITERAL
            if self.kinds[self.text[at]] & OPENS:
                if self.text[at] != c"#":
                    end = self.enclosed(at)
                elif self.fields - first >= 2 and self.is_comment(at):
                    return self.line_end(at)
            if end == LITERAL:
                while not self.kinds[self.text[at]] & ENDS:
                    at += 1
                self.add(start, self.trim(start, at))
            else:
                at = end
            at = self.skip_blanks(at)
        return at

    cdef inline Py_ssize_t cells(self, Py_ssize_t at) except -3 nogil:
        """Split a row at the delimiter. Returns where it ends."""
        cdef Py_ssize_t start, end, first = self.fields
        while True:
            start = at
            end = self.enclosed(at) if self.kinds[self.text[at]] & OPENS else LITERAL
            if end == UNFINISHED:
                return UNFINISHED
            if end == LITERAL:
                while self.kinds[self.text[at]] & NUMERIC:
                    at += 1
                end = at
                if self.text[at] == c"#" and self.fields > first and self.remarks(start, at):
                    self.add(start, self.trim(start, at))
                    return self.line_end(at)
                while not self.kinds[self.text[at]] & ENDS:
                    at += 1
                if self.delimiter == TAB and self.fields == first and self.text[end] == NEWLINE:
                    return self.bare_numbers(start, end)
                self.add(start, self.trim(start, at))
            else:
                at = end
            if self.text[at] == NEWLINE:
                return at
            at = self.skip_blanks(at + 1)

    cdef bint remarks(self, Py_ssize_t start, Py_ssize_t at) except -1 nogil:
        """Whether the # at `at` starts a comment after a number, as in `1,2 # checked`."""
        return at > start and self.text[at - 1] == SPACE and self.is_plain_comment(at)

    cdef Py_ssize_t bare_numbers(self, Py_ssize_t at, Py_ssize_t end) except -3 nogil:
        """A line of numbers that was typed with spaces into a file of tabs."""
        cdef Py_ssize_t start
        while at < end:
            start = at
            while at < end and not self.kinds[self.text[at]] & BLANK:
                at += 1
            self.add(start, at)
            at = self.skip_blanks(at)
        return end

    cdef Py_ssize_t enclosed(self, Py_ssize_t start) except -3 nogil:
        """Add the quoted or bracketed field at `start`. Returns its end, or an Outcome."""
        if self.text[start] != self.quote:
            return self.bracketed(start)
        cdef Py_ssize_t end = self.quoted(start, False)
        if end == LITERAL:
            end = self.quoted(start, True)
        if end == LITERAL and self.delimiter != SPACE and self.delimiter != TAB:
            end = start + 1
            while self.text[end] != self.quote:
                if self.text[end] == NEWLINE:
                    with gil:
                        raise UnclosedQuote(self.line)
                end += 1
            return LITERAL
        return end

    cdef Py_ssize_t field_end(self, Py_ssize_t at) except -3 nogil:
        if self.delimiter != SPACE:
            at = self.skip_blanks(at)
        return at if self.kinds[self.text[at]] & ENDS else LITERAL

    cdef inline bint escapes(self, Py_ssize_t at, bint backslash) except -1 nogil:
        cdef uint8_t escape = BACKSLASH if backslash else self.quote
        return self.text[at] == escape and self.text[at + 1] == self.quote

    cdef Py_ssize_t quoted(self, Py_ssize_t start, bint backslash) except -3 nogil:
        """A quote within quotes is doubled, or follows a backslash as R writes it."""
        cdef Py_ssize_t at = start + 1, breaks = 0, escaped = 0, end, kept
        while True:
            if at == self.size:
                return LITERAL if self.final else UNFINISHED
            if self.escapes(at, backslash):
                escaped += 1
                at += 1
            elif self.text[at] == self.quote:
                break
            elif self.text[at] == NEWLINE:
                if self.delimiter == SPACE:
                    return LITERAL
                breaks += 1
            at += 1
        end = self.field_end(at + 1)
        if end == LITERAL:
            return LITERAL
        self.line += breaks
        self.add(start + 1, at - escaped)
        if escaped:
            if self.unquoted is None:
                with gil:
                    self.unquoted = bytearray(self.text.base)
            at = start + 1
            for kept in range(start + 1, self.spans[self.fields - 1, 1]):
                at += self.escapes(at, backslash)
                self.unquoted[kept] = self.text[at]
                at += 1
        return end

    cdef Py_ssize_t bracketed(self, Py_ssize_t start) except -3 nogil:
        """NetworkX writes `(0, 1)` for a label and `{'weight': 2}` for attributes, unquoted."""
        cdef uint8_t opening = self.text[start], inside = 0
        cdef uint8_t closing = c")" if opening == c"(" else c"}"
        cdef Py_ssize_t at = start, depth = 0, end
        cdef bint joined = False
        if opening == c"{" and self.text[start + 1] != c"'" and self.text[start + 1] != c'"':
            return LITERAL
        while self.text[at] != NEWLINE and at - start < (65536 if opening == c"{" else 256):
            if inside:
                inside = 0 if self.text[at] == inside else inside
            elif self.text[at] == c"'" or self.text[at] == c'"':
                inside = self.text[at]
            elif self.text[at] == c"," or self.text[at] == c":":
                joined = True
            elif self.text[at] == opening:
                depth += 1
                if depth > 16:
                    break
            elif self.text[at] == closing:
                depth -= 1
                if depth == 0:
                    end = self.field_end(at + 1) if joined else LITERAL
                    if end != LITERAL:
                        self.add(start, at + 1)
                    return end
            at += 1
        return LITERAL
