"""Every tuned number of the search. Each comment gives the unit, and then the meaning.

*Seconds* are core-seconds. A *share* is a claim on the time, beside 1 for the boxes, or for a counter's annealing. A
*range* is drawn from afresh for each walk, since no one value suits every spec. No claim depends on any of these.
`python -m benchmarks ablation` runs the search without each method and each rule.
"""

# Boxes, by SAT
FIRST_SOLVER = "glucose42"  # solver: takes every box
SECOND_SOLVER = "kissat404"  # solver: joins it on a box that resists
MOST_BOXES_AT_ONCE = 24  # boxes: more would each hold a paused process for little gain
FILL_IDLE_SLOTS_AFTER = 1.0  # seconds: a box resists so long before idle slots take its cubes or the second solver
SECOND_SOLVER_AFTER = 60.0  # seconds: a box resists so long before the second solver gets equal turns
SPLIT_FOR_SAVING_AFTER = 120.0  # seconds: with --save, a box or cube is then split, so that a crash loses less
DEEPEST_CUBE = 24  # splits: of one box
FIRST_RUNGS = 3  # boxes: of the ladder, tried at once
ANOTHER_RUNG_AFTER = 4.0  # seconds: one more rung joins each time that the ladder's time doubles from this
RUNG_GROWTH = 1.2  # ratio: of the lines that one rung and the last add to the smallest box
GATE_WIDENING = 1.5  # columns: for each row that a gate's rung adds, since every port and turn takes a column
OTHER_HEIGHT_WEIGHT = 0.35  # ratio: of a box's time to that of one a row nearer the best design's height
FURTHEST_HEIGHT = 3  # rows: boxes further than this from that height all get the same
RUNGS_IN_A_PROOF_AFTER = 1.0  # seconds: `prove` then tries smaller boxes too, which yield a design sooner
RUNG_WEIGHT_IN_A_PROOF = 0.1  # ratio: of such a box's time to that of the whole region's
ROWS_TO_NARROW = 8  # rows: with so many and no slider, a solver that finds a design goes on to narrower boxes
CONFLICTS_TO_GO_ON = 10_000  # conflicts: and half those so far, for each step of a solver that goes on below a design

# Boxes, by the dense solver
DENSE_AFTER = 3.0  # seconds: that a method leaves to SAT; loading the kernel holds up all tasks for one
COMPILE_DENSE_AFTER = 8.0  # seconds: for which a search goes without it, if it is not in the cache
SAT_BESIDE_DENSE = 0.08  # ratio: of a box's time by SAT to its time by the dense solver

# The lower bound
BOUND_STRIDE = 1.15  # ratio: of the area of one staircase to that of the last
BOUND_SHARE = 0.15  # share: once the search is stuck, with the bound near
FAR_BOXES_SHARE = 0.1  # share: for the topmost staircase, while the bound is far and takes its place
BOUND_ENDGAME = 0.05  # of the time limit: at its end, in which the bound has a share of 1

# The formula with no box
FEW_SLIDES = 60  # slides: up to so many, box after box is the faster way, until one box resists
STUCK_AFTER = 2.0  # seconds: for which one box must resist
LEAD_LASTS = 16.0  # seconds: where the descent leads, the search is stuck only after so many
SLIDES_TO_LEAD = 64  # slides: from so many on, with no slider, it settles a staircase sooner than the boxes do
MOST_SLIDES_AT_ONCE = 300  # slides: past so many there is no descent, and a verdict starts with a few rows
FIRST_ROWS = 4  # rows: those few
VERDICT_AFTER = 5.0  # seconds: with no design by then, a small spec gets a verdict too
VERDICT_SHARE = 4.0  # share: with no bound on the box
BOUNDED_VERDICT_SHARE = 0.5  # share: with one, or where the least area wins, since then a design matters more
SECOND_SEED_AFTER = 3.0  # seconds: a verdict's time varies widely with the seed, so a second then joins
SECOND_SEED_PATIENCE = 0.7  # exponent: the second is changed ever less often, as this power of its time
SECOND_SEED_WEIGHT = 0.7  # ratio: of the second seed's time to the first's
LOWEST_STRIP = 4  # rows: lower strips are no quicker to settle
CLIMBED_STRIPS = (5, 6, 7, 8)  # rows: the strips that are tried for a first design, which is rarely much higher
CLIMBING_FOR = 8.0  # seconds: the most that they get before the other methods join
CLIMBING_SHARE = 30.0  # share: until then
DESCENT_SHARE = 8.0  # share: where it leads, until the search is stuck

# Windows
MOST_WINDOW_SLIDES = 600  # slides: with more, a step takes too long
WINDOW_SHARE = 16.0  # share: just after a gain
WINDOWS_TIRE_AFTER = (3.0, 150.0)  # seconds: in vain, by which that is halved: if the bound is near, and if not
WINDOW_SLIDES_A_SECOND = 80  # slides: a task takes one second at this size, and grows with the power of 1.5
LONGEST_WINDOW_TASK = 4.0  # seconds: of one task
UNRESTRICTED_WEIGHT = 0.3  # ratio: of the whole formula's first share to that of the one with few paths
MERGED_WEIGHT = 2.0  # ratio: likewise for the one with merged rows, which is the quickest
FIRST_DESIGN_CONFLICTS = 8_000  # conflicts: the fewest for one attempt from nothing
FIRST_DESIGN_GROWTH = 1.3  # ratio: with each that fails
FIRST_DESIGN_HEIGHTS = (0, -1, -1, -2)  # rows: beyond the best design's, that a restricted attempt may be held to
IMPROVING_WEIGHT = 0.8  # ratio: of the time for old families to that for new ones from one formula
BEST_DESIGN_SCORE = 3.0  # ratio: of a formula's time, if each attempt gave a design as small as the best, to its first
FAMILY_FONDNESS = 8  # exponent: of a family's area, against the tasks that it has had in vain, in choosing one
WINDOW_CONFLICTS = 150  # conflicts: for one window
FIRST_HELD = 0.4  # of the integers: those outside a window at first
HELD_STEP = 0.04  # of the integers: more are held if the solver gives up, and fewer if it refutes
HELD_LIMITS = (0.05, 0.95)  # of the integers: the fewest and the most that are held
ORDERED_WINDOWS = 0.5  # of the windows: those outside which the integers keep their order too
LONG_STEP = 0.85  # ratio: of each side of the next box, while a design is roomy
WINDOW_HEIGHTS = (-2, -1, -1, 0, 0, 0, 1)  # rows: later on, the next box's height differs by one of these
WINDOW_PATIENCE = 12  # windows: in a row that bring nothing, before a jolt
JOLT_CONFLICTS = 3000  # conflicts: for one
JOLT_ROOM = 1.3  # ratio: of each side of its box to the design's
JOLT_HEAT = 0.05  # of the area: the mean by which a design may be larger after one, and yet be walked on from

# Annealing a gate. Heats and costs are in wrong bits of the table.
ANNEALING_AFTER = 12.0  # seconds: of the other methods, which settle most small gates by then
ANNEALING_PATIENCE = 24.0  # seconds: it is hopeful for so long after a gain, or as long as it took to get there
HOPEFUL_ANNEALING_SHARE = 2.0  # share: while it is
LATE_ANNEALING_SHARE = 0.3  # share: after that
GATE_EFFORT = (0.5, 10.0)  # seconds: of the first task, and of the longest
GATE_EFFORT_GROWTH = 1.2  # ratio: with each task that fails, while there is no design
GATE_WALKS_A_TASK = (1, 2, 4)  # walks: a task takes one of these numbers
FROM_BEST = 0.8  # of the tasks: those that start from the best design
FROM_BEST_ONCE_FOUND = 0.3  # of the tasks: likewise, once annealing has found a design from nothing
GATE_SLIDE_SECONDS = 9e-9  # seconds: charged for a slide. Work is counted and not timed, so that a seed fixes it
GATE_STEP_SECONDS = 2e-7  # seconds: charged for a candidate, besides its slides
GATE_WALK_SECONDS = 0.002  # seconds: charged for setting a walk up
GATE_FIND_HEAT = (0.18, 0.3)  # range of heats: at the end of a walk from nothing
GATE_SHORTEST_WALK = 1000  # candidates: however little time a walk has
GATE_SHORT_WALK = 60_000  # candidates: a longer walk starts hotter, since it has the time to cool
GATE_HOTTER = (0.15, 0.45)  # range of ratios: by which it does for each doubling
GATE_FIND_SQUEEZE = 0.001  # cost: of a cell of area, in such a walk
GATE_ROOM = (0.9, 1.3)  # range of rows: beyond the smallest box, for each piece and half cycle
GATE_ROOM_ASPECT = 1.2  # columns: for each such row
GATE_FIRST_DENSITY = 0.15  # of the cells: obstacles in a random layout
GATE_SHRINK_HEAT = (0.1, 0.25)  # range of heats: too cold to stay broken for long
GATE_SHRINK_SQUEEZE = (0.01, 0.04)  # range of costs: of a cell, so that a line is worth about the heat
GATE_SHRINK_STEPS = 30_000  # candidates: in one round of shrinking
GATE_SHRINK_PATIENCE = 10  # rounds: in a row that bring nothing
GATE_STRAY_COSTS = (0.5, 2.0)  # costs: of a slider that ends astray in a row, and of one that strays with no input
GATE_CHANGES = (2, 4, 18, 8)  # of 100 changes: two pieces swap, one moves, a line moves, two cells flip; else one does
GATE_IDLE_DENSITY = 13  # of 100 tries: those in which a cell that no piece feels becomes an obstacle

# A counter's search
HEAD_START = 1.0  # seconds: that annealing has without SAT after each gain, and at first without the census
EXACT_SOON = 1.5  # seconds: of annealing in vain, by which the census's or SAT's share is 1, if it may close the gap
EXACT_LATE = 300.0  # seconds: likewise, if not
EXACT_SHARES = (0.06, 20.0)  # shares: their least and most
NEAR_BOUND = 0.75  # of the best area: with the bound this near, an exact method may well close the gap
WITHIN_REACH = 1500  # cells times the root of the formula's pairs: likewise, below this
SECOND_THOUGHTS = 8.0  # seconds: other pieces may beat a minimum, so --auto anneals on until so many bring nothing
DEFAULT_PARTICLES_SHARE = 0.3  # share: for the default numbers of particles, while only more have given a design
SLIDERS_TO_RULE_OUT = range(3)  # sliders: what --auto claims of a box in which it finds nothing
WORTH_COMPILING = 15_000  # cells: the least area that the compiler may beat
COUNTER_COMPILING = 0.6  # of the time limit: for the compiler, on one core
SAY_COMPILING_AFTER = 3.0  # seconds: loading a kernel from the cache takes less

# The census
CENSUS_EFFORT = 0.6  # seconds: of one task, and so about the most that a crash loses of each core's work
MOST_CENSUS_PARTS = 1 << 14  # tasks: for one box, each with a line in a saved search
CENSUS_MOVE_SECONDS = 7e-11  # seconds: for each picture of a box and each move of the clock, with every rule
CENSUS_GRID_SECONDS = 1e-7  # seconds: for each grid, likewise
ROOMS_SAVE = 4.0  # ratio: of the time without the rules on rooms and sides to that with them
FIRST_CENSUS_STEP = 0.3  # seconds: once it begins, areas that take less come first; with any pieces, up to 40
CENSUS_WAITS = 6.0  # seconds: the most for which it waits until annealing's first gains are over
CHEAP_CENSUS_STEP = 0.1  # of the time limit: an area that takes less is worth settling for the bound alone
CENSUS_SHARES = (0.01, 0.15)  # shares: for a dearer area, and for such a one
CENSUS_IN_A_PROOF_AFTER = 4.0  # seconds: for which `prove` leaves a counter to SAT
CENSUS_IN_REACH = 0.8  # of the time that is left: if it needs less to end the search, it is in reach

# Annealing a counter. Heats and costs are in wrong bits of the readout.
COUNTER_EFFORT = (0.1, 0.4)  # seconds: of a target's first task, and of its longest
FINDING = 0.6  # of the walks: those that look for new designs, and do not shrink old ones
POOL_SIZE = 12  # designs: kept for each target
POOL_FONDNESS = 4  # exponent: of a design's area, against the walks that it has had, in keeping it
GROW_FONDNESS = 2  # exponent: likewise, in choosing one to grow from
SHRINK_FONDNESS = 10  # exponent: likewise, in choosing one to shrink
PICKING_NOISE = (1.0, 1.5)  # range of ratios: by which those choices are blurred
MOST_GROUPS = 6  # parts: the first so many are also annealed together
MOST_COUNTS_TO_FIND_JOINTLY = 16  # counts: past this, a code of several cells is only found in parts
WHOLE_WEIGHT = 4.0  # ratio: of the whole's time for each cell of its area, to a part's
SPARE_WEIGHT = 0.3  # ratio: likewise for a group that the best design does not use
WEIGHED_AREAS = (200, 400)  # cells: what a target with no design counts as, and the most that any does
EASY_PERIOD = 60  # counts: up to this, a counter with no code is found from nothing in about a second
EASY_CODED_PERIOD = 5  # counts: likewise with a code
BOLD_PERIODS = (8, 180)  # counts: up to these, with a code and without, some walks still start from nothing
HALVED_PERIOD = 16  # counts: from this on, a code of one cell is also grown from every second count of it
FEW_CELLS = 4  # readout cells: up to so many, a code is also grown from itself with one left out
LARGEST_FACTOR = 7  # ratio: the largest prime by which a period is grown in one step
FAVOURED_RUNG = 6  # ratio: of the walks that take the likeliest way to begin, to those that take another
COUNTER_SLIDE_SECONDS = 5e-9  # seconds: charged for a slide
COUNTER_WALK_SECONDS = 5e-4  # seconds: charged for setting a walk up
WALK_SLIDES = (2e6, 2e7)  # range of slides: in one walk
LONG_PERIODS = (12, 80)  # counts: past these, with a code and without, walks grow longer
LONGER_WALKS = 0.8  # exponent: of the period, by which they do
GROWTH_PATIENCE = 6  # walks: from an easier design, before every second one goes to finding it a rival
LINES_TO_GROW = (6, 10)  # lines: the most that are put into it, with a code and without
LINES_TO_REARRANGE = (0, 0, 1, 1, 2)  # lines: a walk that shrinks puts in one of these numbers
CUTTING = 0.4  # of the walks that shrink: those that first cut a line out
MOST_ADDED_PIECES = 24  # pieces: in one walk
BASE_SIDE = 6  # cells: the typical side of an empty layout, before the roots of its pieces and its period are added
LONE_LINES = 0.5  # lines: that a lone piece needs for each count; a crowd needs fewer, by its square
DENSE_CROWD = 8  # pieces: more than so many halve the lines that the counts need
LARGEST_CROWD = 12  # pieces: more than so many are not counted
FIRST_SIDES = (0.8, 1.3)  # range of ratios: of an empty layout's side to the typical one
COUNTER_HEAT = (0.13, 0.42)  # range of heats: of a walk
SHRINK_SQUEEZE = (0.003, 0.04)  # range of costs: of a cell of area, in shrinking
CODED_SQUEEZE = (0.001, 0.02)  # range of costs: likewise in finding, with a code
UNCODED_SQUEEZE = (0.001, 0.006)  # range of costs: likewise with none
SOFTNESS = (0.0, 0.8)  # range of ratios: how much less a line costs that only one slide needs
PIECE_COST = (0.02, 0.15)  # range of costs: of a piece
PIECE_CHANGES = (0.05, 0.35)  # range of the changes: those to a piece
LINE_CHANGES = (0.1, 0.3)  # range of the changes: those that move a line
FEWER_LINE_CHANGES = 0.7  # exponent: of the period past the easy one, by which those fall
PAIR_CHANGES = 0.12  # of the changes: those that flip two neighbouring cells
IDLE_DENSITY = (0.08, 0.3)  # range of the cells: obstacles, among those that no piece feels
SHORT_CYCLE_COST = (1.0, 3.0)  # range of costs: of each count that a cycle lacks
PERIOD_COSTS = (2.0, 0.15, 1 / 3)  # costs: with no code, of a period's log ratio, its log distance, and any miss at all
DIVISOR_PERIOD = 200  # counts: from this on, a cycle that does not divide the period pays in full for that

# Annealing a crowd. Heats and costs are in wrong bits of the readout.
CROWDS_AFTER = 1.5  # seconds: of growing and shrinking, which gain fast at first; loading crowds would hold them up
CROWD_WEIGHT = 6.0  # ratio: of a target's time among crowds to its time in growing and shrinking
MOST_CROWDED_COUNTS = (32, 300)  # counts: with a code, whose cost grows with their square, and without
LEAST_CROWDED_AREA = 45  # cells: a census settles smaller boxes in a moment
CROWD_SHAPE = (1.45, 0.25)  # ratio: of the best boxes' width to their height; and the spread of its logarithm
CROWD_ROOM = 12  # exponent: of a box's area, in its weight
SEEDED_CROWDS = 0.35  # of the tasks: those that start from known designs
SEED_LINES = 2  # lines: the most by which such a design's box may differ
CROWD_HEAT = (0.3, 0.42)  # range of heats: of the walks in one box
FREE_CELL_COST = (0.15, 0.28)  # range of costs: of a free cell; with none, rooms stay too open to count
CROWD_FLOODING = 0.002  # cost: that a walk is charged for each change that it turns down, until it takes one
SETTLING_COUNTS = 4  # counts: that a changed candidate runs before it is judged
SETTLING_PART = 0.2  # of the period: if that is more
LONGEST_CROWDED_CYCLE = 1.25  # of the period: with no code, a candidate is run for so long
CROWD_PERIOD_COSTS = (2.0, 0.2)  # costs: with no code, of a period's log ratio, and of any miss at all
CROWD_PIECE_CHANGES = 0.35  # of the changes: those to a piece
FURTHER_CHANGES = 0.3  # of the changes: those that another follows at once
CROWD_STEP_SECONDS = 2e-9  # seconds: charged for a move, for each column and twice for each row
CROWD_BIT_SECONDS = 4e-9  # seconds: charged for holding one bit of the readout against every cell

# A gadget's search. Costs, rewards and heats have one unit; a reward is a cost until it is earned.
GADGET_SAT_FIRST = 2.0  # seconds: for which a gadget with no residents is left to SAT, which settles most by then
LONGEST_RESIDENT = 2  # cells: by which the longest bar that the search tries is longer than the robot
GADGET_SAT_SHARE = 0.015  # of the time: for SAT on each choice, where its bound is far below the best design
GADGET_FAR_BOXES = 0.015  # share: within that, of the boxes just below the design, against 1 for the bound
GADGET_WORK_A_SECOND = 7e6  # pictures: moved in a nominal second. Work is counted and not timed, so a seed fixes it
GADGET_EFFORT = 1.0  # seconds: of one task
GADGET_FINDING_WALK = 0.3  # seconds: of a walk from nothing, for each transition that the symmetries leave to be made
GADGET_ADAPTING_WALK = 0.15  # seconds: likewise of a walk from a gadget that was made for another resident
GADGET_SHRINKING_WALK = 0.25  # seconds: of a walk from a gadget
GADGET_SIDE = (2.6, 0.9, 0.6)  # robot's sides plus one: in a first box's side; more for each port, and each extra state
GADGET_FIRST_SIDES = (0.9, 1.2)  # range of ratios: of such a box's side to that
GADGET_LATER_SIDES = (1.15, 1.5)  # range of ratios: likewise to the best design's side, where that gives less
GADGET_ASPECT = 0.15  # logarithm: the spread of a box's width over its height, where it need not be square
GADGET_FINDING = 0.65  # of the tasks: those that start a new family, once there is one
GADGET_ADAPTING = 0.3  # of the other tasks: those that give a family a resident one cell longer or shorter
GADGET_FAMILIES = 24  # families: that are kept
GADGET_FONDNESS = 8  # exponent: of an area, against the tasks in vain, in choosing a family or a group of symmetries
SYMMETRY_FONDNESS = 4.0  # exponent: of a group's size, in its first weight
SYMMETRY_PATIENCE = 3.0  # tasks: in vain, by which that weight is halved
GADGET_WRONG_COSTS = (0.25, 0.2, 0.25)  # costs: of a wrong exit, a wrong state, and a mishap such as a lost resident
GADGET_MISSING_COSTS = (0.44, 0.02)  # costs: of a transition that some picture lacks, and of each repeat of a fault
GADGET_REWARDS = (0.4, 0.2, 0.32, 1.1, 1.8)  # rewards: roaming, diverting, switching, new places after that, the exit
GADGET_HALF_REWARDS = (25, 3)  # pictures, and new places: that earn half of the first and the fourth
GADGET_CHANGES = (0.045, 0.06, 0.17, 0.15)  # of the changes: a door, a home, a line moved, a line more or less
GADGET_SHIFTS = 0.25  # of the changes to cells: those that flip a neighbour the other way
GADGET_HEAT = (0.04, 0.08)  # range of heats: of a walk
GADGET_DENSITIES = ((0.12, 0.17), (0.1, 0.9))  # ranges of idle cells: obstacles, in finding and in shrinking
GADGET_SQUEEZE = (1.5, 15.0)  # range of costs: of the area's logarithm
GADGET_PATIENCE = (300, 20_000)  # range of candidates: for which a walk that shrinks may stay broken

# Choices, sweeps and explanations
MOST_CHOSEN_SLIDERS = 2  # sliders: that --auto tries, and one more for each state bit past the first
MOST_CHOSEN_CYCLES = 4  # cycles: that --auto tries
RESISTS_AFTER = 8.0  # seconds: once each open choice has had so many, in proportion to its share, another begins
NEXT_CHOICE_SHARE = 0.45  # ratio: of a choice's share to that of the one before it
LEAST_CHOICE_SHARE = 0.09  # share: of any choice that has begun
BEST_CHOICE_SHARE = 0.35  # share: for the best design, while cheaper choices are open
COMPILE_AFTER = 2.0  # seconds: with no design by then, the compiler starts
COMPILE_BESIDE_A_DESIGN_AFTER = 16.0  # seconds: and with one; most searches that end `optimal` have done so by then
ALTERNATIVE_SHARE = 0.15  # share: for one more cycle than the best choice has, where the fewest cycles win
QUICK_RIVALS_BELOW = 100  # cells: other choices try only the boxes below so small a best
AREA_FONDNESS = 3  # exponent: of the best area against a formula's design, or a choice's where the least area wins
CHOICES_TIRE_AFTER = 15.0  # seconds: of windows in vain, by which that share is halved
UNDECIDED_SHARE = 2.0  # share: likewise, at first, for a choice that has no design
UNDECIDED_TURN = 3.0  # seconds: that it has before another begins, and by which that share is a quarter
SURPLUS_SHARE = 0.1  # ratio: of that share, for each cycle or slider beyond those of a choice that has a design
GATE_COMPILING = (0, 0.04, 0.45)  # of the time limit: for each of the compiler's designs, on one core
COMPILED_NEAR = 2.0  # ratio: of the compiler's area to a searched design's, past which it does not try for its last
HARD_CASE = 2.0  # seconds: a case of a sweep that takes longer lets another begin
MOST_CASES_AT_ONCE = 128  # cases: each holds a paused process
CHANGES_AT_ONCE = 3  # changes: to an impossible spec, tried at a time
TO_DROP_ROWS = 15.0  # seconds on the clock: to find fewer rows that conflict
TO_FIND_A_REMEDY = 40.0  # seconds on the clock: to find the least change that mends the spec
TO_EXPLAIN = 0.25  # of the verdict's time: for each of those two, if that is more
BOX_PROOF_HEAD_START = 3.0  # seconds: a box's own proof is the plainer, so it has so many before a strip's joins

# Factories
QUICK_TILES = 16  # tiles: up to so many, a first design is made at once, whatever the time limit
QUICK_TRIES = 40  # lines: tried for it
TO_FIND_AN_ORDER = 1.0  # seconds on the clock: the least for an order of the tiles, whatever the time limit
FAMILIES = 3  # designs: whose variants are tried
NEW_LINES = 0.35  # of the tasks: those that start a new family
NEW_IS_KEPT_WITHIN = 1.3  # ratio: of a new family's area to the best
FACTORY_EFFORT = 0.7  # seconds: of one task
FACTORY_PATIENCE = 24  # tasks: in a row that bring nothing, or half of all, after which the search ends
FACTORY_PHASES = (0.88, 0.95)  # of the time limit: when the search ends, and when trimming does
