"""Every constant that steers the path solver. None of them bears on a proof.

Prices, margins and temperatures are in *units*: the mean price of a sensor on the shortest path.
Work is counted by the kernels, a nanosecond or a few at a time. Unlike time it is the same in every
run, so the plan is too, on any number of threads.
"""

# Scans.
COARSE_NODES_A_PATROL = 12  # The fewest nodes for each patrol, in a scan that skips POIs.
STRIDE_RATIO = 4  # The stride is divided by this from one coarse scan or pass to the next.

# The first prices: in proportion to speed, at a level found by a line search.
#: If the first plan uses this share of the fleet, its marginal costs give the first level.
USED_UP = 0.9
POOL_MARGIN, POOL_RANGE = 0.12, 2.0  # A scan with this margin serves for levels within this factor.
#: The first level where there is no marginal cost, as a share of a patrol's cost.
LEAST_LEVEL = 0.05
MOST_POOLS = 12  # The most scans that the line search for the level makes.
LEVEL_PRECISION = 0.1  # The line search ends once it has the level within this share.
#: The radius and the precision of the search for each type's own price, on the arcs of the last
#: scan.
POOL_RADIUS, POOL_PRECISION = 0.2, 0.02

# The boxstep method, which maximises the Lagrangian dual for few types.
MOST_TYPES_FOR_CUTTING_PLANES = 64
FIRST_RADIUS = 0.02  # The first radius of the box round the prices.
FAR_OFF_GROWTH = 5  # The factor on that radius where the first prices have proved far off.
COARSE_RADIUS = 0.15  # The first radius when one coarser scan has given the prices.
SAMPLED_RADIUS = 0.008  # The first radius when a sample has given the prices.
LEAST_RADIUS = 0.003  # The least first radius when two coarser scans have given the prices.
MARGIN_A_RADIUS = 3  # A scan keeps the arcs that a step within the box could make best.
LEAST_MARGIN, WIDEST_MARGIN = 0.02, 0.5
RADIUS_GROWTH = 4  # The factor by which the box grows.
AT_THE_BOX = 0.7  # A step of this share of the radius has been held back by it.
DUAL_SHARE = 0.2  # The share of the tolerance by which the dual may be left short.
DUAL_PRECISION = 1e-3  # The dual may be left short by this much, whatever the tolerance.
#: With less than this share of the tolerance to gain, a plan is sought before a scan.
NEAR_SHARE = 0.85
ROUGH_SHARE = 0.1  # The share of its gain so far by which a step may fall short.
MOST_STEPS = 200  # The most steps of the boxstep method.

# Smoothing, which maximises it for many types.
TEMPERATURES = tuple(0.01 / 3**step for step in range(7))
SMOOTH_MARGIN, SMOOTH_RADIUS = 16, 8  # In temperatures.
SMOOTH_SCANS, SMOOTH_STEPS = 8, 30  # At each temperature; evaluations between two scans.
LEVELLED_FLEET = 1000  # From this many scarce sensors, their total is also met by a line search.
SMOOTH_GRADIENT = 1e-2  # Sensors of a type, within which its count is met.
SAMPLED_PATHS = 32  # How many paths are drawn from the smoothed relaxation.
SMOOTHING_WORK = 1_000_000  # The interpreter's share of one search for prices.

# Diving, which finds plans for many types.
DIVE_MARGIN, DIVE_TEMPERATURE = 0.05, 0.0007
DIVE_SPREAD = 3  # Each dive draws its temperature from within this factor.
DIVE_SHARE = 0.2  # The share of the undecided cuts that are fixed at each step of a dive.
DECIDED = 0.9  # The chance, from which a cut is as good as made.
#: The least and most of the path on which a later dive may leave the best plan's cuts.
FREED_SHARES = 0.15, 0.6
#: After so many fruitless dives in a row for each patrol, branch and bound starts.
FRUITLESS_DIVES = 0.4
TREE_TO_DIVES = 2  # The work that branch and bound then gets, for each unit that dives get.

# A sample that stands in for a very long path while the prices are first sought.
#: The sample's evenly spread blocks, and the least POIs in each.
SAMPLE_BLOCKS, SAMPLE_BLOCK = 32, 512
SMALLEST_SAMPLE = 0.05  # The sample has at least this share of the POIs.
SAMPLE_BLOCK_WITH_MANY_TYPES = 128  # The POIs in a block where many types make a scan dear.
LARGEST_SAMPLE = 0.25  # There is no sample if it would have over this share of the POIs.
LEAST_SAMPLED_FLEET = 100  # There is no sample if it would have fewer sensors than this.
SAMPLE_TOLERANCE, SAMPLE_STEPS, SAMPLE_TEMPERATURES = 1e-4, 4, 2

# The beam search.
#: The labels in a layer of the first beam, and the factor to the next beam.
FIRST_WIDTH, WIDTH_GROWTH = 2, 4
NARROW_ROUNDS = 2  # Beams that a node gets before anything dearer is tried.
MOST_LABELS = 30_000_000  # Over all layers; each leaves 8 bytes of trail.
LARGEST_TABLE = 16_000_000  # Entries in any one table of the search.
#: The weights of the beam's guide, taken by turns, as no one value suits every problem.
GUIDE_WEIGHTS = (0.5, 0.05, 2.0, 0.2)
#: The number of directions along which other prices give each label further bounds.
PRICE_DIRECTIONS = 4
MANY_TYPES = 16  # From here, plans come mostly from assignment, and proofs from branching on cuts.
#: How many of the relaxation's paths are polished after a beam: at the root, and in a branch.
POLISHED_PATHS, POLISHED_PATHS_IN_A_BRANCH = 8, 1

# Branch and bound.
FRACTION = 1e-3  # Nearer than this to a whole number, a count or a flow is whole.
NODE_SHARE = 0.05  # The share of the tolerance by which a node's dual may be left short.
NODE_RADIUS = 0.01  # The first radius of the box round a node's prices.
NODE_WORK = 300_000  # The interpreter's share of opening a node.
LOW_PRICE = 0.1  # A node with a price under this gives the beam no lead.
#: As a share of the highest price, the least overrun of a limit that is worth layers.
LEAST_OVERRUN = 1e-6
LAYERED_ARCS_A_LABEL, MOST_LAYERED_ARCS = 32, 4_000_000
MOST_LAYERED_PATROLS = 300  # The most patrols in a plan for which their number is branched on.
CUT_SHARE, CUT_SHARE_WITH_MANY_TYPES = 0.25, 4.0  # Work in branching on cuts, to that in beams.
FEW_USAGES = 3e7  # Up to this many, a beam at the root can be exhaustive, and gets half the work.
MOST_TYPES_FOR_SIMPLEX = 1500  # Past this, nodes are bounded by smoothing, and split only on cuts.
SCANS_A_TREE = 30  # A tree that has taken the work of this many scans gives way to a wider graph.
#: From one tree's graph to the next: the factor on the margin, and the least margin.
MARGIN_GROWTH, SECOND_MARGIN = 3, 1 / 3
FEWER_TYPES = 0.8  # The search starts again once reduced costs leave only this share of the types.
EXACT_POIS, EXACT_TYPES = 200, 10  # Up to these, pruning by the tolerance would save nothing.

# The dynamic program over the sensors used.
MOST_STATES = 20_000_000  # The most pairs of a node and a usage in one pass; each takes 16 bytes.
PROGRAM_NODES_A_PATROL = 10  # The fewest nodes for each patrol, in the first pass.
QUICK_PASS = 1_000_000  # A pass goes before the relaxation if it takes at most this much work.
SCANS_A_PASS = 25  # A pass also goes first if it takes at most the work of so many scans.
START_SHARE = 0.02  # The share of a pass's work that the relaxation does before the pass starts.
#: The share of a pass's work that the relaxation does before it waits for the pass to end.
WAIT_SHARE = 2.0
WAIT_SHARE_UNLESS_CONVEX = 0.6  # That share where the penalty is not convex, so a gap is likely.

# Polishing a plan.
CUT_REACH, CUT_ROUNDS = 2, 6  # Steps that a cut may move at once, and rounds at each step's size.
STEPS_A_PATROL = 16  # At first, a cut moves in steps of one part in so many of a mean patrol.
MOST_ASSIGNED = 2500  # The most sensors in an assignment problem.
BALANCE_PRECISION = 2e-3  # How near balancing comes to the least possible largest wait over period.
BALANCE_SWEEPS = 4

# The greedy method's plan, which the result is never dearer than.
GREEDY_TURN = 10_000_000  # The least work, after which it is made even if the search is not over.
GREEDY_GRACE = 0.02  # Seconds past the time limit, in which it may be finished.
#: The most coverage sets, and the most work, for which the greedy method's plan is made.
MOST_GREEDY_SETS, MOST_GREEDY_WORK = 2.5e7, 4e9
WORTH_A_THREAD = 20_000_000  # The work from which a job gets a thread of its own.

# The quasi-Newton ascent.
LBFGS_MEMORY = 8  # How many past steps L-BFGS keeps.
SUFFICIENT_DECREASE = 1e-4  # Armijo's share of the decrease that the slope promises.

# Scans in two halves.
HALVED_PATH = 20_000  # POIs, from which a scan is halved.
HALVES_OVERLAP = 40  # The first half goes on past the seam for one part in so many of the path.
HALVES_DRIFT = 1e-3  # The share of its margin that a scan may lose at the seam.
