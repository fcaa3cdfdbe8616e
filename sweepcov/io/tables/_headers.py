"""What a column's header says: its role, and its unit."""

import re
import unicodedata
from functools import lru_cache

from ...model.money import terms_in
from ...model.units import LENGTH_NAMES, UNITS, Dimension, normal, unit_size, unit_word

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_WORDS = {word for units in UNITS.values() for word in units}

UNIT_HEADERS = {"unit", "units", "uom", "einheit", "unite", "unidad", "unidade", "eenheid", "单位"}
_POSITION = set(
    "position positions pos chainage ch station stationing sta distance dist odometer milepost "
    "milepoint postmile mileage mp pm kp pk kilometerpost kilometrage kilometrierung posicao "
    "posicion distancia 桩号 里程 位置 距离".split()
)
_GAP = {"gap", "gaps", "spacing", "span", "间距"}
NEXT = {"next", "following"}
PREVIOUS = {"prev", "previous", "preceding", "last"}
_NOT_A_POSITION = set(
    "name id code no number type class error accuracy offset lateral clock oclock height depth "
    "elevation altitude width weld seam time date".split()
)
_UNIT_IN_THE_NAME = {"milepost": "mi", "milepoint": "mi", "postmile": "mi", "kilometerpost": "km"}

# A header has one of these roles when, units aside, it is exactly one of the phrases.
_PHRASES = {
    "weight": "weight|weights|weighting|poi weight|penalty weight|gewicht|poids|peso|权重",
    "dwell": "dwell|dwells|dwell time|stop time|service time|hover time|停留时间",
    "lat": "lat|latitude|latitud|latitudine|breitengrad|breedtegraad|широта|纬度|緯度",
    "lon": "lon|long|lng|longitude|longitud|longitudine|langengrad|lengtegraad|долгота|经度|経度",
    "east": "easting|eastings|east|rechtswert|ostwert|este|utm e|utm x|x coord|point x|coord x",
    "north": "northing|northings|north|hochwert|nordwert|norte|utm n|utm y|y coord|point y|coord y",
    "sequence": "sequence|seq|stop sequence|sequence no|sequence number",
    "line": "line|line name|line id|route|route name|route id|road|highway|fwy|rodovia|pipeline|"
    "line no|line number|line code|route no|route number|feeder|strecke|linie|ligne|linea|linha",
    "speed": "speed|cruise speed|cruising speed|velocity|速度",
    "line_speed": "line speed|inspection speed|survey speed|scan speed",
    "count": "count|quantity|qty|number|units|available|数量",
    "cost": "cost|price|unit cost|cost each|cost per sensor|成本",
    "max_length": "max length|maximum length|maxlength|max stretch|longest stretch",
    "endurance": "endurance|max endurance|battery|battery life|battery time|battery duration|"
    "flight time|max flight time|maximum flight time|flying time|autonomy|autonomie|autonomia|"
    "flugzeit|续航|续航时间",
    "recharge": "recharge|recharge time|recharging|recharging time|charge|charge time|charging|"
    "charging time|battery charge time|battery swap|swap time|turnaround|turnaround time|"
    "ladezeit|充电时间",
    "overhead": "overhead|overhead time|sortie overhead|takeoff and landing|take off and landing|"
    "takeoff and landing time|take off and landing time|takeoff landing|take off landing",
    "radius": "radius|max radius|operating radius|radio range|radio radius|link range|"
    "control range|max control range|control distance|max control distance|signal range|c2 range|"
    "transmission range|max transmission range|transmission distance|max transmission distance|"
    "operating range|operational radius|max operating radius",
    "braking": "braking|braking time|brake time|braking loss",
    "reserve": "reserve|battery reserve|reserve share|reserve percent|reserve pct|safety reserve|"
    "landing reserve|return reserve|min reserve|minimum reserve|reserve time",
}
_ROLE_OF_PHRASE = {phrase: role for role, all_ in _PHRASES.items() for phrase in all_.split("|")}
_FILLERS = {"in", "per", "deg", "degrees", "dd", "decimal", "wgs", "wgs84", "gps", "eur", "usd"}
PERIOD_WORDS = {
    "period",
    "periods",
    "periode",
    "periodo",
    "interval",
    "intervall",
    "revisit",
    "every",
}
PERIOD_WORDS |= {"周期", "扫描周期"}
_NAME = {"name", "names", "nome", "nombre", "nom", "名称"}
_LABEL = {"id", "label", "code", "tag", "poi", "site", "asset", "station", "tower", "pylon", "编号"}


@lru_cache(maxsize=1024)
def words_of(header: str) -> tuple[str, ...]:
    """The header's words outside brackets, without case or accents."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200])
    letters = unicodedata.normalize("NFKD", _BRACKETS.sub(" ", normal(spaced)))
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    return tuple(re.findall(r"[^\W_]+", plain))


def role_of(header: str) -> str | None:
    """What a column with this header usually holds; None if it is not a usual name."""
    every = words_of(header)
    words = [word for word in every if word not in _FILLERS and word not in _UNIT_WORDS]
    present = set(words)
    if len(every) > 1 and every[-1] in UNIT_HEADERS:
        return None  # It holds the unit of another column.
    if (role := _ROLE_OF_PHRASE.get(" ".join(words))) is not None:
        physical = role == "weight" and re.search(r"[(\[]\s*(kg|g|t|lbs?)\b", normal(header))
        return None if physical else role
    if present & PERIOD_WORDS and not present & {"id", "name", "start", "end", "date", "last"}:
        return "period"
    if not present & _NOT_A_POSITION:
        lengths = any(word in LENGTH_NAMES and len(word) > 1 and word != "in" for word in every)
        towards = present & (NEXT | PREVIOUS)
        if present & _GAP or (
            towards and (lengths or present & (_POSITION - {"station"}) or "m" in every)
        ):
            return "gap"
        marker = lengths and present <= {"post", "point", "marker", "mark"}
        if not towards and (present & _POSITION or marker or words in (["x"], ["location"])):
            return "position"
    return "name" if name_rank(header) is not None else None


def mentions(header: str, role: str) -> bool:
    """Whether a longer header, such as "stop_lat", has the role's word in it."""
    words = set(words_of(header))
    if role == "lon" and "long" in words and words_of(header)[-1] != "long":
        words.remove("long")  # As in "long name".
    known = words & set(_PHRASES[role].split("|")) - {"east", "north", "este", "norte"}
    if words & (_NOT_A_POSITION - {"id", "no", "number"} | NEXT | PREVIOUS):
        return False
    return bool(known) and (role not in ("lat", "lon") or unit_of(header, "length") is None)


def name_rank(header: str) -> int | None:
    """How good a name a column makes, 0 being best; None if it makes none."""
    words = words_of(header)
    if not words or set(words) & (NEXT | PREVIOUS):
        return None
    for rank, names in enumerate((_NAME, _LABEL)):
        if words[-1] in names:
            return 2 * rank + (len(words) > 1)
    return None


def unit_of(header: str, dimension: Dimension) -> str | None:
    """The unit that the header states; None if it states none, or more than one."""
    units = UNITS[dimension]
    brackets: list[str] = [
        part.removeprefix("in ") for part in _BRACKETS.findall(normal(header[:200]))
    ]
    if known := [unit_word(part) for part in brackets if unit_size(part, dimension) is not None]:
        return known[0] if len({units[unit] for unit in known}) == 1 else None
    words = [word for word in words_of(header) if word != "per"]
    if any(re.search(r"\d", part) for part in brackets) or any(
        re.fullmatch(r"x?10+", w) for w in words
    ):
        return None  # Such as "100 m": a multiple of a unit.
    if not words:
        return None
    if dimension == "speed":
        return next((unit for unit in ("/".join(words[-2:]), words[-1]) if unit in units), None)
    if dimension == "time":
        return words[-1] if words[-1] in units else None
    if {"nautical", "survey"} & set(words):
        return "nmi" if words[-2:] in (["nautical", "miles"], ["nautical", "mile"]) else None
    stated = {LENGTH_NAMES[word] for word in words[:-1] if word in units and len(word) > 1} - {"in"}
    stated |= {LENGTH_NAMES[word] for word in words[-1:] if word in units}
    stated = stated or {_UNIT_IN_THE_NAME[word] for word in words if word in _UNIT_IN_THE_NAME}
    return stated.pop() if len(stated) == 1 else None


def is_unit(cell: str) -> bool:
    word = normal(cell[:100]).strip("()[]")
    terms = terms_in(word)
    return word in _UNIT_WORDS or word == "%" or (terms is not None and terms.currency is not None)
