"""NumPy's .npy files. Pickled objects are never loaded."""

import io
import math

import numpy as np

from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import ParsedMatrix
from nj_ordered._formats.sources import Stream
from nj_ordered._input.matrix import square
from nj_ordered._util.errors import InputError
from nj_ordered._util.memory import require_memory


def read_stream(source: Stream, options: ReadOptions, notes: list[str]) -> ParsedMatrix:
    content = source.whole()
    stream = io.BytesIO(content)
    formats = np.lib.format
    try:
        old = formats.read_magic(stream) == (1, 0)
        header = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
        shape, by_column, dtype = header(stream)
    except Exception as error:  # NumPy evaluates the header, which can fail in many ways.
        raise InputError(f"This is not a readable .npy file ({error}).") from None
    if dtype.kind not in "fiub" or len(shape) not in (1, 2) or min(shape) < 0:
        raise InputError(f"Expected a matrix of real numbers, not {dtype} of shape {shape}.")
    size = math.prod(shape)
    require_memory(math.isqrt(2 * size if len(shape) == 1 else size))
    if len(content) - stream.tell() < size * dtype.itemsize:
        raise InputError(f"The file is truncated: it is too short for shape {shape}.")
    values = np.frombuffer(content, dtype, size, stream.tell())
    return ParsedMatrix(None, square(values.reshape(shape, order="F" if by_column else "C")))
