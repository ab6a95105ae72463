import numpy as np
import pytest

from fsep_solvers.engines.constructions.codes import length_of, shortest_code


@pytest.mark.parametrize(
    ("count", "distance", "length"),
    [(2, 3, 3), (16, 3, 7), (385, 3, 13), (97, 5, 14), (256, 5, 15), (257, 5, 17), (2048, 7, 22), (2, 21, 21)],
)
def test_hamming_nordstrom_robinson_and_golay(count, distance, length):
    words = shortest_code(count, distance)
    gaps = np.bitwise_count(words[:, None] ^ words)[np.triu_indices(len(words), 1)]
    assert len(words) >= count and words[0] == 0 and gaps.min() >= distance
    assert length_of(words) == length == int(words.max()).bit_length()


def test_a_code_with_too_many_checks_is_not_tried():
    assert shortest_code(5000, 41) is None
