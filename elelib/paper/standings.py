"""What the tournament's rows say: each contest over its seeds, and the medians over networks."""

import numpy as np
import pandas as pd
from scipy import stats

from elelib.paper.intervals import MARGIN

PLANNERS = {"end": "eradicate", "budget": "mitigate"}
SCORES = {"end": "removed", "budget": "incidence"}
CONTEST = ["network", "mu", "rho_ini", "within"]
#: The chance that any contest is called won or lost by luck alone.
RISK = 0.05
#: The networks that played no part in choosing the stages and constants of the searches.
UNTUNED = (
    "ca-CondMat",
    "ca-HepTh",
    "soc-advogato",
    "socfb-USFCA72",
    "tech-as-caida2007",
    "web-spam",
)


def with_lower_beta(table: pd.DataFrame, eased: pd.DataFrame) -> pd.DataFrame:
    """The tournament, with a rival's rows from the table ``lower_beta`` where those are better.

    They are judged by their mean over the seeds. ``level`` is the share of β at which a rival
    planned, and ``seconds`` stays the time of one order at the true β.
    """
    player = ["goal", *CONTEST, "strategy"]

    def mean_score(rows: pd.DataFrame) -> pd.Series:
        scores = rows["removed"].where(rows["goal"] == "end", rows["incidence"])
        return scores.groupby([rows[key] for key in player]).transform("mean")

    keys = [*player, "seed"]
    played = table.assign(level=1.0, score=mean_score(table)).set_index(keys)
    again = eased.assign(score=mean_score(eased)).set_index(keys)
    better = again[again["score"] < played.loc[again.index, "score"]]
    played.loc[better.index, better.columns] = better
    return played.reset_index()[[*table.columns, "level"]]


def standings(table: pd.DataFrame) -> pd.DataFrame:
    """One row per contest and goal: our ``score``, the best rival's, and the share that we save.

    A score is a number of links or an incidence, as a mean over the ``seeds``. ``noise`` is half
    the 95% interval of ``saved``, and ``p`` is Welch's test of it. The ``verdict`` is ``won`` or
    ``lost`` if that test holds at 5% after Holm's allowance for all rows, and otherwise ``level``.
    With one seed it is ``untested``, and the noise of an incidence is two standard errors.
    """
    rows, keys = [], ["goal", *CONTEST]
    for key, contest in table[table["strategy"] != "none"].groupby(keys, sort=False):
        ending, planner, groups = key[0] == "end", PLANNERS[key[0]], contest.groupby("strategy")
        scores = groups[SCORES[key[0]]].agg(["mean", "var", "size"])
        rival = scores["mean"].drop(planner).idxmin()
        means, variances, seeds = scores.loc[[planner, rival]].to_numpy().T
        # A few seeds can agree by luck, but no score is more exact than its rounding or its runs.
        least = 1 / 12 if ending else groups["stderr"].mean()[[planner, rival]].to_numpy() ** 2
        parts = np.fmax(variances, least) / seeds
        error, p, width = np.sqrt(parts.sum()), np.nan, np.nan if ending else 2
        if seeds.min() > 1:
            law = stats.t(error**4 / (parts**2 / (seeds - 1)).sum())
            p, width = 2 * law.sf(np.ptp(means) / error), law.ppf(0.975)
        rows.append(
            dict(zip(keys, key, strict=True))
            | {"score": means[0], "rival": rival, "rival_score": means[1], "seeds": int(seeds[0])}
            | {"saved": 1 - means[0] / means[1], "noise": width * error / means[1], "p": p}
        )
    found = pd.DataFrame(rows)
    rising = found["p"].sort_values()
    beyond = ((rising * np.arange(len(found), 0, -1)).cummax() < RISK).sort_index()
    verdict = np.where(beyond, np.where(found["saved"] > 0, "won", "lost"), "level")
    verdict = np.where(found["p"].isna(), "untested", verdict)
    return found.assign(verdict=verdict, untuned=found["network"].isin(UNTUNED))


def by_margin(table: pd.DataFrame, margin: float = MARGIN) -> pd.DataFrame:
    """The `standings`, where a contest is also ``level`` if our ``lead`` is within the margin.

    As in the scorecard, a lead is a share of the network's links, or a difference in incidence.
    """
    found = standings(table)
    links = found["network"].map(table.groupby("network")["links"].first())
    lead = (found["rival_score"] - found["score"]) / links.where(found["goal"] == "end", 1)
    return found.assign(lead=lead, verdict=found["verdict"].mask(lead.abs() <= margin, "level"))


def median_interval(values: pd.Series) -> pd.Series:
    """The ``median``, between the order statistics that hold it with a chance of at least 95%.

    Fewer than six values have no such ``low`` and ``high``.
    """
    low, high = stats.quantile_test(values).confidence_interval()
    return pd.Series({"median": values.median(), "low": low, "high": high})
