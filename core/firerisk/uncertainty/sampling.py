"""Streams of standard normal values, one for each named source of randomness."""

import hashlib
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from firerisk.arrays import Array

CHUNK = 4096
"""Samples in a chunk. Changing it changes every sampled result for a given seed."""


@dataclass(frozen=True)
class Stream:
    """The random numbers of one chunk.

    They depend only on the seed, the chunk and the name asked for. So the number of workers and the other
    variables do not matter, and designs share their numbers. Each chunk is a Latin hypercube of its own.
    """

    seed: int
    chunk: int
    size: int = CHUNK
    latin_hypercube: bool = False

    def __call__(self, name: str) -> Array:
        """Return `size` standard normal values for `name`."""
        key = hashlib.sha256(f"{self.seed}/{self.chunk}/{name}".encode()).digest()
        generator = np.random.Generator(np.random.PCG64(np.frombuffer(key, "<u4", count=4)))
        if not self.latin_hypercube:
            return generator.standard_normal(self.size)
        inside = generator.uniform(1e-9, 1 - 1e-9, self.size)
        return ndtri((generator.permutation(self.size) + inside) / self.size)


def streams(seed: int, samples: int, latin_hypercube: bool = False) -> list[Stream]:
    """Split `samples` into chunks."""
    starts = enumerate(range(0, samples, CHUNK))
    return [Stream(seed, chunk, min(CHUNK, samples - start), latin_hypercube) for chunk, start in starts]
