"""Small seeded specs, on which formulas and solvers are held to each other."""

from helpers import random_gate_spec, spec_of

from psynth.model.geometry import Box


def varied_spec(rng):
    """Besides rails, state, waste, don't-cares and clocks: other sliders, pins and port orders."""
    spec = random_gate_spec(rng)
    keys = rng.choice(
        [
            {},
            {},
            {"slider_size": rng.choice(["1x2", "1x2", "2x2", "3x1"])},
            {"pins": {rng.choice(spec.input_ports + spec.output_ports): rng.randint(1, 4)}},
            {"output_order": rng.sample(spec.output_ports, len(spec.output_ports))},
        ]
    )
    return spec_of(**spec.document, **keys)


def counter_and_box(rng):
    keys = {"particles": rng.choice([1, 2, [1, 2], [0, 1]]), "sliders": rng.choice([0, 0, 1, [0, 1]])}
    keys |= {
        "readout": rng.choice(["none", "pulse", "binary", "one-hot"]),
        "clock": rng.choice(["dlur", "urdl", "dlr"]),
    }
    return spec_of(kind="counter", period=rng.choice([2, 2, 3]), **keys), Box(rng.randint(4, 6), rng.randint(4, 6))


def permutation_and_box(rng):
    labels = rng.choice(["abcd", "aabc", "abab"])
    shuffled, width = rng.sample(labels, 4), rng.choice([1, 2, 2, 4])
    target = [shuffled[i : i + width] for i in range(0, 4, width)]
    keys = {
        "source": [list(labels[:2]), list(labels[2:])],
        "target": target,
        "clock": rng.choice(["urdl", "ruld", "urd"]),
    }
    return spec_of(kind="permutation", **keys), Box(rng.randint(6, 9), rng.randint(6, 9))
