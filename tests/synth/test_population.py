from psynth.synth import tuning
from psynth.synth.population import Member, Population


def test_a_member_loses_its_turn_by_tries_in_vain_and_regains_it_by_shrinking():
    population = Population({1: Member("small", 100), 2: Member("large", 110)})
    picked = [population.check_out(population.most_promising()).design for _ in range(4)]
    assert picked == ["small", "small", "large", "small"]
    population.offer(2, "larger", 111)
    population.offer(2, "as large", 110)
    assert population.members[2] == Member("as large", 110, 1)
    population.offer(2, "smaller", 109)
    assert population.members[2].tries == 0 and population.most_promising(busy=[2]) == 1


def test_the_smallest_member_is_never_dropped():
    population = Population({0: Member("smallest", 100, tries=10**6)})
    for number in range(1, 3 * tuning.POPULATION):
        population.offer(number, "other", 100 + number)
    assert len(population) == tuning.POPULATION and population.smallest.design == "smallest"


def test_the_changes_of_two_tasks_are_both_kept():
    shared = Population({1: Member("a", 100), 2: Member("b", 120)})
    before, first, second = shared.copy(), shared.copy(), shared.copy()
    first.offer(1, "a, smaller", 90)
    second.check_out(1), second.check_out(2), second.offer(3, "c", 130)
    for after in (first, second):
        shared.absorb(before, after)
    assert shared.members == {1: Member("a, smaller", 90), 2: Member("b", 120, 1), 3: Member("c", 130)}
