"""Why the quotes may not back a price."""

from engine.barrier.contract import Contract
from engine.barrier.wording import level_text
from engine.calibration.fit import Fit
from engine.project import Project
from hestongui.judging import verdict_on
from hestongui.tabs.pricer.desk import Quote


def caution(quote: Quote, project: Project) -> tuple[str, str]:
    """A badge's text and tooltip for the gravest reason, or empty texts."""
    priced, fit = quote.priced, quote.kept.fit
    if changed := project.staleness(quote.kept):
        spot = f", at spot {level_text(priced.market.spot, priced.deal.pair)}"
        text = "Stale fit" + (spot if priced.market.spot != project.market.spot else "")
        return text, f"The {changed} have changed since the fit that gave this price. Press F5 to fit again."
    return _unbacked(priced.contract, fit) if fit else ("", "")


def _unbacked(contract: Contract, fit: Fit) -> tuple[str, str]:
    first, last = fit.slices[0], fit.slices[-1]
    if contract.expiry > last.time:
        return f"Beyond {last.tenor}", "The trade outlives the last fitted tenor, after which the model extrapolates."
    horizon = next(each.time for each in fit.slices if each.time >= contract.expiry)
    poor_tenors = verdict_on(fit).poor_tenors
    if poor := [each.tenor for each in fit.slices if each.time <= horizon and each.tenor in poor_tenors]:
        return f"Poor fit at {poor[0]}", f"The model misses quotes that this trade depends on: {', '.join(poor)}."
    if (contract.window_end if contract.knock and contract.window_end else contract.expiry) < first.time:
        return (
            f"Before {first.tenor}",
            "The trade or its window ends before the first fitted tenor, so no quote backs it.",
        )
    return "", ""
