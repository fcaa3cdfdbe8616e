"""Every constant that steers the solver for tours. None of them bears on a proof.

Work is counted by the kernels, in units of a nanosecond or two. Unlike time it is the same in every
run, so a seed gives one plan on any machine and any number of threads.
"""

import math
from typing import NamedTuple


class Objective(NamedTuple):
    """How the search scores a tour, in units of a sensor's price.

    The count of sensors is a staircase, which gives no lead. So a tour is rewarded for the idle
    share of its last sensor: in proportion (`load`), and by its square (`idle`), which gathers the
    idle time until a whole sensor is free. A larger reward would breed tiny tours.
    """

    punctual: bool  # Whether to forbid lateness, even where the problem has a penalty for it.
    sensor: float  # The share of a sensor's cost that counts.
    load: float
    idle: float
    overload: float  # For each sensor's worth of load that a punctual tour has no sensor for.
    unused: float  # As `idle`, for the unused endurance of each sortie, in units of its recharge.
    peak: float  # Over the longest wait as a share of its period; 0 leaves waits unbalanced.
    base: float  # For each distinct base.
    budget: float = 0  # What the sites may cost before that counts in the score.
    overrun: float = 0  # If over 0, sorties may pass their range, which counts as so much travel.


#: Lowers the cost, with any sensors that the counts allow.
FREE = Objective(
    punctual=False, sensor=1, load=0.1, idle=0.1, overload=3, unused=0.03, peak=0, base=0
)
#: Fits the POIs into too few sensors.
SQUEEZE = Objective(
    punctual=True, sensor=0, load=0.1, idle=0, overload=1, unused=0.03, peak=0, base=0
)
#: Among plans of one cost, prefers fewer bases, then even waits, then less travel.
BALANCE = Objective(
    punctual=True, sensor=0, load=0.02, idle=0, overload=1e6, unused=0, peak=1, base=3
)

#: Temperatures, in units of what the score would rise by for one more leg of the usual length.
HEATS = (0.5, 1.0, 3.0)  # A trial starts at one of these temperatures.
SQUEEZE_HEATS = (3.0, 10.0)  # A squeeze starts at one of these.
POLISH_HEATS = (0.3, 2.0)  # The final polish is run from each of these.
COLD = 0.03  # The temperature at which a trial ends.

SQUEEZE_SHARE = 0.7  # The share of trials that are squeezes, if the best plan is on time.
RESUMED_SHARE = 0.3  # The share of squeezes that go on from the nearest miss.
FRESH_SHARE = 0.7  # With bases, the share of the other squeezes that start from new bases.
RELAXED_SHARE = 0.25  # The share of starts from new bases that take them from the bound's solution.
LONG_CYCLE = 100  # The POIs in a sortie from which Lin-Kernighan does better than the annealer.
CYCLE_SHARE = 0.85  # The largest share of the trials that go to Lin-Kernighan.
WORK_A_KICK = 12_000  # The work that one kick of Lin-Kernighan counts as.

# Packing: a squeeze in which sorties may overrun their range, and which cools over several rounds.
#: The share of the squeezes' work that goes to packing: where bases cannot move, and where they
#: can.
PACKING_SHARES = (0.85, 0.2)
#: The first packing's work for each POI. Each later one takes half as long again.
PACKING_WORK = 2e6
LONGEST_PACKING = 2e9  # The most work that one packing takes.
PACKING_STAGES = 6  # The fewest rounds over which a packing cools.
PACKING_HEAT = (30.0, 0.3)  # The temperature at a packing's start and at its end.
#: The travel that a unit of overrun counts as, at a packing's start and at its end.
PACKING_OVERRUN = (8.0, 25.0)
REHEAT = 0.4  # How far into its cooling a packing starts, if it goes on from the nearest miss.
PACKINGS = 4  # How many packings must miss by more than `NEAR_MISS` before the search may stall.
NEAR_MISS = 0.06  # The share of its range by which the worst sortie overruns in a near miss.

NEIGHBOURS = 32  # How many near POIs are listed for each; half as many past `LARGE`.
LARGE = 20_000  # POIs, past which fewer starts are tried.

FIRST_ROUND = 70_000  # The work for each POI in a worker's first round.
ROUND_GROWTH = 1.25  # The factor on the work from one round to the next.
LONGEST_ROUND = 700_000  # The most work for each POI in one round.
ROUND_LIMITS = (1e7, 1e9)  # The least and the most work in a round, whatever the POIs.
BOUND_PACE = 1.5  # The bounds do this much more work than the search in the same time.
PATIENCE = 14  # Rounds with no gain, after which the search has stalled.
#: The work with no gain after which the search has stalled, unless its last gain took longer.
LONGEST_WAIT = 3e9
#: After a near miss, the work with no gain that is allowed: for each POI, and in all.
NEAR_WAIT, LONGEST_NEAR_WAIT = 4e7, 8e9
#: The least change that counts as a gain, in the plan and in the bounds, as shares of the cost.
LEAST_GAIN, LEAST_ASCENT = 2e-4, 3e-3
MOST_WORK = 1.1e10  # The most work for each worker, over all rounds.
POLISH = 200_000  # The final polish's work for each POI, within `ROUND_LIMITS`.
ELITE = 4  # Starts that the search goes on from.

KICKS = 5  # Lin-Kernighan's kicks for each POI of a first cycle.
POLISH_KICKS = 60  # Its kicks for each POI of a cycle in the final polish.
#: The most kicks in all: for a first cycle, and in the final polish.
MOST_FIRST_KICKS, MOST_POLISH_KICKS = 20_000, 80_000
KICKS_A_RUN = 8  # A run of spans gets the kicks of up to so many of them.
#: The widths, in labels, with which the beam search over a tree is tried in turn.
BEAMS = (20, 100, 400, 1500)
BEAM_WORK = 3e8  # The work after which no wider beam is tried.

# The first plans.
START_PERIODS = 3  # Groups of periods, which a start may tour apart.
#: The limits on the team of a tour with no base, that the starts try in turn.
LARGEST_TEAMS = (math.inf, 1, 4)
#: The bases for each sensor, in the starts that follow the one with the fewest bases.
BASES_A_SENSOR = (0.75, 0.4)
ROUGH_STRETCH = 1.25  # How near the least stretch of the periods a rough start comes.
CENTRINGS = 3  # How often each base is moved to the middle of its POIs.
MEMBERS_WEIGHED = 40  # How many of a base's POIs are used to find their middle.
SITES_TRIED = 12  # How many sites are tried as that middle.
WORTH_SHORTENING = 12  # The search itself finds the best order of fewer POIs.
MOST_TALLIES = 2_000_000  # The most POIs times classes of POI; it limits the classes.
WEIGHT_CLASSES = 4  # For each class of period, where not all can be kept apart.
REDUCTIONS = 5  # Passes that drop the bare runs and spurs of a network.

# Sites with costs or capacities.
MOST_PAIRS = 1e7  # The most pairs of a site and a POI within its reach that are listed.
PAIRS_A_SITE = 500  # What looking round a site counts as, besides the pairs that it finds.
#: How many near sites, and how many cheap ones, are listed for a POI to start a tour at.
NEAR_SITES, CHEAP_SITES = 3, 3
REACH_SHARES = (1.0, 0.85, 0.7, 0.55)  # A start's sites serve POIs up to this share of their reach.
#: The standard deviation of the noise on the logarithm of a site's weight, in a fresh start.
PRICE_NOISE = 0.3
SITE_DRAWS = 8  # Sets of sites that are drawn, to find one that leaves enough for sensors.

# The exact cases.
#: The POIs up to which exhaustive search always runs, and past which it never does.
ALWAYS_EXHAUSTIVE, MOST_EXHAUSTIVE = 8, 15
EXHAUSTIVE_WORK = 2e10  # Between those two sizes, the most work that exhaustive search may need.
QUICKLY_EXHAUSTIVE = 12  # POIs, past which a short search comes first.
#: Past so many bases, ties are sought only among those that are best for some subset.
MOST_TIED_BASES = 64
MOST_RIVAL_BASES = 20_000  # Up to so many bases, those that another betters are found and left out.
MOST_CELLS = 3e7  # Subsets times sensors, in the table of a type whose count binds.
SUBSETS_A_TIE = 500  # Looking at so many subsets counts as comparing a plan.
#: How many plans of the least cost are compared: up to 8 POIs, and past that.
MOST_TIES, FEWER_TIES = 20_000, 2000
LINE_SHARE = 0.5  # Of the time left, for the path solver on a line.
EXACT_LINE = 2000  # The POIs on a line past which the path solver stops at the run's own tolerance.
BALANCE_PRECISION = 1e-3  # How near the shortest common wait a balanced plan comes.
MOST_LABELS = 2e7  # The most labels in a beam search over a tree: its width times the POIs.
SPARE_WORTH = 0.7  # The beam ranks a label as if this share of its spare load will be used.
LARGEST_SHARED_TEAM = 2000  # Past so many sensors, teams under a limit are left to the search.

# The bounds. Any values give a true bound; these give a high one soon.
BOUND_TYPES = 8  # The most sensor types for a bound that has a subproblem for each.
LEVEL_CELLS = 2e7  # The most POIs times levels.
LEVEL_PERIODS = 8  # How many groups the periods are put in, to make levels.
URGENCIES = 5  # Classes of POIs, in the bound by rates.
FINE, COARSE = 1.06, 1.5  # Ratios between waits: near the plan's own, and past them.
STEEP = 0.05  # If lateness of this share of a period costs a whole plan's gap, it is steep.
PUNCTUAL = 1.05  # A plan is punctual if it costs at most this times its sensors.
SITE_MEMORY = 0.98  # The weight of the past in the relaxation's use of each site.
LOAD_BUCKETS = 256  # Labels that the program over subtrees keeps at a vertex.
MOST_BRANCHES = 1.2e7  # The most branches in the service areas of all levels together.
FOREST_NEIGHBOURS = 10  # For each place, in the sparse graph that the ascent works on.
ALL_PAIRS = 6000  # Places, up to which a forest is confirmed over all pairs of them.
CONFIRM_EVERY = 60  # The steps of the ascent from one such confirmation to the next.
CAPACITY_PERIODS = 3  # How many groups the periods are put in, for the capacity bound.
#: The bounds on travel are made highest for this share of the best plan's sensors.
WALK_SHARE = 0.95
MOAT_PLACES = 1500  # Ends of spans, up to which moats are priced by a linear program.
MOAT_NEIGHBOURS = 6  # The legs from each end of a span, in the first linear program over moats.
MOAT_ROUNDS = 150  # The most linear programs over moats that are solved.
MOAT_PATIENCE = 8  # A moat is dropped once it has had no price in so many programs in a row.
LARGEST_STAIR = 200  # Sensors, up to which their work is counted in whole sorties.
SHARE_CELLS = 4e6  # The most POIs times bands of waits, in the bound by shares.

# The bound from a cover by cycles.
COVER_POIS = 20_000  # The most POIs for which the cycle cover runs.
COVER_PERIODS = 5  # How many groups it puts the periods in.
COVER_NEIGHBOURS = 10  # About how many POIs of its own period each node has legs to.
MOST_COVER_NEIGHBOURS = 80  # The most legs that are listed for one node.
COVER_ROUNDS, PRIMAL_DUAL_STEPS = 200, 60  # The most rounds, and the steps in each.
COVER_PATIENCE, COVER_PROGRESS = 8, 1e-3  # It ends when so many rounds gain under this share.
#: The reduced cost past which a leg is left out of a round, as a share of the median escape.
COVER_MARGIN = 0.25
COVER_DUAL_SCALE = 0.35  # The usual size of a multiplier, as a share of the median escape.
LARGEST_SUBTOUR = 100  # The most nodes in a set that gets a subtour constraint.
SUBTOUR_SHARE = 0.95  # The share of a sensor that the prices in a new set may come to.
SUBTOUR_EXCESS = 0.05  # By how much a new set must break its constraint.
SUBTOUR_TIE = 0.01  # By how much more a larger set must break it, to be preferred.
SUBTOUR_PATIENCE = 3  # Rounds with no multiplier, after which a set is dropped.
LEAST_FLOW, LEAST_SEED = 1e-3, 0.1  # For a leg to be followed, and a node to start a set.

# The volume algorithm, by which the bounds ascend.
#: The first, the least and the largest factor on the length of a step.
FIRST_STEP, LEAST_STEP, LONGEST_STEP = 0.1, 1e-4, 2.0
#: The factor on the step after a gain, and after a run of failures.
STEP_GROWTH, STEP_SHRINKING = 1.1, 0.66
FAILURES = 12  # How many steps in a row must fail before the step shrinks.
BLEND, LEAST_BLEND = 0.1, 0.01  # The newest subgradient's largest share of the mean.
WINDOW = 150  # The number of steps over which the progress of an ascent is judged.
PROGRESS = 3e-4  # The share of its value that an ascent must gain in a `WINDOW` to go on.

# Repeated visits.


class RepeatObjective(NamedTuple):
    """What the search for repeated visits aims at."""

    lap_weight: float  # The weight of a team's busy time, beside that of its flying time.
    large_share: float  # The share of the work that goes to moves of bases and sensors.
    growth: float  # Of the weight of a POI that is left out, at each step; 0 lets none be.


FITTING, RESTING = RepeatObjective(1, 0.4, 0.1), RepeatObjective(0.02, 0.15, 0)
#: The most distinct sorties in a tour, so that a person can load them into its docks.
MOST_SORTIES = 60
MOST_TURNS_IN_A_WALK = 24  # With no base, the turns are written out as one mission.
ONE_VISIT_SHARE = 0.3  # The share of the time that goes to the plan with one visit a lap.
ONE_PERIOD_SHARE = 0.7  # That plan's share of the time if no period is twice another.
RESTING_SHARE = 0.1  # The share of the remaining time that goes to fewer flying hours.
RESTING_ROUNDS = 2  # How many rounds' work goes to fewer flying hours.
FITTING_ROUND = 400_000  # The work for each POI in a round of fitting, within `ROUND_LIMITS`.
COOLINGS = 8  # How often the temperature falls from hot to cold in a round of fitting.
#: About the first and last temperature of a cooling, in units of the time that a POI takes.
FITTING_HEAT, FITTING_COLD = 1.0, 0.3
LEFT_OUT = 5  # The first weight of a POI that is left out, in units of the time that a POI takes.
FITTING_PATIENCE = 30  # The rounds with no cheaper plan after which the search has stalled.
ATTEMPT_PATIENCE = 4  # The rounds with no fewer POIs left out after which a worker starts afresh.
LEAST_SAVING = 1e-6  # The share by which a worker's budget is under the best plan's cost.
HURRIED_SHARE = 0.6  # The share of fresh starts in which every tour has the shortest beat.
LATE_SHARE = 0.7  # The share of starts from a late plan that stretch the periods.
USUAL_NEIGHBOURS = 2  # The usual leg is taken from the distances to so many nearest POIs.
NEIGHBOURS_TRIED = 8  # A POI is tried on either side of so many of its neighbours.
#: One in so many POIs that fit beside a neighbour is tried at the ends of all segments too.
SCAN_ONE_IN = 6
TOURS_SCANNED = 64  # About the most tours in which the ends of all segments are tried.
CHAIN_PERIODS, CHAIN_LEVELS = 12, 8  # Groups of periods, and the most levels in a chain.
CHAIN_DRAWS = 40  # How many chains of periods are drawn for each group.
CHAIN_SKIPS = 0.25  # The share of the other groups that a drawn chain leaves out.
CHAIN_WASTE = 1.1  # A fresh start may take a chain with up to this times the visits of the best.
WALK_POIS, WALK_STATES, WALK_CHOICES = 12, 5000, 4  # Limits on the search for a lone sensor.

# Flying hours.
#: The shares of a day's work that sorties are planned to fill, in turn.
HOURS_FILLS = (0.98, 0.94, 0.88, 0.8, 0.65, 0.5)
HOURS_SHARE = 0.4  # The share of the time left that each of `HOURS_FILLS` gets.
HOURS_EFFORT = 0.4  # The share of a whole search's work that each of `HOURS_FILLS` gets.
LIKE_SORTIES = 1.5  # Limits on a sortie that are within this ratio are planned for together.

# The shortest period.
PROBE_EFFORT = 0.15  # The share of a whole search that each trial period gets.
#: The shares of the time left that go to a first plan, to trial periods, and to the final polish.
FOR_A_FIRST_PLAN, FOR_PLANS, FOR_POLISH = 0.1, 0.45, 0.5
FIRST_MARGIN = 0.01  # How far under the best period the bounds first try to refute one.
MENDING_EFFORT = 0.02  # The share of a whole search's work that goes to mending a plan.

# The moves of the search. Its kernels read these once, as they are imported.
BLINK = 100  # One place in this many is overlooked, so that ties fall differently.
MOST_STRINGS = 3  # The most strings of POIs that one move takes out.
LONGEST_STRING = 10  # The most POIs in a string.
LONG_STRING = 30  # The most POIs in the longer string that is taken now and then.
MOST_REMOVED = 60  # The most POIs that are taken out when a whole sortie, tour or class goes.
MOST_AT_A_SITE = 200  # The most POIs that are taken out when a site is closed.
LARGE_MOVE_SHARE = 5  # Large moves get one part in this many of the work.
TAIL_ODDS = 8  # Tries at swapping the ends of two sorties, for each other large move.
TAIL_LEGS = 3.0  # The most travel that swapping the ends of two sorties may add, in usual legs.
WORK_A_STEP = 100000  # The work between two looks at the temperature and the clock.
TRIES_A_SORTIE = 4  # A POI is tried on either side of so many of a sortie's nearest members.
SORTIES_AT_BASE = 6  # How many of a tour's sorties are tried at their first and last legs.
OTHER_BASES = 16  # Tours that are tried for a POI that would start a new sortie.
TOURS_ANYWHERE = 200  # How many tours are tried when no neighbour is in one that would do.
STARTS_TRIED = 60  # How many places are tried for the start of a recut.
ENDS_TRIED = 4  # How many places are tried for the end of a recut, for each start.
LONGEST_SORTIE = 400  # Stops, past which a sortie starts only where the last one ended.

# What comes before the time limit is held to.
#: The work, about a third of a second, that is done before the limit holds.
FIRST_WORK = 150_000_000
QUICK_BOUNDS = 700  # The work for each POI that the quick bounds are taken to need.
ROUGH_SEARCHING = 150  # The work, for each POI, of finding the legs that close the first tours.
