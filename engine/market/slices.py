"""From quotes to strikes and vols, expiry by expiry."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from engine.errors import InputError
from engine.market.cells import cell_error, quote_name
from engine.market.curves import Curves, curves
from engine.market.dates import schedule
from engine.market.deltas import Deltas, deltas_at
from engine.market.quotes import Market, Pillar, Quote
from engine.market.spline import SplineSmile
from engine.market.strangles import Wing, smile_butterflies
from engine.market.tenors import canonical_tenor

_MAX_DEVIATION = 10.0  # of σ√T; strikes beyond that are e^50 times the forward


class Point(NamedTuple):
    """A mid vol on the smile, labelled 10P, 25P, ATM, 25C and so on. `half_spread` is positive, if it is known."""

    label: str
    strike: float
    vol: float
    half_spread: float | None = None


class Slice(NamedTuple):
    """One expiry's smile, with its points in order of strike. A tenor in plain years has no dates."""

    tenor: str
    expiry: datetime.date | None
    delivery: datetime.date | None
    time: float
    forward: float
    discount_dom: float
    discount_for: float
    deltas: Deltas
    points: tuple[Point, ...]

    def spline(self) -> SplineSmile:
        """The market's smile between and beyond its points, as a function from strike to vol."""
        return SplineSmile((point.strike, point.vol) for point in self.points)


def slices(market: Market) -> tuple[Slice, ...]:
    """The market's smiles, at strictly increasing times. Of two rows with one expiry, the first is used."""
    return tuple(slices_by_row(market).values())


def slices_by_row(market: Market) -> dict[int, Slice]:
    """The same, keyed by the index of the pillar that each comes from."""
    rates = curves(market)
    return in_use({row: slice_of(market, pillar, rates) for row, pillar in enumerate(market.pillars) if pillar.quotes})


def in_use(smiles: Mapping[int, Slice]) -> dict[int, Slice]:
    """In order of time, and only the first smile with points of each expiry."""
    rows = {smile.time: row for row, smile in reversed(list(smiles.items())) if smile.points}
    return {rows[time]: smiles[rows[time]] for time in sorted(rows)}


def slice_of(market: Market, pillar: Pillar, rates: Curves) -> Slice:
    """One row of a valid market. It has no points if none of its quotes gives a vol."""
    tenor, dates = canonical_tenor(pillar.tenor), schedule(market.pair, market.date, pillar.tenor)
    deltas = deltas_at(market, tenor, rates)
    quotes = {quote.name: quote for quote in reversed(pillar.quotes)}
    points = [
        _point(tenor, deltas, name, name, quote.mid, _half_spread(quote))
        for name, quote in quotes.items()
        if quote_name(name).kind not in ("RR", "BF")
    ]
    wings = complete_wings(pillar)
    if wings and market.conventions.butterfly == "market":
        quotes |= _as_smile_butterflies(tenor, deltas, quotes, wings, points)
    for delta in wings:
        points += _wing_points(tenor, deltas, delta, quotes)
    points.sort(key=lambda point: point.strike)
    discount_dom = math.exp(rates.log_discount_dom(dates.carry_time))
    return Slice(
        tenor, dates.expiry, dates.delivery, dates.time, deltas.forward, discount_dom, deltas.discount_for, deltas,
        tuple(points),
    )  # fmt: skip


def complete_wings(pillar: Pillar) -> tuple[str, ...]:
    """The deltas, such as "25", whose vols come from ATM, RR and BF. A put or call vol quoted outright wins."""
    return _wings_among(frozenset([quote.name for quote in pillar.quotes]))


@lru_cache(maxsize=256)
def _wings_among(names: frozenset[str]) -> tuple[str, ...]:
    deltas = sorted(delta for kind, delta in map(quote_name, names) if kind == "RR") if "ATM" in names else []
    return tuple(delta for delta in deltas if f"BF{delta}" in names and names.isdisjoint((f"{delta}P", f"{delta}C")))


def _wing_points(tenor: str, deltas: Deltas, delta: str, quotes: dict[str, Quote]) -> list[Point]:
    """vol = ATM + BF ± RR/2. The three spreads add as independent errors do."""
    atm, reversal, butterfly = quotes["ATM"], quotes[f"RR{delta}"], quotes[f"BF{delta}"]
    spread = math.hypot(_half_spread(atm), _half_spread(butterfly), _half_spread(reversal) / 2)
    points = []
    for label, sign in ((f"{delta}P", -1), (f"{delta}C", 1)):
        vol = atm.mid + butterfly.mid + sign * reversal.mid / 2
        if vol <= 0:
            culprit = butterfly if -butterfly.mid > abs(reversal.mid) / 2 else reversal
            rule = f"it leaves the {label} vol at {100 * vol:.4g}%, and a vol must be above 0"
            raise cell_error(tenor, culprit.name, 100 * culprit.mid, rule)
        points.append(_point(tenor, deltas, label, reversal.name, vol, spread))
    return points


def _as_smile_butterflies(
    tenor: str, deltas: Deltas, quotes: dict[str, Quote], wings: tuple[str, ...], fixed: list[Point]
) -> dict[str, Quote]:
    atm, brokers = quotes["ATM"].mid, [quotes[f"BF{delta}"] for delta in wings]
    for delta, broker in zip(wings, brokers, strict=True):
        if atm + broker.mid <= 0:
            raise cell_error(tenor, broker.name, 100 * broker.mid, "ATM plus a broker butterfly must be above 0")
        for side in "PC":
            _point(tenor, deltas, delta + side, broker.name, atm + broker.mid, 0.0)  # raises if no strike has the delta
    quoted = [Wing(float(delta) / 100, quotes[f"RR{delta}"].mid, quotes[f"BF{delta}"].mid) for delta in wings]
    solved = smile_butterflies(deltas, atm, quoted, [(point.strike, point.vol) for point in fixed])
    if solved is None:
        rule = "no smile has these risk reversals and broker strangles; leave out a delta, or read them as smile ones"
        raise cell_error(tenor, brokers[0].name, 100 * brokers[0].mid, rule)
    return {broker.name: replace(broker, mid=mid) for broker, mid in zip(brokers, solved, strict=True)}


def _point(tenor: str, deltas: Deltas, label: str, column: str, vol: float, half_spread: float) -> Point:
    if not 1e-9 < vol * math.sqrt(deltas.time) < _MAX_DEVIATION:
        raise cell_error(tenor, column, None, f"a vol of {100 * vol:.4g}% at this expiry gives no usable strike")
    try:
        return Point(label, deltas.label_strike(label, vol), vol, half_spread or None)
    except InputError as error:
        raise InputError(error.rule, place=f"{tenor}, {column}, delta", value=error.value, field=column) from None


def _half_spread(quote: Quote) -> float:
    """Zero for a quote that has no spread or is crossed."""
    return 0.0 if quote.bid is None or quote.ask is None else max(quote.ask - quote.bid, 0.0) / 2
