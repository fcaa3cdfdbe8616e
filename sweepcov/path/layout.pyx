"""Quick plans: sensors laid along the path, one after another."""

from libcpp.vector cimport vector

from sweepcov._core cimport Model, exceeds, to_array, too_long, travel


cdef int farthest(Model model, int kind, int first, double lap, bint on_time) noexcept nogil:
    cdef double time, gap, shortest = model.period[first]
    cdef int last, tightest = first  # The POI that runs out of time first as the patrol grows.
    for last in range(first + 1, model.size):
        time = 2 * travel(model, kind, first, last)
        if time > lap or too_long(model, kind, first, last):
            return last - 1
        if on_time:
            shortest = min(shortest, model.period[last])
            gap = 2 * travel(model, kind, tightest, last)
            if (
                exceeds(time, shortest if model.round_trip else model.period[last])
                or exceeds(gap, model.period[tightest])
            ):
                return last - 1
            if gap + model.period[last] < model.period[tightest]:
                tightest = last
    return model.size - 1


def lay_out(
    Model model, const int[::1] order, double lap, bint on_time, int first=0, bint endless=False
):
    """Give each sensor in turn the longest patrol that it can fly within `lap`.

    The types come in `order`, and start at POI `first`. With `on_time`, no POI is left late; with
    `endless`, counts are ignored. The patrols stop short of the end if the sensors run out.
    """
    cdef const int[::1] counts = model.counts
    cdef vector[int] kinds, lasts
    cdef int index, kind, _sensor
    with nogil:
        for index in range(order.shape[0]):
            kind = order[index]
            for _sensor in range(model.size if endless else counts[kind]):
                if first == model.size:
                    break
                first = farthest(model, kind, first, lap, on_time) + 1
                kinds.push_back(kind)
                lasts.push_back(first - 1)
    return to_array(kinds), to_array(lasts)
