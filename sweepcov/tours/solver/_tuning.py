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
    overrun: float = (
        0  # If over 0, sorties may pass their range, and that counts as so much travel.
    )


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
HEATS = (0.5, 1.0, 3.0)  # At the start of a trial: one of these,
SQUEEZE_HEATS = (3.0, 10.0)
POLISH_HEATS = (0.3, 2.0)
COLD = 0.03  # and at its end.

SQUEEZE_SHARE = 0.7  # Of the trials, when the best plan is on time.
RESUMED_SHARE = 0.3  # Of those, the ones that go on from the nearest miss.
FRESH_SHARE = 0.7  # Of the rest, with bases, the ones that start from new bases.
RELAXED_SHARE = 0.25  # Of those, the ones that take their bases from the bound.
LONG_CYCLE = 100  # POIs. Where sorties are so long, Lin-Kernighan does better than the annealer,
CYCLE_SHARE = 0.85  # and gets up to this share of the trials.
WORK_A_KICK = 12_000

# Packing: a squeeze in which sorties may overrun their range, and which cools over several rounds.
PACKING_SHARES = (0.85, 0.2)  # Of the squeezes' work: where bases cannot move, and where they can.
PACKING_WORK = 2e6  # For each POI. Each later one takes half as long again,
LONGEST_PACKING = 2e9  # up to this.
PACKING_STAGES = 6  # The fewest.
PACKING_HEAT = (30.0, 0.3)  # At its start and at its end; likewise
PACKING_OVERRUN = (8.0, 25.0)  # what an overrun counts as.
REHEAT = 0.4  # How far into its cooling a packing starts, if it goes on from the nearest miss.
PACKINGS = 4  # That must have missed by more than the next, before the search may stall.
NEAR_MISS = 0.06  # The share of its range by which the worst sortie overruns in a near miss.

NEIGHBOURS = 32  # For each POI; half as many past LARGE.
LARGE = 20_000  # POIs, past which fewer starts are tried.

FIRST_ROUND = 70_000  # Work for each POI in each worker's first round. Later rounds grow,
ROUND_GROWTH = 1.25
LONGEST_ROUND = 700_000  # up to this for each POI,
ROUND_LIMITS = (1e7, 1e9)  # and always within these.
BOUND_PACE = 1.5  # The bounds do this much more work than the search in the same time.
PATIENCE = 14  # Rounds with no gain, after which the search has stalled.
LONGEST_WAIT = 3e9  # Or this much work, if that comes first and the last gain took no longer.
NEAR_WAIT, LONGEST_NEAR_WAIT = 4e7, 8e9  # But after a near miss, so much for each POI and in all.
LEAST_GAIN, LEAST_ASCENT = 2e-4, 3e-3  # In the plan and in the bounds, as shares of the cost.
MOST_WORK = 1.1e10  # For each worker, over all rounds.
POLISH = 200_000  # Work for each POI, within ROUND_LIMITS.
ELITE = 4  # Starts that the search goes on from.

KICKS = 5  # For each POI of a first cycle,
POLISH_KICKS = 60  # and of each cycle at the end,
MOST_FIRST_KICKS, MOST_POLISH_KICKS = 20_000, 80_000  # up to these in all.
KICKS_A_RUN = 8  # A run of spans gets the kicks of up to so many of them.
BEAMS = (20, 100, 400, 1500)  # Labels that the program over a tree keeps, in turn,
BEAM_WORK = 3e8  # while it has done less than this.

# The first plans.
START_PERIODS = 3  # Groups of periods, which a start may tour apart.
LARGEST_TEAMS = (math.inf, 1, 4)  # Of a tour with no base, in turn.
BASES_A_SENSOR = (0.75, 0.4)  # In the starts that follow the one with the fewest bases.
ROUGH_STRETCH = 1.25  # How near the least stretch of the periods a rough start comes.
CENTRINGS = 3  # Times that each base moves to the middle of its POIs,
MEMBERS_WEIGHED = 40  # as judged by so many of them,
SITES_TRIED = 12  # among so many sites.
WORTH_SHORTENING = 12  # The search itself finds the best order of fewer POIs.
MOST_TALLIES = 2_000_000  # POIs times classes.
WEIGHT_CLASSES = 4  # For each class of period, where not all can be kept apart.
REDUCTIONS = 5  # Passes that drop the bare runs and spurs of a network.

# Sites with costs or capacities.
MOST_PAIRS = 1e7  # Of a site and a POI that it can serve, which are listed.
PAIRS_A_SITE = 500  # What looking round a site counts as, besides the pairs that it finds.
NEAR_SITES, CHEAP_SITES = 3, 3  # For each POI, at which it may start a tour.
REACH_SHARES = (1.0, 0.85, 0.7, 0.55)  # A start's sites serve POIs up to this share of their reach.
PRICE_NOISE = 0.3  # On the weight of each site, in a fresh start.
SITE_DRAWS = 8  # Sets of sites that are drawn, to find one that leaves enough for sensors.

# The exact cases.
ALWAYS_EXHAUSTIVE, MOST_EXHAUSTIVE = 8, 15  # POIs. Between the two, it depends on
EXHAUSTIVE_WORK = 2e10  # the work.
QUICKLY_EXHAUSTIVE = 12  # POIs, past which a short search comes first.
MOST_TIED_BASES = 64  # Past this, ties are sought among those that are best for some subset.
MOST_RIVAL_BASES = 20_000  # Up to this, those that another betters are sought and left out.
MOST_CELLS = 3e7  # Subsets times sensors, in the table of a type whose count binds.
SUBSETS_A_TIE = 500  # Looking at so many subsets counts as comparing a plan.
MOST_TIES, FEWER_TIES = 20_000, 2000  # Plans of the least cost compared; past 8 POIs, the fewer.
LINE_SHARE = 0.5  # Of the time left, for the path solver on a line.
EXACT_LINE = 2000  # POIs; past this, to the run's own tolerance.
BALANCE_PRECISION = 1e-3  # How near the shortest common wait a balanced plan comes.
MOST_LABELS = 2e7  # Over all POIs.
SPARE_WORTH = 0.7  # The beam ranks a label as if this share of its spare load will be used.
LARGEST_SHARED_TEAM = 2000  # Past this, teams under a limit are left to the search.

# The bounds. Any values give a true bound; these give a high one soon.
BOUND_TYPES = 8  # The most, for a bound with a subproblem for each.
LEVEL_CELLS = 2e7  # POIs times levels.
LEVEL_PERIODS = 8  # Groups of periods.
URGENCIES = 5  # Classes of POIs, in the bound by rates.
FINE, COARSE = 1.06, 1.5  # Ratios between waits: near the plan's own, and past them.
STEEP = 0.05  # If lateness of this share of a period costs a whole plan's gap, it is steep.
PUNCTUAL = 1.05  # A plan is punctual if it costs at most this times its sensors.
SITE_MEMORY = 0.98  # The weight of the past in the relaxation's use of each site.
LOAD_BUCKETS = 256  # Labels that the program over subtrees keeps at a vertex.
MOST_BRANCHES = 1.2e7  # In all service areas of all levels.
FOREST_NEIGHBOURS = 10  # For each place, in the sparse graph that the ascent works on.
ALL_PAIRS = 6000  # Places, up to which a forest is confirmed over all pairs of them.
CONFIRM_EVERY = 60  # Steps.
CAPACITY_PERIODS = 3  # Groups of periods.
WALK_SHARE = 0.95  # Of the best plan's sensors, for which the lines are made highest.
MOAT_PLACES = 1500  # Ends of spans, up to which moats are priced by a linear program.
MOAT_NEIGHBOURS = 6  # For each of them, in the first program.
MOAT_ROUNDS = 150  # The most programs,
MOAT_PATIENCE = 8  # and how many in a row a moat may have no price before it is dropped.
LARGEST_STAIR = 200  # Sensors, up to which their work is counted in whole sorties.
SHARE_CELLS = 4e6  # POIs times bands of waits.

# The bound from a cover by cycles.
COVER_POIS = 20_000  # Up to which it runs.
COVER_PERIODS = 5  # Groups of periods.
COVER_NEIGHBOURS = 10  # For each node, about so many of its period's own POIs,
MOST_COVER_NEIGHBOURS = 80  # but no more than this many in all.
COVER_ROUNDS, PRIMAL_DUAL_STEPS = 200, 60  # The most rounds, and the steps in each.
COVER_PATIENCE, COVER_PROGRESS = 8, 1e-3  # It ends when so many rounds gain under this share.
COVER_MARGIN = 0.25  # The reduced cost past which a leg is left out of a round, and
COVER_DUAL_SCALE = 0.35  # the usual multiplier, each as a share of the median escape.
LARGEST_SUBTOUR = 100  # Nodes.
SUBTOUR_SHARE = 0.95  # Of a sensor, that a new set's prices may come to.
SUBTOUR_EXCESS = 0.05  # By which a new set must break its constraint,
SUBTOUR_TIE = 0.01  # and a larger one by this much more.
SUBTOUR_PATIENCE = 3  # Rounds with no multiplier, after which a set is dropped.
LEAST_FLOW, LEAST_SEED = 1e-3, 0.1  # For a leg to be followed, and a node to start a set.

# The volume algorithm, by which the bounds ascend.
FIRST_STEP, LEAST_STEP, LONGEST_STEP = 0.1, 1e-4, 2.0
STEP_GROWTH, STEP_SHRINKING = 1.1, 0.66
FAILURES = 12  # In a row, after which the step shrinks.
BLEND, LEAST_BLEND = 0.1, 0.01  # The newest subgradient's largest share of the mean.
WINDOW = 150  # Steps, over which the ascent must gain
PROGRESS = 3e-4  # this share of its value to go on.

# Repeated visits.


class RepeatObjective(NamedTuple):
    """What the search for repeated visits aims at."""

    lap_weight: (
        float  # Of the share of its time that a team is busy, beside the share that it flies.
    )
    large_share: float  # Of the work, for moves of bases and sensors.
    growth: float  # Of the weight of a POI that is left out, at each step; 0 lets none be.


FITTING, RESTING = RepeatObjective(1, 0.4, 0.1), RepeatObjective(0.02, 0.15, 0)
MOST_SORTIES = 60  # Distinct ones in a tour, so that a person can load them into its docks.
MOST_TURNS_IN_A_WALK = 24  # With no base, the turns are written out as one mission.
ONE_VISIT_SHARE = 0.3  # Of the time, for the plan with one visit a lap,
ONE_PERIOD_SHARE = 0.7  # or this much, if no period is twice another.
RESTING_SHARE = 0.1  # Of the rest, for fewer flying hours,
RESTING_ROUNDS = 2  # which get the work of so many rounds.
FITTING_ROUND = 400_000  # Work for each POI, within ROUND_LIMITS.
COOLINGS = 8  # In each round,
FITTING_HEAT, FITTING_COLD = 1.0, 0.3  # between about these temperatures, in the time of a POI.
LEFT_OUT = 5  # The first weight of a POI that is left out, likewise.
FITTING_PATIENCE = 30  # Rounds with no cheaper plan, after which the search has stalled,
ATTEMPT_PATIENCE = 4  # and with no fewer POIs left out, after which a worker starts afresh.
LEAST_SAVING = 1e-6  # As a share of the cost.
HURRIED_SHARE = 0.6  # Of the fresh starts, those in which every tour has the shortest beat.
LATE_SHARE = 0.7  # Of those from a late plan, the ones that stretch the periods.
USUAL_NEIGHBOURS = 2  # Whose distances give the usual leg.
NEIGHBOURS_TRIED = 8  # On either side of which a POI is tried.
SCAN_ONE_IN = 6  # POIs that a neighbour has room for are tried at the ends of all segments too,
TOURS_SCANNED = 64  # in up to about so many tours.
CHAIN_PERIODS, CHAIN_LEVELS = 12, 8  # Groups of periods, and the most levels in a chain.
CHAIN_DRAWS = 40  # Chains that are drawn for each group,
CHAIN_SKIPS = 0.25  # each without this share of the others.
CHAIN_WASTE = 1.1  # A fresh start may take one with up to this times the visits of the best.
WALK_POIS, WALK_STATES, WALK_CHOICES = 12, 5000, 4  # Limits on the search for a lone sensor.

# Flying hours.
HOURS_FILLS = (
    0.98,
    0.94,
    0.88,
    0.8,
    0.65,
    0.5,
)  # Of a day's work, that the sorties are planned for.
HOURS_SHARE = 0.4  # Of the time that is left, for each of those,
HOURS_EFFORT = 0.4  # and of a whole search.
LIKE_SORTIES = 1.5  # Limits on a sortie that are within this ratio are planned for together.

# The shortest period.
PROBE_EFFORT = 0.15  # The share of a whole search that each trial period gets.
FOR_A_FIRST_PLAN, FOR_PLANS, FOR_POLISH = 0.1, 0.45, 0.5  # Shares of the time that is left.
FIRST_MARGIN = 0.01  # How far under the best period the bounds first try to refute one.
MENDING_EFFORT = 0.02

# The moves of the search. Its kernels read these once, as they are imported.
BLINK = 100  # One place in this many is overlooked, so that ties fall differently.
MOST_STRINGS = 3  # Strings of POIs that one move takes out,
LONGEST_STRING = 10  # each of up to so many,
LONG_STRING = 30  # or now and then so many.
MOST_REMOVED = 60  # POIs, when a whole sortie, tour or class goes.
MOST_AT_A_SITE = 200  # POIs, when a site is closed.
LARGE_MOVE_SHARE = 5  # Large moves get one part in this many of the work.
TAIL_ODDS = 8  # Tries at swapping the ends of two sorties, for each other large move.
TAIL_LEGS = 3.0  # The most that such a swap may add, in usual legs.
WORK_A_STEP = 100000  # Between two looks at the temperature and the clock.
TRIES_A_SORTIE = 4  # Its nearest members, on either side of which a POI is tried.
SORTIES_AT_BASE = 6  # How many of a tour's sorties are tried at their first and last legs.
OTHER_BASES = 16  # Tours that are tried for a POI that would start a new sortie.
TOURS_ANYWHERE = 200  # How many tours are tried when no neighbour is in one that would do.
STARTS_TRIED = 60  # Places at which a recut may start,
ENDS_TRIED = 4  # and for each, at which it may end.
LONGEST_SORTIE = 400  # Stops, past which a sortie starts only where the last one ended.

# What comes before the time limit is held to.
FIRST_WORK = 150_000_000  # Work, or about a third of a second.
QUICK_BOUNDS = 700  # The work that they are taken to need, for each POI.
ROUGH_SEARCHING = 150  # The work, for each POI, of finding the legs that close the first tours.
