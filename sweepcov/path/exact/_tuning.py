"""Every constant that steers the path solver. None of them bears on a proof.

Prices, margins and temperatures are in *units*: the mean price of a sensor on the shortest path.
Work is counted by the kernels, a nanosecond or a few at a time. Unlike time it is the same in every
run, so the plan is too, on any number of threads.
"""

# Scans.
COARSE_NODES_A_PATROL = 12  # The least, where a scan skips POIs.
STRIDE_RATIO = 4  # From each coarse scan or pass to the next.

# The first prices: in proportion to speed, at a level found by a line search.
USED_UP = (
    0.9  # Share of the fleet, from which the first plan's marginal costs give the first level.
)
POOL_MARGIN, POOL_RANGE = 0.12, 2.0  # A scan with this margin serves for levels within this factor.
LEAST_LEVEL = 0.05  # Otherwise this share of a patrol's cost does, since sensors may be free.
MOST_POOLS = 12
LEVEL_PRECISION = 0.1
POOL_RADIUS, POOL_PRECISION = 0.2, 0.02  # Of the search for each type's own price, on the pool.

# The boxstep method, which maximises the Lagrangian dual for few types.
MOST_TYPES_FOR_CUTTING_PLANES = 64
FIRST_RADIUS = 0.02  # Of the box round the prices.
FAR_OFF_GROWTH = 5  # On that, where the pool has shown the first prices to be far off.
COARSE_RADIUS = 0.15  # The same, when one coarser scan has given the prices,
SAMPLED_RADIUS = 0.008  # or a sample;
LEAST_RADIUS = 0.003  # and the least, when two coarser scans have.
MARGIN_A_RADIUS = 3  # A scan keeps the arcs that a step within the box could make best.
LEAST_MARGIN, WIDEST_MARGIN = 0.02, 0.5
RADIUS_GROWTH = 4
AT_THE_BOX = 0.7  # A step of this share of the radius has been held back by it.
DUAL_SHARE = 0.2  # Of the tolerance, that the dual may be left short by,
DUAL_PRECISION = 1e-3  # or this, if that is more.
NEAR_SHARE = 0.85  # Of the tolerance. With less than this to gain, a plan is sought before a scan.
ROUGH_SHARE = 0.1  # Of its gain so far, that a step may fall short by.
MOST_STEPS = 200

# Smoothing, which maximises it for many types.
TEMPERATURES = tuple(0.01 / 3**step for step in range(7))
SMOOTH_MARGIN, SMOOTH_RADIUS = 16, 8  # In temperatures.
SMOOTH_SCANS, SMOOTH_STEPS = 8, 30  # At each temperature; evaluations between two scans.
LEVELLED_FLEET = 1000  # From this many scarce sensors, their total is also met by a line search.
SMOOTH_GRADIENT = 1e-2  # Sensors of a type, within which its count is met.
SAMPLED_PATHS = 32
SMOOTHING_WORK = 1_000_000  # The interpreter's share of one search for prices.

# Diving, which finds plans for many types.
DIVE_MARGIN, DIVE_TEMPERATURE = 0.05, 0.0007
DIVE_SPREAD = 3  # Each dive draws its temperature from within this factor.
DIVE_SHARE = 0.2  # Of the undecided cuts, that are fixed at each step.
DECIDED = 0.9  # The chance, from which a cut is as good as made.
FREED_SHARES = 0.15, 0.6  # Of the path, on which a later dive may leave the best plan's cuts.
FRUITLESS_DIVES = 0.4  # In a row, for each patrol, after which the tree starts,
TREE_TO_DIVES = 2  # and gets this much work for each unit that dives get.

# A sample that stands in for a very long path while the prices are first sought.
SAMPLE_BLOCKS, SAMPLE_BLOCK = 32, 512  # Evenly spread blocks of so many POIs,
SMALLEST_SAMPLE = 0.05  # or more, to make up this share of all;
SAMPLE_BLOCK_WITH_MANY_TYPES = 128  # but only this many where a scan is dear.
LARGEST_SAMPLE = 0.25  # There is no sample if it would be over this share,
LEAST_SAMPLED_FLEET = 100  # or have fewer sensors than this.
SAMPLE_TOLERANCE, SAMPLE_STEPS, SAMPLE_TEMPERATURES = 1e-4, 4, 2

# The beam search.
FIRST_WIDTH, WIDTH_GROWTH = 2, 4  # Labels in a layer.
NARROW_ROUNDS = 2  # Beams that a node gets before anything dearer is tried.
MOST_LABELS = 30_000_000  # Over all layers; each leaves 8 bytes of trail.
LARGEST_TABLE = 16_000_000  # Entries in any one table of the search.
GUIDE_WEIGHTS = (0.5, 0.05, 2.0, 0.2)  # By turns, as no one value suits every problem.
PRICE_DIRECTIONS = 4  # Along which other prices give each label further bounds.
MANY_TYPES = 16  # From here, plans come mostly from assignment, and proofs from branching on cuts.
POLISHED_PATHS, POLISHED_PATHS_IN_A_BRANCH = 8, 1  # Of the relaxation's, after a beam.

# Branch and bound.
FRACTION = 1e-3  # Nearer than this to a whole number, a count or a flow is whole.
NODE_SHARE = 0.05  # Of the tolerance, that a node's dual may be left short by.
NODE_RADIUS = 0.01
NODE_WORK = 300_000  # The interpreter's share of opening a node.
LOW_PRICE = 0.1  # A node with a price under this gives the beam no lead.
LEAST_OVERRUN = 1e-6  # Of the highest price; a cheaper overrun of a limit is not worth layers.
LAYERED_ARCS_A_LABEL, MOST_LAYERED_ARCS = 32, 4_000_000
MOST_LAYERED_PATROLS = 300  # In a plan, up to which their number is branched on.
CUT_SHARE, CUT_SHARE_WITH_MANY_TYPES = 0.25, 4.0  # Work in branching on cuts, to that in beams.
FEW_USAGES = 3e7  # Up to this many, a beam at the root can be exhaustive, and gets half the work.
MOST_TYPES_FOR_SIMPLEX = 1500  # Past this, nodes are bounded by smoothing, and split only on cuts.
SCANS_A_TREE = 30  # A tree that has taken the work of this many scans gives way to a wider graph.
MARGIN_GROWTH, SECOND_MARGIN = 3, 1 / 3  # From one tree's graph to the next.
FEWER_TYPES = 0.8  # The search starts again once reduced costs leave only this share of the types.
EXACT_POIS, EXACT_TYPES = 200, 10  # Up to these, pruning by the tolerance would save nothing.

# The dynamic program over the sensors used.
MOST_STATES = 20_000_000  # Of a node and a usage, in one pass; each takes 16 bytes.
PROGRAM_NODES_A_PATROL = 10  # The least, in its first pass.
QUICK_PASS = 1_000_000  # A pass goes first if it takes this much work,
SCANS_A_PASS = 25  # or that of this many scans.
START_SHARE = 0.02  # Of a pass's work, that the relaxation does before the pass starts,
WAIT_SHARE = 2.0  # and before it waits for the pass to end;
WAIT_SHARE_UNLESS_CONVEX = 0.6  # less where it is likely to leave a gap.

# Polishing a plan.
CUT_REACH, CUT_ROUNDS = 2, 6  # Steps that a cut may move at once, and rounds at each step's size.
STEPS_A_PATROL = 16  # At first.
MOST_ASSIGNED = 2500  # Sensors, in an assignment problem.
BALANCE_PRECISION = 2e-3  # Of the largest wait over period.
BALANCE_SWEEPS = 4

# The greedy method's plan, which the result is never dearer than.
GREEDY_TURN = 10_000_000  # The least work, after which it is made even if the search is not over.
GREEDY_GRACE = 0.02  # Seconds past the time limit, in which it may be finished.
MOST_GREEDY_SETS, MOST_GREEDY_WORK = 2.5e7, 4e9
WORTH_A_THREAD = 20_000_000  # Work.

# The quasi-Newton ascent.
LBFGS_MEMORY = 8  # Steps.
SUFFICIENT_DECREASE = 1e-4  # Armijo's share of the decrease that the slope promises.

# Scans in two halves.
HALVED_PATH = 20_000  # POIs, from which a scan is halved.
HALVES_OVERLAP = 40  # The first half goes on past the seam for one part in so many of the path.
HALVES_DRIFT = 1e-3  # The share of its margin that a scan may lose at the seam.
