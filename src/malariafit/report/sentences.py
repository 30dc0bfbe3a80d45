"""Results in words, for both the pages and the terminal."""

from malariafit.assessment.results import Alternative
from malariafit.formatting import interval


def under_alternatives(alternatives: list[Alternative]) -> str:
    found = [f"{interval(each['R0'])} with “{each['name']}”{_failure(each)}" for each in alternatives]
    return f"Under other assumptions R0 is {'; '.join(found)}."


def _failure(alternative: Alternative) -> str:
    if not alternative["converged"]:
        return ", which did not converge"
    return "" if alternative["fits"] else ", which does not fit"
