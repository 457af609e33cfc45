"""What a sweep shows, in plain text."""

from robauction.analysis.amounts import amount_beside
from robauction.analysis.compare.sweeps import Step, Sweep
from robauction.words.formatting import count, listing


def setting(sweep: Sweep, step: Step) -> str:
    return count(int(step.setting), "buyer") if sweep.over == "buyers" else f"{step.setting:.0%} ambiguity"


def verdict(sweep: Sweep) -> str:
    first, last = sweep.steps[0], sweep.steps[-1]
    widest = max(sweep.steps, key=lambda step: sweep.lead(step, step.second_price))
    span = f"The guarantee is {_amount(sweep, first.robust)} with {setting(sweep, first)}"
    if last is not first:
        span += f" and {_amount(sweep, last.robust)} with {setting(sweep, last)}"
    lead = sweep.lead(widest, widest.second_price)
    if lead <= 0:
        return f"{span}; the gain over the best second-price auction is nil throughout."
    return f"{span}; the gain over second-price peaks at {_amount(sweep, lead)}, with {setting(sweep, widest)}."


def details(sweep: Sweep) -> list[str]:
    widest = max(sweep.steps, key=lambda step: sweep.lead(step, step.grid_prices))
    lead = sweep.lead(widest, widest.grid_prices)
    if lead > 0:
        sentences = [f"Leaving grid prices aside, it peaks at {_amount(sweep, lead)}, with {setting(sweep, widest)}."]
    else:
        any_gain = any(sweep.lead(step, step.second_price) > 0 for step in sweep.steps)
        sentences = ["All of the gain comes from grid prices."] * any_gain
    if sweep.over == "ambiguity" and any(sweep.lead(step, sweep.steps[0].robust) > 0 for step in sweep.steps):
        sentences.append("Ambiguity can raise the guarantee, which covers the priors but not their average.")
    if unproved := [setting(sweep, step) for step in sweep.steps if not step.proved]:
        sentences.append(f"With {listing(unproved)} the auction is verified but not proved optimal (hollow dots).")
    return [*sentences, *sweep.notes]


def _amount(sweep: Sweep, amount: float) -> str:
    return amount_beside(amount, max(step.robust for step in sweep.steps), sweep.scenario)
