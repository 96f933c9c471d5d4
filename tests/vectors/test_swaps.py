"""Tracing the swaps gives what carrying them out does."""

import itertools

import numpy as np
import pytest

from varigen.runtime.vectors.selection import swapped, traced


def by_hand(partners):
    places = {}
    for step, partner in enumerate(partners):
        places[step], places[partner] = places.get(partner, partner), places.get(step, step)
    return [places[step] for step in range(len(partners))]


@pytest.mark.parametrize(("population", "take"), [(1, 1), (6, 6), (7, 4)])
def test_every_sequence_of_partners(population, take):
    partners = np.array(list(itertools.product(*(range(i, population) for i in range(take)))))
    due = [by_hand(row) for row in partners.tolist()]
    assert len(set(map(tuple, due))) == len(due)
    assert swapped(population, partners).tolist() == due
    assert traced(population, partners.copy()).tolist() == due


def test_a_population_too_large_for_packed_keys():
    partners = [2**62, 3, 2**62, 2**62, 2**61]
    assert traced(2**63 - 1, np.array([partners])).tolist() == [by_hand(partners)]
