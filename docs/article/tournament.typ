#import "results.typ": *

#let (few, fewer) = settings.tournament.seeds

= A tournament on the random epidemic <tournament>

== Rules

The two planners meet #rivals.len() rivals: the paper's five strategies, the six methods named in
italics in @prior, and two baselines that aim at the incidence. The _greedy gradient_ removes the
links with the largest slope of the equations' incidence, after the idea of Xian and colleagues
@xian2020. The _degree ratio_ first removes links
whose ends differ most in their numbers of links. The field is the air network and each of the
paper's real networks with at most #whole(calc.max(..facts.tournament.map(row => row.links))) links,
#first("end").len() networks in all. We set
$mu = #mu0$ and $T = #steps0$, and choose $beta$ so that the equations give $rho = #rho0$. Any plan may
split the network. There are two goals.

- *End the epidemic* within $T$ steps in #percent(settings.tournament.confidence) of the runs, with
  the fewest links. Each rival removes links in its own order, and stops as soon as it passes the
  test by which `eradicate` picks its own plan. Only `eradicate` must then confirm its plan.
- *Spend a budget* of #percent(settings.tournament.fraction) of the links, for the lowest mean
  incidence over $T$ steps.

Coarse batches handicap a rival (@batches). So the rivals whose batch size is free get ever
finer ones, until they stop improving or reach a cap on their work. Local flow gets its authors'
localities, and Frank–Wolfe several numbers of singular values. Simulation then picks each rival's
best variant. All plans are judged on runs that no search has seen:
#whole(settings.tournament.runs_to_end) for the first goal and
#whole(settings.tournament.runs_on_budget) for the second. Each contest is played with #some(few)
seed#if few > 1 [s]#if fewer != few [, or #some(fewer) on the larger networks]. We compare with
whichever rival does best on average there. We tried the stages and constants of our searches on
#(first("end").len() - unseen("end").len()) of the networks. On the other #some(unseen("end").len()),
the _untuned_ ones, we saw results but tried no change, so they are the fairer test. The tuned
ones include the hardest cases for `eradicate`, so its median on the others is probably too high.

Our planners also try plans that were made for a lower $beta$. So the rivals whose order depends on
$beta$ choose among #calc.min(..settings.lower_beta.lower) to #calc.max(..settings.lower_beta.levels) times $beta$, on runs
other than the judge's. They are the greedy gradient, link importance and, for the budget, node infectivity.

== Results

#let by-size = plans("end", "eradicate").filter(at-first).dedup(key: row => row.network)
#let ours(goal, network) = first(goal).find(row => row.network == network)
#let cells(row, number) = (
  number(row.score),
  names.at(row.rival),
  fixed(100 * row.saved, 1) + if row.seeds > 1 { " ± " + fixed(100 * row.noise, 1) },
).enumerate().map(((k, cell)) => if k == 2 and row.verdict in ("won", "lost") { strong(cell) } else { cell })
#figure(
  ruled(
    (
      [], [], table.cell(colspan: 3, align: center)[Links to end the epidemic],
      table.cell(colspan: 3, align: center)[Mean incidence for the budget],
      [Network], [Links], ..([Ours], [Best rival], [Saved, %]) * 2,
    ),
    by-size.sorted(key: row => (not ours("end", row.network).untuned, row.links)).map(row => (
      row.network + if not ours("end", row.network).untuned { "\u{a0}†" },
      whole(row.links),
      ..cells(ours("end", row.network), whole),
      ..cells(ours("budget", row.network), x => fixed(x, 4)),
    )),
    head-rows: 2,
    columns: 8,
    inset: (x: 4.5pt, y: 2.4pt),
    align: (left, right, ..(right, left, right) * 2),
  ),
  placement: auto,
  caption: [
    Our planners against the best rival on each network, as means over the seeds. The networks
    marked † were used for tuning.#if few > 1 [ A saving is a share of the rival's result, and is bold
    if the contest counts as won or lost.]
  ],
) <standings>

#let typical(goal, group) = {
  let row = facts.medians.find(row => (row.goal, row.group) == (goal, group))
  let (low, high) = (row.low, row.high).map(x => percent(x, digits: 1))
  [#percent(row.median, digits: 1) (#low to #high)]
}
#let span(goal) = {
  let shares = first(goal).map(row => row.saved).sorted()
  [from #percent(shares.first(), digits: 1) to #percent(shares.last(), digits: 1)]
}
@standings gives the results, and the next four medians have 95% intervals over the
networks. For so few untuned ones, that interval spans all their savings. To end the epidemic, `eradicate` saves #typical("end", "untuned") of the links on the
untuned networks, and #typical("end", "all") on all. Its savings range #span("end"). For the budget,
`mitigate` saves #typical("budget", "untuned") of the incidence on the untuned networks, and
#typical("budget", "all") on all, with a range #span("budget").

#let tally(rows) = {
  let (wins, level, losses) = ("won", "level", "lost").map(verdict => (
    some(rows.filter(row => row.verdict == verdict).len())
  ))
  [wins #wins, is level in #level and loses #losses]
}
We count a contest as won or lost only if the difference exceeds the margin of @rule, and passes Welch's
test at #percent(facts.constants.standings.RISK) with Holm's correction for all contests. On the
#some(unseen("end").len()) untuned networks, `eradicate` then #tally(unseen("end")), and `mitigate`
#tally(unseen("budget")). On all #first("end").len(), `eradicate` #tally(first("end")), and `mitigate`
#tally(first("budget")).
#let ending = plans("end", "eradicate")
On the judging runs, the plans of `eradicate` ended #percent(mean(ending.map(row => row.extinct)), digits: 1)
of the epidemics in time on average.
#given((mu0, rho0) == (settings.eradication.mu, settings.eradication.incidence))[
  Compared with its own plans for the equations' threshold,
]
it removes at the median #percent(median(spared)) fewer links, and up to #percent(calc.max(..spared))
fewer.

#let lead-at(rows) = percent(saved(rows), digits: 1)
#given(saved(first("budget")) < saved(at-true-beta("budget")) / 2)[*A simple rule at a lower $beta$ gets most
of the gain on a budget.*] Against rivals that must plan at the true $beta$, the median saving of `mitigate`
would be #lead-at(at-true-beta("budget")) instead of #lead-at(first("budget")). With the choice, the greedy
gradient leaves less infection than `mitigate` on #some(first("budget").filter(row => row.saved < 0 and row.rival == "greedy_gradient").len())
networks, by up to #percent(-calc.min(..first("budget").map(row => row.saved)), digits: 1). For `eradicate` the choice
#given(saved(first("end")) > 0.9 * saved(at-true-beta("end")))[hardly moves the median saving.]

== What the savings cost

Each planner lowers one number and ignores the others. `eradicate` keeps as many links as the
deadline allows, and the epidemic fades more slowly. On the way, its plans leave at the median
#percent(median(on-the-way)) more infection than the best rival's, and up to
#percent(calc.max(..on-the-way)) more. `mitigate` gains in part by cutting groups off, and splits
#some(split) of the #first("budget").len() networks. The best rival often does so too, and leaves
fewer components than `mitigate` on #some(more-pieces).
#let air = ours("budget", "air-transportation")
On the air network it leaves an incidence of #fixed(air.score, 3) in
#whole(outcome(air, "mitigate", "components")) pieces. Link importance leaves
#fixed(outcome(air, "link_importance", "incidence"), 3),
#given(outcome(air, "link_importance", "components") == 1)[but in one piece.] Both planners have an
option that forbids splitting.

#let seconds(goal, strategy: none) = fixed(
  median(first(goal).map(row => outcome(row, if strategy == none { row.rival } else { strategy }, "seconds"))),
  1,
)
The methods do not get equal computing time. At the median, `eradicate` searches for
#seconds("end", strategy: "eradicate") seconds of CPU time and `mitigate` for
#seconds("budget", strategy: "mitigate"). The best rival's order takes #seconds("end") and
#seconds("budget") seconds at the true $beta$, without the simulations that chose it. The notebook `beyond03_tournament`
gives the result and the time of every rival, and other rates and horizons. `beyond09_searches` gives
what each stage of a search gains.

== What the tournament does not show

#let optimum = exported("beyond09_searches_optimum")
#let exact = optimum.filter(row => row.links == row.fewest)
#given(exact.len() < optimum.len())[`eradicate` is not exact.] On #some(optimum.len()) random graphs of
#whole(optimum.first().nodes) nodes, we tried every cut against the exact Markov chain, and it found a
smallest plan on #some(exact.len()). For `mitigate` on a large network we know no optimum. Its last
stage, the comparison with the greedy gradient, was run only on the networks where that rule did better.

Our planners simulate the very process on which they are judged, and most rivals were designed for
other goals. We wrote all the rivals ourselves. For local flow and Frank–Wolfe we read the authors'
code. For the other published ones we went by abstracts and by descriptions in other works, and
our non-backtracking score in particular may differ from the authors'. Betweenness and GreedyWalk use
sampled scores here. The manual's page on the rivals lists every departure and cap. The authors' own
programs might do better.
