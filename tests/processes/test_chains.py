import pickle

import numpy as np
import pytest
from scipy import linalg, stats

from processes.package import emitted, process
from stubs import LARGEST, SMALLEST, giving_words
from varigen.errors import SpecError
from varigen.verify import fit

TRANSITION = np.array([[0.5, 0.3, 0, 0.2], [0, 0.1, 0.9, 0], [0.25] * 4, [0.7, 0, 0.3, 0]])
GENERATOR = np.array([[-3, 2, 1], [0, -0.5, 0.5], [4, 1, -5]])
WEATHER = """
    kind: markov_chain
    parameters: {p: 0 <= p <= 1}
    transition:
      sunny: {sunny: 1 - p, rainy: p}
      rainy: {sunny: 0.5, rainy: 0.4, flood: 0.1}
      flood: {}
"""


def assert_transitions(before, after, chances):
    for state, row in enumerate(chances):
        counts = np.bincount(after[before == state], minlength=len(row))
        assert counts.sum() > 1000 and fit.misfit(counts, row) is None


@pytest.mark.parametrize(("steps", "size"), [(150_000, None), (5, 30_000), (1000, (10, 15))])
def test_transition_frequencies(steps, size):
    paths = process("markov_chain").sample(TRANSITION, 2, steps, size=size, rng=1, backend="numpy")
    assert paths.shape == (*np.empty(size or ()).shape, steps + 1) and paths.dtype == np.int64
    assert (paths[..., 0] == 2).all()
    assert_transitions(paths[..., :-1], paths[..., 1:], TRANSITION)


def test_numba_walks_the_same_paths():
    pytest.importorskip("numba")
    sample = process("markov_chain").sample
    for steps, size in ((70_000, None), (7, 500)):
        one, other = (
            sample(TRANSITION, 0, steps, size, rng=2, backend=b) for b in ("numpy", "numba")
        )
        assert np.array_equal(one, other)


@pytest.mark.parametrize("size", [1, 200])
@pytest.mark.parametrize(("word", "state"), [(SMALLEST, 1), (LARGEST, 10)])
def test_extreme_words_take_no_impossible_step(word, state, size):
    row = [0, *[0.1] * 10, 0]
    paths = process("markov_chain").sample([row] * 12, 0, 2, size, rng=giving_words([word] * 400))
    assert (paths[:, 1:] == state).all()


def test_the_start_may_be_a_law():
    firsts = process("markov_chain").sample(TRANSITION, [0.2, 0, 0.5, 0.3], 0, 20_000, rng=3)
    assert fit.misfit(np.bincount(firsts.ravel()), [0.2, 0, 0.5, 0.3]) is None


@pytest.mark.parametrize(
    "row", [[0.333] * 3, [0.1667, 0.1667, 0.6667], np.float32([0.1, 0.7, 0.2]), [0.1, 0.2, 0.7]]
)
def test_rows_that_miss_by_rounding_are_accepted(row):
    assert set(process("markov_chain").sample([row] * 3, 0, 300, rng=4)) == {0, 1, 2}


@pytest.mark.parametrize(
    ("transition", "start", "steps", "words"),
    [
        ([[1, 0], [0.5, 0.499]], 0, 1, "row 1 of transition sums to 0.999"),
        ([[0, 0], [0, 1]], 0, 1, "row 0 of transition sums to 0,"),
        ([[1, 0], [1.5, -0.5]], 0, 1, "row 1 of transition has -0.5"),
        ([[0.9, 0.5], [0.1, 0.5]], 0, 1, "transposing"),
        ([[1, 0], [np.nan, 1]], 0, 1, r"nan \(at index 1, 0\)"),
        ([[1, 0, 0], [0, 1, 0]], 0, 1, r"transition has shape \(2, 3\)"),
        (np.eye(2), 2, 1, "start = 2 must be one of the states: 0 to 1"),
        (np.eye(2), -1, 1, "start = -1"),
        (np.eye(2), 0.5, 1, "start = 0.5"),
        (np.eye(2), [1, 1], 1, "probabilities that sum to 1"),
        (np.eye(2), 0, -1, "steps = -1"),
        (np.eye(2), 0, 10**15, "GB of memory"),
    ],
)
def test_bad_chains_are_refused(transition, start, steps, words):
    with pytest.raises(ValueError, match=words):
        process("markov_chain").sample(transition, start, steps)


def test_stays_and_jumps_of_a_long_path():
    times, states = process("continuous_markov_chain").sample(GENERATOR, 1, 80_000, rng=5)
    assert times[0] == 0 and states[0] == 1 and 79_950 < times[-1] <= 80_000
    leaving = -GENERATOR.diagonal()
    assert_transitions(states[:-1], states[1:], GENERATOR / leaving[:, None] + np.eye(3))
    for state, rate in enumerate(leaving):
        assert stats.kstest(np.diff(times)[states[:-1] == state] * rate, "expon").pvalue > 1e-4


def test_the_state_at_the_horizon_follows_the_matrix_exponential():
    paths = process("continuous_markov_chain").sample(GENERATOR, 0, 0.8, size=20_000, rng=6)
    counts = np.bincount([states[-1] for _, states in paths])
    assert fit.misfit(counts, linalg.expm(0.8 * GENERATOR)[0]) is None


def test_an_absorbed_path_ends_however_far_the_horizon():
    sample = process("continuous_markov_chain").sample
    paths = sample([[-2, 2], [0, 0]], 0, 1e300, size=5000, rng=7)
    assert all(states.tolist() == [0, 1] for _, states in paths)
    assert stats.kstest([2 * times[1] for times, _ in paths], "expon").pvalue > 1e-4
    assert [part.tolist() for part in sample([[0]], 0, 5)] == [[0], [0]]


@pytest.mark.parametrize(
    ("generator", "horizon", "words"),
    [
        ([[-1, 1], [2, -1]], 1, "row 1 of generator sums to 1"),
        ([[-1e-9, 2e-9], [1, -1]], 1, "row 0 of generator sums to 1e-09"),
        ([[1, -1], [1, -1]], 1, "row 0 of generator has -1 in column 1"),
        (GENERATOR, -1, "horizon = -1"),
        (GENERATOR, 1e15, "horizon = 1e.15 needs"),
    ],
)
def test_bad_generators_are_refused(generator, horizon, words):
    with pytest.raises(ValueError, match=words):
        process("continuous_markov_chain").sample(generator, 0, horizon)


def test_a_chain_in_a_spec_has_labelled_states():
    weather = emitted(WEATHER)
    assert weather.STATES == ("sunny", "rainy", "flood")
    paths = weather.sample(0.3, "sunny", 6, size=5000, rng=8)
    indices = (paths == "rainy") + 2 * (paths == "flood")
    assert_transitions(indices[:, :-1], indices[:, 1:], [[0.7, 0.3, 0], [0.5, 0.4, 0.1], [0, 0, 1]])
    with pytest.raises(ValueError, match="start = 'foggy' .* 'sunny', 'rainy', 'flood'"):
        weather.sample(0.3, "foggy", 6)
    law = weather.freeze(0.3, "rainy", 20)
    assert np.array_equal(pickle.loads(pickle.dumps(law)).sample(rng=1), law.sample(rng=1))


def test_a_generator_in_a_spec_needs_no_diagonal():
    machine = emitted("kind: markov_chain\ngenerator: {on: {off: 2}, off: {on: 0.5}}")
    times, states = machine.sample("on", 20_000, rng=9)
    assert np.diff(times)[states[:-1] == "on"].sum() / times[-1] == pytest.approx(0.2, abs=0.015)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("transition:\n  a: {a: 1}\n  b: {a: 0.5, b: 0.4}", r":4: row 1 .*'b'.* sums to 0.9"),
        ("transition:\n  sunny: {suny: 1}", ":3: .*suny.* no state"),
        ("transition:\n  - [1, 0]\n  - [1]", ":4: row 1 .* has 1 entries"),
        ("transition: [[2, -1], [0, 1]]", "row 0 .* negative"),
        ("states: [a, b]\ntransition: {a: {b: 1}}", "no row for .b."),
        ("states: [a, a]\ntransition: [[1, 0], [0, 1]]", "repeated"),
        ("transition: P", "no matrix"),
        ("transition: []", "no row"),
        ("states: [a]", "one of `transition` and `generator`"),
        ("parameters: {steps: integer}\ntransition: [[1]]", "`steps` cannot name a parameter"),
    ],
)
def test_a_bad_chain_in_a_spec_is_refused(body, words):
    with pytest.raises(SpecError, match=words):
        emitted(f"kind: markov_chain\n{body}")
