/* The plainest exact method for a path: cost every patrol, and go over every (node, sensors left).
 * It has no prices and no pruning, and shares no code with sweepcov. */
#include <math.h>
#include <stdlib.h>

typedef struct {
    long pois, types, classes, knots, round_trip, per_patrol;
    double rate, exponent;
    const double *position, *dwelt, *period, *weight, *class_period, *knot, *knot_penalty;
    const double *speed, *cost, *max_length;
    const long *class_of, *count;
} Problem;

static double larger(double a, double b) { return a > b ? a : b; }

static double penalty(const Problem *p, double weight, double period, double wait) {
    double late = wait - period;
    if (wait <= period * (1 + 1e-9)) return 0;
    if (p->rate == INFINITY) return INFINITY;
    if (p->knots) {
        long k = 1;
        while (k < p->knots - 1 && late > p->knot[k]) k++;
        double slope = (p->knot_penalty[k] - p->knot_penalty[k - 1]) / (p->knot[k] - p->knot[k - 1]);
        return weight * (p->knot_penalty[k - 1] + slope * (late - p->knot[k - 1]));
    }
    if (p->exponent == 1) return weight * p->rate * late;
    return weight * p->rate * (p->exponent == 2 ? late * late : pow(late, p->exponent));
}

static double lap(const Problem *p, long k, long a, long b) {
    return 2 * ((p->position[b] - p->position[a]) / p->speed[k] + p->dwelt[b] - p->dwelt[a]);
}

/* What POI i pays for its distance from the POI at one end of its patrol. */
static double own(const Problem *p, long k, long i, long end) {
    return penalty(p, p->weight[i], p->period[i], fabs(lap(p, k, end, i)));
}

static void round_trip_row(const Problem *p, long k, long a, double *weights, double *row) {
    for (long c = 0; c < p->classes; c++) weights[c] = -1;
    for (long b = a; b < p->pois; b++) {
        double *weight = &weights[p->class_of[b]], wait = lap(p, k, a, b);
        *weight = p->per_patrol ? larger(*weight, p->weight[b]) : larger(*weight, 0) + p->weight[b];
        row[b] = 0;
        for (long c = 0; c < p->classes; c++) {
            double paid = weights[c] < 0 ? 0 : penalty(p, weights[c], p->class_period[c], wait);
            row[b] = p->per_patrol ? larger(row[b], paid) : row[b] + paid;
        }
    }
}

/* far[b] is what the POIs from a to middle[b] pay for their distance from b. */
static void longest_gap_row(
    const Problem *p, long k, long a, double *far, long *middle, double *near, double *row
) {
    far[a] = near[a] = row[a] = 0, middle[a] = a;
    for (long b = a + 1; b < p->pois; b++) {
        if (p->per_patrol) {
            far[b] = larger(far[b], own(p, k, a, b));
            near[b] = larger(near[b - 1], own(p, k, b, a));
            row[b] = larger(far[b], near[b]);
            continue;
        }
        far[b] += own(p, k, a, b);
        near[b] = near[b - 1] + own(p, k, b, a);
        while (lap(p, k, a, middle[b]) > lap(p, k, middle[b], b)) far[b] -= own(p, k, middle[b]--, b);
        row[b] = far[b] + near[b] - near[middle[b]];
    }
}

double optimum(const Problem *p) {
    long n = p->pois, states = 1;
    for (long k = 0; k < p->types; k++) states *= p->count[k] + 1;
    double *rest = calloc((n + 1) * states, sizeof(double));
    double *row = malloc(n * sizeof(double)), *near = malloc(n * sizeof(double));
    double *far = malloc(p->types * n * sizeof(double));
    double *best = malloc(states * sizeof(double));
    long *middle = malloc(p->types * n * sizeof(long));
    for (long a = n - 1; a >= 0; a--) {
        double *here = rest + a * states;
        for (long s = 0; s < states; s++) here[s] = INFINITY;
        for (long k = 0, step = 1; k < p->types; step *= p->count[k++] + 1) {
            if (p->round_trip) round_trip_row(p, k, a, near, row);
            else longest_gap_row(p, k, a, far + k * n, middle + k * n, near, row);
            for (long s = 0; s < states; s++) best[s] = INFINITY;
            for (long b = a; b < n && row[b] < INFINITY; b++) {
                if (p->position[b] - p->position[a] > p->max_length[k] * (1 + 1e-9)) break;
                const double *ahead = rest + (b + 1) * states, paid = row[b] + p->cost[k];
                for (long s = 0; s < states; s++) {
                    best[s] = paid + ahead[s] < best[s] ? paid + ahead[s] : best[s];
                }
            }
            for (long s = 0; s < states; s++) {
                if (s / step % (p->count[k] + 1) && best[s - step] < here[s]) here[s] = best[s - step];
            }
        }
    }
    double result = rest[states - 1];
    free(rest), free(row), free(near), free(far), free(best), free(middle);
    return result;
}
