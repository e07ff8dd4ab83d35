import math

import numpy as np
from scipy.special import ndtr

from firerisk.uncertainty.sampling import Stream


def test_a_latin_hypercube_has_one_sample_in_each_stratum():
    stream = Stream(3, 0, 1000, latin_hypercube=True)
    assert sorted(np.floor(1000 * ndtr(stream("a")))) == list(range(1000))
    assert abs(np.corrcoef(stream("a"), stream("b"))[0, 1]) < 4 / math.sqrt(1000)
