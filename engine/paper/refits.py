"""Table 2's sets fitted again by the paper's method. The paper prints no quotes, so their own smiles stand in."""

from dataclasses import dataclass

from engine.calibration.fit import Fit
from engine.calibration.methods import calibrate
from engine.calibration.parameters import parameters_of
from engine.calibration.settings import FitSettings
from engine.errors import StopRequest, check_stop, never
from engine.paper.tables import PrintedModel
from engine.risk.own_smiles import own_market

_PAPERS_METHOD = FitSettings(method="bootstrap", weighting="price", tenors="0:")


@dataclass(frozen=True)
class Refit:
    """`fit` takes v₀ from a constant fit, as the paper does; `fit_at_printed_v0` is told the true one."""

    printed: PrintedModel
    fit: Fit
    fit_at_printed_v0: Fit

    @property
    def recovery_error(self) -> float:
        """The farthest that any parameter ends from its printed value, given the printed v₀."""
        return float(abs(parameters_of(self.fit_at_printed_v0.model) - parameters_of(self.printed.model)).max())

    def atm_vol(self, tenor: str) -> float:
        """The printed parameters' own, at the end of one of their pieces."""
        points = self.fit.slices[self.printed.tenors.index(tenor)].points
        return next(point.market_vol for point in points if point.label == "ATM")


def refit(printed: PrintedModel, stop: StopRequest = never) -> Refit:
    market = own_market(printed.model, printed.market, [piece.end for piece in printed.model.pieces])
    fit = calibrate(market, _PAPERS_METHOD, stop=stop)
    told = calibrate(market, _PAPERS_METHOD.with_fixed("v0", printed.model.v0), stop=stop)
    check_stop(stop)
    return Refit(printed, fit, told)
