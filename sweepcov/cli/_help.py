"""A command's help on one screen: the options that most runs need, each on one line."""

import argparse
import textwrap

_COMMON = {
    "the fleet": {
        "--sensor": "a type, as 4x15m/s, or with a battery and a price:\n"
        "12m/s,endurance=35min,recharge=30min,reserve=20%,cost=9",
        "--fleet": "a table with a row for each sensor type",
    },
    "what to visit": {
        "--period": "how often to visit POIs with no period of their own",
        "--dwell": "how long to stop at each",
        "--cover-lines": "see all of every line, in place of points on it",
        "--every": "make a POI at this spacing along the line",
        "--route": "a map of the line that the POIs are on",
        "--unit": "the unit of a table's positions, such as km",
        "--repeat": "visit urgent POIs more often than the rest",
        "--on-time": "allow no POI to be late",
        "--skip-unreachable": "plan for what can be reached, and name the rest",
    },
    "sites": {
        "--bases": "a table or a map of the places that may hold a dock",
        "--base-cost": "what a site costs, where that file does not say",
        "--base-capacity": "the most sensors at a site, likewise",
    },
    "flying": {
        "--hours": "the hours of each day to fly in, as 07:00-19:00",
        "--altitude": "the missions' height, as 60m, to plan real flight for",
        "--terrain": "a raster of elevations, to keep that height above",
        "--travel": "straight, to let sensors leave the lines",
        "--avoid": "a map of zones that no flight may enter",
    },
    "the question": {
        "--patrols": "a table of the beats that are flown today",
        "--vary": "the sensor type whose count to vary",
        "--shortest-period": "find only the shortest period, and its plan",
    },
    "output": {
        "--output": "write a file, by its suffix: .html .xlsx .csv .ics .kml\n"
        ".geojson .png .json, or missions: .plan .waypoints .kmz",
        "--per": "a CSV's rows: tour, sortie, base, poi or flight",
        "--start": "the rota's first day, as 2027-03-01",
        "--until": "the day after its last",
        "--time-limit": "when to settle for the best plan so far, as 30s",
    },
}
_INDENT = 24
_FEW = 15  # A command with no more options than this shows them all.


def short_help(parser: argparse.ArgumentParser) -> str:
    actions = parser._option_string_actions
    if len(set(actions.values())) <= _FEW:
        return parser.format_help()
    lines = [parser.format_usage().rstrip(), "", textwrap.fill(parser.description or "", 80)]
    shown = 0
    for title, options in _COMMON.items():
        if not (own := [flag for flag in options if flag in actions]):
            continue
        lines += ["", f"{title}:"]
        for flag in own:
            action, meaning = actions[flag], options[flag]
            if flag == "--output" and "--per" not in actions:
                meaning = textwrap.fill(action.help or "", 80 - _INDENT)
            value = "" if action.nargs == 0 else f" {action.metavar or action.dest.upper()}"
            name = f"  {', '.join(action.option_strings)}{value}"
            lines.append(name.ljust(_INDENT) + meaning.replace("\n", "\n" + " " * _INDENT))
        shown += len(own)
    more = f"--help-all shows {len(set(actions.values())) - shown - 2} more options, by group."
    return "\n".join([*lines, "", more, "", parser.epilog or "", ""])
