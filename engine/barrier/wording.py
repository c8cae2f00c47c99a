"""A trade read back in words, so that a slip in the ticket is seen before the quote goes out."""

import math

from engine.barrier.conditions import is_touched_now
from engine.barrier.dating import day_named, named
from engine.barrier.premium import quotings
from engine.barrier.resolve import Deal
from engine.market.dates import spot_date
from engine.market.pairs import Pair
from engine.market.quotes import Market


def product_name(deal: Deal) -> str:
    """Up-and-out call, double no-touch and the like."""
    contract = deal.contract
    if contract.knock is None:
        return "cash payment" if deal.is_cash else f"vanilla {contract.payoff}"
    is_double = contract.lower > 0 and contract.upper < math.inf
    if deal.is_cash:
        return "double " * is_double + ("one-touch" if contract.knock == "in" else "no-touch")
    kind = "double knock" if is_double else "down-and" if contract.lower > 0 else "up-and"
    return f"{kind}-{contract.knock} {contract.payoff}"


def sentence(deal: Deal) -> str:
    """All the terms, with the dates spelled out."""
    contract, traded = deal.contract, deal.pair
    side, size = "Sell" if deal.notional < 0 else "Buy", _money(deal.currency, abs(deal.notional))
    if deal.is_cash:
        what = f"a {product_name(deal)} paying {size}"
    else:
        other = _money(traded.domestic, abs(deal.notional) * contract.strike)
        opposite = "put" if contract.payoff == "call" else "call"
        what = f"a {size} {contract.payoff} ({other} {opposite}) struck at {level_text(contract.strike, traded)}"
    when = f"expiring in {named(deal.expiry)}, with no settlement lag"
    if deal.expiry.delivery:
        when = f"expiring {named(deal.expiry)} for delivery {day_named(deal.expiry.delivery)}"
    return " ".join(filter(None, (f"{side} {what}, {when}.", _barrier_sentence(deal), _rebate_sentence(deal))))


def quote_line(deal: Deal, market: Market, price: float) -> str:
    """The whole quote on one line, for a chat or a mail."""
    usual, amount, *_ = quotings(deal).values()
    settled = f", value {spot_date(market.pair, market.date)}" if deal.expiry.expiry else ""
    reference = f"{deal.pair.code} {market.date}, spot {level_text(market.spot, deal.pair)}"
    return f"{reference}: {sentence(deal)} Premium {usual.text(price)} = {amount.text(price)}{settled}."


def level_text(level: float, traded: Pair) -> str:
    """To the pip, and to a tenth or a hundredth of one where the level has them."""
    decimals = max(round(-math.log10(traded.pip)), 0)
    text = f"{level:.{decimals + 2}f}"
    return (text[:-2] + text[-2:].rstrip("0")).rstrip(".")


def _barrier_sentence(deal: Deal) -> str:
    contract = deal.contract
    if contract.knock is None:
        return ""
    sides = [f"at or below {level_text(contract.lower, deal.pair)}"] if contract.lower > 0 else []
    sides += [f"at or above {level_text(contract.upper, deal.pair)}"] if contract.upper < math.inf else []
    effect = f"It knocks {contract.knock} if"
    if deal.is_cash:
        paid = "at the touch" if contract.paid_at_hit else "at expiry"
        effect = f"It pays {paid} if" if contract.knock == "in" else "It pays at expiry unless"
    warning = " Spot is there already, so this is a touch now." if is_touched_now(contract) else ""
    return f"{effect} spot is {' or '.join(sides)} {_watching(deal)}.{warning}"


def _watching(deal: Deal) -> str:
    contract, count = deal.contract, len(deal.contract.fixings)
    start = named(deal.window_start) if contract.window_start else "now"
    end = "expiry" if contract.window_end == contract.expiry else named(deal.window_end)
    if contract.window_end == 0:
        return "now"
    if (count == 1 and not deal.daily) or contract.window_start == contract.window_end:
        return f"{'on' if deal.window_end.expiry and end != 'expiry' else 'at'} {end}"
    looks = f"any of {count:,} {'daily' if deal.daily else 'evenly spaced'} fixings" if count else "any time"
    return f"at {looks} from {start} to {end}"


def _rebate_sentence(deal: Deal) -> str:
    contract = deal.contract
    if not contract.rebate:
        return ""
    rebate = _money(deal.pair.domestic, contract.rebate * abs(deal.notional))
    if contract.knock == "in":
        return f"Otherwise a rebate of {rebate} is paid at expiry."
    return f"A touch pays a rebate of {rebate} {'at once' if contract.paid_at_hit else 'at expiry'}."


def _money(currency: str, amount: float) -> str:
    return f"{currency} {amount:,.0f}" if amount >= 1e4 else f"{currency} {amount:,.6g}"
