"""Random streams. Each derives from the config's seed and a name, so results depend on neither cores nor job order."""

import hashlib

import numpy as np


def stream(seed: int, *name: str | int) -> np.random.Generator:
    digest = hashlib.sha256(repr((seed, *name)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16], "big"))
