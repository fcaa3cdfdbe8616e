"""Money as people write it: currencies, and multiples such as the "k" of 25k."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from .._lib.text import quoted
from ..errors import InputError
from .units import LONGEST_CELL, normal

_CODES = (
    "aed ars aud bdt bgn brl cad chf clp cny cop czk dkk egp eur gbp ghs hkd huf idr ils inr isk "
    "jpy kes krw kzt mad mxn myr ngn nok nzd pen php pkr pln qar ron rsd rub sar sek sgd thb try "
    "twd tzs uah ugx usd vnd xaf xof zar"
).split()
_DOLLARS = "usd aud cad nzd sgd hkd twd mxn ars clp cop"
#: For each way to write a currency, those that it may stand for.
_CURRENCIES = {code: {code} for code in _CODES} | {
    word: set(codes.split())
    for words, codes in (
        ("$ dollar dollars", _DOLLARS),
        ("€ euro euros", "eur"),
        ("£ pound pounds", "gbp egp"),
        ("¥ yen 円", "jpy cny"),
        ("元 rmb yuan", "cny"),
        ("₹ rs rupees", "inr pkr"),
        ("kr", "sek nok dkk isk"),
        ("us$", "usd"),
        ("a$ au$", "aud"),
        ("c$ ca$", "cad"),
        ("nz$", "nzd"),
        ("hk$", "hkd"),
        ("s$", "sgd"),
        ("r$", "brl"),
        ("fr sfr", "chf"),
        ("zł", "pln"),
        ("kč", "czk"),
        ("₩", "krw"),
        ("₽", "rub"),
        ("₦", "ngn"),
        ("₺", "try"),
        ("rp", "idr"),
        ("rm", "myr"),
        ("r", "zar"),
    )
    for word in words.split()
}
_MULTIPLES = {
    word: size
    for words, size in (
        ("k tsd thousand thousands 000 000s 1000 1000s x1000 千", 1e3),
        ("万", 1e4),
        ("lakh lakhs", 1e5),
        ("m mm mn mio mln million millions", 1e6),
        ("crore crores", 1e7),
        ("bn billion billions", 1e9),
    )
    for word in words.split()
}
_AMOUNT = re.compile(
    r"([^\d+-]*?) ?([+-]? ?[.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]?\d+)?)(?:[.,]-*)? ?(\D*)"
)
_LAKHS = re.compile(r"\d\d?(,\d\d)+,\d{3}(\.\d*)?")  # As in 1,20,000.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Terms(NamedTuple):
    """What the words beside a number say of it."""

    currency: str | None = None  # As it is written.
    multiple: float = 1.0


def terms_in(words: str) -> Terms | None:
    """Of normal text such as "k€", "eur" or "million usd"; None if any of it is something else."""
    currency, multiple = None, 1.0
    for word in words.replace(".", " ").split():
        if (own := _terms_of_word(word)) is None or (own.currency and currency):
            return None
        currency, multiple = currency or own.currency, multiple * own.multiple
    return Terms(currency, multiple)


def terms_in_header(header: str) -> Terms:
    """Words that are no currency and no multiple are passed over."""
    text = re.sub(r"(?<=\d)[,. ](?=000)", "", normal(header[:200]))
    # On their own, these are more often something else.
    words = [word for word in re.split(r"[\s()\[\]_/,'*\u00d7]+", text) if word not in ("r", "fr")]
    found = [terms for terms in map(terms_in, words) if terms is not None]
    currency = next((terms.currency for terms in found if terms.currency), None)
    return Terms(currency, max((terms.multiple for terms in found), default=1.0))


def split_amount(text: str) -> tuple[str, Terms] | None:
    """The number in the text, as it is written, and its terms; None if it is no amount."""
    match = _AMOUNT.fullmatch(normal(text)) if len(text) <= LONGEST_CELL else None
    if match is None or (terms := terms_in(f"{match[1]} {match[3]}")) is None:
        return None
    return match[2].replace(",", "") if _LAKHS.fullmatch(match[2]) else match[2], terms


def has_one_group(number: str) -> bool:
    """Whether its one point or comma could group thousands, as in 12.000."""
    return _THOUSANDS.fullmatch(number) is not None


def amount_in(text: str, name: str) -> float:
    """An option's price, such as 25000, 25k or €25000. Its point marks decimals."""
    number, terms = split_amount(text) or ("", Terms())
    if has_one_group(number) and terms.currency and terms.multiple == 1:
        raise InputError(f"{name} is ambiguous as {quoted(text)}; write it with no thousands mark")
    try:
        amount = float(number or text) * terms.multiple
    except ValueError:
        raise InputError(
            f"{name} must be a number, such as 25000 or 25k, not {quoted(text)}"
        ) from None
    if terms.currency is not None:
        with one_currency() as currencies:
            currencies.note(terms.currency, f"{name} {quoted(text)}")
    return amount


class Currencies:
    """Those that have been met, each with a place where it was. They must all be the same one."""

    def __init__(self) -> None:
        self._places: dict[str, str] = {}

    def note(self, currency: str, place: str) -> None:
        for other, elsewhere in self._places.items():
            if not _CURRENCIES.get(currency, {currency}) & _CURRENCIES.get(other, {other}):
                raise InputError(
                    f"{place} is in {currency.upper()}, but {elsewhere} is in {other.upper()}; "
                    "give all prices in one currency"
                )
        self._places.setdefault(currency, place)


_currencies: ContextVar[Currencies | None] = ContextVar("currencies", default=None)


@contextmanager
def one_currency() -> Iterator[Currencies]:
    """All prices that are read within the outermost such block must share a currency."""
    currencies = _currencies.get() or Currencies()
    token = _currencies.set(currencies)
    try:
        yield currencies
    finally:
        _currencies.reset(token)


def _terms_of_word(word: str) -> Terms | None:
    if word in _CURRENCIES or (len(word) == 1 and unicodedata.category(word) == "Sc"):
        return Terms(word)
    if word == "teur":  # German for thousands of euros.
        return Terms("eur", 1e3)
    for multiple, size in _MULTIPLES.items():
        for rest in (word.removeprefix(multiple), word.removesuffix(multiple)):
            if rest != word and (not rest or (rest in _CURRENCIES and rest != "r")):
                return Terms(rest or None, size)
    return None
