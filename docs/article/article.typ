// Build with: ./run snakemake --cores all article
// No result is typed here. Words that depend on one are computed, or checked by `given` or `see`.
#import "results.typ": *

#let paper = "Effective approach to epidemic containment using link equations in complex networks"
#show: replication.with(title: "[Re] " + paper, authors: "The elelib contributors")

#text(9pt, accent, tracking: 0.06em, smallcaps[Replication / Network science])

#par(justify: false, text(18pt, weight: "bold", hyphenate: false)[\[Re\] #paper])

#text(12pt)[The elelib contributors]

#text(9pt)[
  This article belongs to version #facts.version of the software `elelib`, and is independent of the
  original authors. It follows the form of a replication in _ReScience C_, but no journal has
  reviewed or accepted it, and it has no DOI.
]

#block(fill: luma(244), inset: 9pt, width: 100%)[
  *Abstract.* Matamalas, Arenas and Gómez (2018) describe an epidemic on a network by equations for
  its links, and contain it by removing the links that those equations rank highest. We wrote their
  method anew, redrew every figure, and judged #claims.len() of their claims by one rule:
  #judged("holds").len() hold, #judged("holds in part").len() hold in part and
  #judged("fails").len() #if judged("fails").len() == 1 [fails] else [fail].
  #given(
    ("agrees with simulation", "with the fewest links").all(c => claim(c).verdict == "holds"),
  )[Two of the three main results largely reproduce.]
  The equations give the share of infected nodes to within #fixed(largest-error, 4), though the
  simulated threshold lies up to #percent(peaks.last()) above theirs. Their ranking ends the
  epidemic with the fewest links on the paper's four networks.
  #given(claim("only method").verdict != "holds")[
    The third result is overstated: the ranking does not always keep a network connected, and is not the
    only method that can.
  ]
  We then ask how much better a plan can be. A lower bound shows that, on the median real network,
  no method can save more than #percent(median(gaps("link_importance")), digits: 1) of the links
  that the ranking needs to bring the equations below their threshold. For the random epidemic
  itself, we give two planners that search by simulation. Against the best of #names.len() rival
  strategies on #first("end").len() real networks, they need at the median
  #percent(saved(first("end")), digits: 1) fewer links to end the epidemic, and leave
  #percent(saved(first("budget")), digits: 1) less infection for a fixed budget. Our targets were
  #percent(targets.end) and #percent(targets.budget), so
  #if met("end") and met("budget") [both are met.] else if met("end") [the second is missed.
  ] else if met("budget") [the first is missed.] else [both are missed.]
  #let losses = lost("end").len() + lost("budget").len()
  A rival does better, beyond the noise, in #some(losses) of #facts.standings.len() comparisons.
]

= Introduction

To slow an epidemic, one can close a whole airport or suspend a few of its routes. The second
measure is milder, but it raises a hard question: which of thousands of links should go? A common
answer is to lower the largest eigenvalue of the network's adjacency matrix, which governs whether
an epidemic can last. The best such cut is too hard to compute, so links are ranked by rules of
thumb @vanmieghem2011. Those rules look at the network and ignore the epidemic on it.

Matamalas, Arenas and Gómez @matamalas2018, from here on "the paper", rank links by their part in
the epidemic instead. The paper makes three main claims.

+ Its _link equations_ predict how many nodes are infected, and the infection probability at which
  an epidemic sets in.
+ Removing links in the order of their _importance_, a score from those equations, ends an epidemic
  with fewer links than four other strategies need, with few exceptions.
+ That order keeps the network in one piece, where the other strategies break it up.

We found no public code for the paper, and its text gives few of the values in its figures. So we
wrote the method from its description, and tested what the text and the captions say. @methods gives
the model and our choices, @results the verdicts, and @slips the errata. @planners and @tournament
go beyond the paper: they ask how far its ranking is from the best possible plan.

= Methods <methods>

== The epidemic and the link equations

The network has $N$ nodes, $L$ links and the adjacency matrix $A$. Each node is susceptible (S) or
infected (I), and time moves in steps. In a step, an infected node infects each susceptible
neighbour with probability $beta$, and recovers with probability $mu$. Recovery gives no immunity,
which makes this an SIS model. The _incidence_ $rho$ is, in the paper's usage, the share of nodes
that are infected. Epidemiologists would call it the prevalence.

For each link, the paper follows the probability $Phi_(i j)$ that $i$ is susceptible and $j$ is
infected, and the probabilities $Theta_(i j)^S$ and $Theta_(i j)^I$ that both are susceptible or
both infected. It assumes that the neighbours of a node are independent once that node's state is
known. A susceptible node $i$ then escapes all its neighbours other than $j$ with probability

$ q_(i j) = product_(r != j) (1 - beta A_(i r) h_(i r)), quad "where" quad
  h_(i r) = Phi_(i r) / (Phi_(i r) + Theta_(i r)^S) $

is the chance that $r$ is infected, given that $i$ is not. If $j$ is infected too, $i$ escapes with
probability $u_(i j) = (1 - beta) q_(i j)$. Adding up the four states from which a link can come
gives the next step:

$ Phi'_(i j) &= Theta_(i j)^S q_(i j) (1 - q_(j i)) + Phi_(i j) u_(i j) (1 - mu)
    + Phi_(j i) mu (1 - u_(j i)) + Theta_(i j)^I mu (1 - mu), \
  Theta_(i j)^(I prime) &= Theta_(i j)^S (1 - q_(i j)) (1 - q_(j i))
    + (1 - mu) [Phi_(i j) (1 - u_(i j)) + Phi_(j i) (1 - u_(j i))] + Theta_(i j)^I (1 - mu)^2. $ <step>

These equations settle into a stationary state. It has an epidemic only if $beta$ is above the
_threshold_ $beta_c$, at which $beta Lambda_max (B) = mu$. Here $Lambda_max$ is the largest
eigenvalue, $k_i$ is the number of links at node $i$, and

$ B_(i j) = (1 - Upsilon) A_(i j) - Upsilon k_i delta_(i j), quad
  Upsilon = (beta (1 - mu)) / (mu (2 - mu) + 2 beta (1 - mu)). $ <matrix>

The _importance_ of a link counts the infections that follow, one step later, from an infection
across it:

$ I_(i j) = macron(n)_(i j) + macron(n)_(j i), quad
  macron(n)_(i j) = beta^2 Phi_(j i) sum_r A_(j r) Phi_(r j) / (Phi_(r j) + Theta_(r j)^I). $

The paper removes the most important links in small batches, and solves the equations again after
each. The epidemic counts as _contained_ when $rho < 1 slash N$. Four other strategies serve for
comparison. _Eigenscore_ ranks a link by the product of the leading eigenvector of $A$ at its two
ends @vanmieghem2011. _Betweenness_ ranks it by the shortest paths that use it. _Node infectivity_ removes all links
of the node that is most likely to be infected. _Random_ removal takes any link.

== Implementation and checks

Our library, `elelib`, is written in Python. The paper iterates @step, which is slow near the
threshold. We find the same stationary state by Newton's method, and test it against the literal
iteration. The threshold is tested against closed forms for stars and regular graphs, and
betweenness against NetworkX.

As in the paper, the simulations are _quasistationary_: a run whose epidemic dies out restarts from
one of its earlier states @ferreira2012. A run settles for #whole(settings.incidence.transient)
steps and is then measured for #whole(settings.incidence.steps). We test the simulator against the
exact Markov chain on small graphs, and against values from graph-tool. The paper does not locate
the threshold of the simulated epidemic. We place it at the peak of the _susceptibility_, which is
the variance of the number of infected nodes divided by its mean @ferreira2012.

== Networks

The paper's first figures use four networks. Two are generated, with a power-law distribution of
links per node. One of these is _clustered_, or rich in triangles: the model of Holme and Kim
@holme2002 closes a triangle with probability $p$. The other two are real: the world's air routes
from OpenFlights, and GrQc, a network of co-authors @leskovec2007. Wider comparisons use
#synthetic.networks synthetic networks that range from having large hubs to having none
@gomezgardenes2006, and #real.networks real ones @leskovec2007 @rossi2015. We keep the largest _component_, or
connected piece, of each network.

Two inputs may differ from the paper's. We did not find its file of air routes, which it dates to
the year 2012. OpenFlights' files of February 2017 give the same numbers of nodes and links, so we
use those.
The file that we found for the network soc-epinions is smaller than the paper says.

== Our choices and departures <choices>

The paper leaves some details open. In most of its experiments, node infectivity sets the sizes of
the batches. We repeat the last size once that strategy has finished. Scores that differ only by
rounding are tied,
and the earlier link goes first. Where the leading eigenvector is too small to trust, we compute it
again, so that eigenscore does not lose through noise. Our work also differs from the paper's in
these ways.

- For @ends, we draw each generated network #some(settings.draws.seeds.len() + 1) times.
- Betweenness is exact, but on the synthetic networks we renew it only after every
  #percent(1 / settings.synthetic.rankings, digits: 1) of the links. One order then serves all
  epidemics on a network. The same holds for the extra draws of
  #some(settings.draws.slow.len()) networks in @ends. Above
  #whole(settings.synthetic.betweenness_up_to) nodes we do not run betweenness, and no verdict
  compares with it there.
- The wider comparisons and the extra draws rank links from an approximate solution, so links with
  almost equal scores
  can swap places.
- Our synthetic networks may differ in detail, because we could read only part of the article that
  defines them @gomezgardenes2006. We checked our generator against public programs that cite it,
  and against its two limiting cases.

== One rule for all claims <rule>

A claim covers several _cases_, such as networks or epidemics. Each case agrees with the claim,
contradicts it, or is a tie. A claim *holds* if at least #percent(rule.share) of its cases agree. It
*fails* if none agrees, or if more contradict than agree. Otherwise it *holds in part*.

Two single runs tie if they differ by at most a _margin_: #rule.margin in the share of links removed,
in the incidence or in $beta$, or #percent(rule.margin) in the number of components. With several
draws, a difference is a tie if its 95% interval includes zero, unless every draw shows it beyond the
margin. Every ± in this article is such an interval, and a _point_ is 1% of a network's links.
Where the paper says "as well or better", or
allows exceptions, a tie agrees with it. We read "similar" and "good" as within
#percent(rule.similar), and "clearly" as beyond that. These numbers are ours, and the notebook
`claims` shows which verdicts change when the margins are halved or doubled.

= What reproduced, and what did not <results>

@scorecard, in the appendix, lists all #claims.len() claims with their verdicts and evidence. This
section goes through the main ones.

== The equations are accurate, and their threshold is a little low

#figure(
  plot("fig01_incidence", width: 88%),
  placement: auto,
  caption: [
    The paper's Fig. 1, redrawn: incidence against the infection probability at
    $mu = #settings.incidence.mu$, from the equations and from simulation. The insets enlarge the
    threshold. Open circles mark runs that died out and were restarted.
  ],
) <incidence>

The equations and the simulations agree over the whole range of $beta$
#see("agrees with simulation", "holds"). On the four networks of @incidence, their incidences differ
by at most #fixed(largest-error, 4).
#given(largest-error == equations.gap.ca-GrQc)[The largest difference is on GrQc.] Co-authors form
cliques, in which the neighbours of a node are far from independent.

The threshold is predicted less well #see("prediction of the threshold", "holds in part").
#given(peaks.first() > 0)[The simulated epidemic sets in later than the equations say on all four
networks], at a $beta$ that is #percent(peaks.first()) to #percent(peaks.last()) above $beta_c$.
The thresholds are so small that this gap hardly shows on the paper's axis. On a finite network the
peak of the susceptibility is itself only one way to define a threshold.

== Link importance needs the fewest links, often narrowly

#figure(
  plot("fig02_percolation"),
  placement: auto,
  caption: [
    The paper's Fig. 2, redrawn: the incidence (top) and the number of components (bottom) as each
    strategy removes links, at $mu = #settings.percolation.mu$. A marker shows where the epidemic is
    contained.
  ],
) <percolation>

#let five = ("link_importance", "eigenscore", "betweenness", "node_infectivity", "random")
#figure(
  ruled(
    ([Network], ..five.map(name => names.at(name))),
    (..four, "clustered-power-law-p1", "erdos-renyi", "block-model", "lfr").map(network => {
      ("title", ..five).map(column => removals.at(network).at(column))
    }),
    columns: 6,
    align: (left, ..(right,) * 5),
  ),
  placement: auto,
  caption: [
    The share of links, in per cent, that each strategy removes to contain the epidemic. The first
    four networks are those of @percolation. The last three are from the paper's supplement: one is
    uniformly random, and two have communities.
  ],
) <ends>

On the same four networks, link importance contains the epidemic with the fewest links
#see("with the fewest links", "holds"). @percolation shows the removals, and @ends says where they
end. The lead over eigenscore is #lead("power-law") points on the power-law network,
#lead("air-transportation") on the air routes and #lead("ca-GrQc") on GrQc. On the two
real networks, betweenness starts well #see("seems to do better", "holds") and ends worse than
random removal #see("even random removal", "holds"), as the paper reports.

The clustered network needs care. The paper gives it both $p = 0.8$ and a clustering that the model
reaches only at $p = 1$ (@slips). The lead over eigenscore is #lead("clustered-power-law")
points at $p = 0.8$, and #lead("clustered-power-law-p1") points at $p = 1$. Our figures and
verdicts use the stated $p$. With that $p$, the clear benefit that the paper reports on this network
holds only in part #see("With clustering", "holds in part").
#let moved = claims.filter(c => c.verdict != c.verdict_at_p1)
#if moved == () [No verdict changes at $p = 1$.] else [
  At $p = 1$, #series(moved.map(c => [claim #c.number #c.verdict_at_p1])).
]

#figure(
  plot("fig04_synthetic", width: 82%),
  placement: auto,
  caption: [
    The paper's Fig. 4, redrawn: the share of links that link importance removes to contain an
    epidemic, against the share for each other strategy. Each point is one synthetic network with
    one epidemic, whose starting incidence is $rho_"ini"$. Below the diagonal, link importance needs
    fewer links. The counts in the panels allow no margin for ties.
  ],
) <many>

#figure(
  plot("fig05_real", width: 60%),
  placement: auto,
  caption: [The paper's Fig. 5, redrawn: the same comparison with eigenscore, on the real networks.],
) <many-real>

The wider comparisons of @many and @many-real also reproduce. A _configuration_ is one network with
one epidemic.
On the synthetic networks, link importance clearly beats node infectivity and random removal
#see("clear advantage", "holds"), and does at least as well as betweenness
#see("as well as betweenness", "holds"). Against eigenscore, it wins #synthetic.wins of the
#synthetic.configurations configurations, ties #some(synthetic.ties) and
loses #some(synthetic.losses). On
the real networks it wins #real.wins of #real.configurations, ties #real.ties and loses
#some(real.losses). Without our margin for ties, eigenscore would be ahead in #real.behind of
those ties.

The paper says that the advantage over eigenscore is more evident on real networks. We find a mean
lead of #typeset(real.lead) points there, against #typeset(synthetic.lead) on synthetic networks.
#let evident = claim("more evident")
#if evident.verdict == "holds" [That supports the paper #see("more evident", "holds").] else [
  #given(evident.tie == "1")[The difference is within the scatter between networks.] By our rule the
  claim fails #see("more evident", "fails"), but it is unconfirmed rather than refuted.
]

== Link importance does not always keep a network connected

The paper calls link importance the only method that keeps its four networks connected. That does
not reproduce #see("only method", "fails").
#given(removals.air-transportation.eigenscore_components == 1)[Eigenscore keeps the air network
whole too.] On GrQc, link importance leaves #whole(removals.ca-GrQc.link_importance_components)
components, where eigenscore leaves #whole(removals.ca-GrQc.eigenscore_components).

The paper's weaker statement does hold: with few exceptions, no rival leaves fewer components, on
synthetic networks #see("On synthetic networks, link importance is the best", "holds") or on real
ones #see("On real networks, link importance is the best", "holds"). So does its most vivid example.
With a third of the air routes removed by link importance, the world stays connected
#see("world stays connected", "holds"). With a third removed by betweenness, no path leads from
London to New York #see("London", "holds").

== What the verdicts rest on

Several claims rest on the same runs, so the totals do not count independent tests. We made two
choices after seeing the data, and both favour the paper. One is the exception in @rule for a
difference that every draw shows. The other is to judge the threshold both by its relative error and
by its error in $beta$.
#given(peaks.first() > rule.similar)[By the relative error alone, that claim would fail.]

The comparisons with eigenscore depend on the size of the batches, and we judge them at the paper's
sizes. With other sizes, the lead on the air routes can shrink to a tie, and eigenscore can split
that network. On real networks, much of the lead is gone when links are removed one at a time. The
notebooks `claims` and `fig05_real` give these checks.

= Errata <slips>

We found #some(errata.len()) slips in how the paper describes its data and axes (@errata). They are
not scientific
claims, so they have no verdict. They matter to anyone who repeats the work.

#figure(
  ruled(
    ([Place], [The paper says], [We find]),
    errata.map(row => (row.place, row.claim, row.finding).map(typeset)),
    columns: (2fr, 3.6fr, 5fr),
    align: left,
  ),
  caption: [
    Errata. In the paper's Table S1, c measures clustering, and r measures whether linked nodes have
    similar numbers of links.
  ],
) <errata>

= Beyond the paper: planners <planners>

A ranking takes one link at a time, but removals help each other: a clique yields little until most
of its links are gone. Our two planners choose a whole set of links, a _plan_. `eradicate` looks for
the smallest plan that ends the epidemic. `mitigate` looks for the plan of a given size that leaves
the lowest incidence. Each can work on the equations or on the random epidemic itself.

== Planning on the equations, with a lower bound

By @matrix, a set $K$ of kept links is at or below the threshold exactly when every vector $x$
satisfies

$ sum_(i j in K) s_(i j) <= mu / beta norm(x)^2, quad "where" quad
  s_(i j) = 2 (1 - Upsilon) x_i x_j - Upsilon (x_i^2 + x_j^2). $

A star with too many leaves is above the threshold by itself, so $K$ also has at most some number
$d$ of links at any node. Give each node a toll $lambda_i >= 0$. Any number $y$ satisfies
$1 <= y + max(0, 1 - y)$. Put $y = s_(i j) + lambda_i + lambda_j$ and add up over $K$:

$ abs(K) <= mu / beta norm(x)^2 + d sum_i lambda_i
  + sum_(i j) max(0, 1 - s_(i j) - lambda_i - lambda_j). $

The last sum may run over all links, so the right side does not depend on $K$. Every choice of $x$
and $lambda$ thus gives a lower bound on the links that any plan must remove. Finding the best
choice is a convex problem. Its solution also says what share of each link is worth keeping.
`eradicate` rounds those shares to whole links, and then improves the plan by swaps.

#figure(
  plot("beyond01_eradicate", width: 90%),
  placement: auto,
  caption: [
    Bringing #eradication.len() real networks below the equations' threshold, from
    $rho = #settings.eradication.incidence$ at $mu = #settings.eradication.mu$. (A) The share of
    links removed. (B) The gap to the lower bound. (C) The incidence in quasistationary simulations,
    which restarts keep above zero.
  ],
) <bound>

The _gap_ of a plan is the share of it that lies above the bound, and so the most that any method
could save. On #eradication.len() real networks (@bound), the median gap of `eradicate` is
#percent(median(gaps("eradicate")), digits: 2), and the largest is
#percent(calc.max(..gaps("eradicate")), digits: 1). The bound also measures the paper's ranking. Run
until the network is below the threshold, link importance has a median gap of
#percent(median(gaps("link_importance")), digits: 1), and a largest of
#percent(calc.max(..gaps("link_importance"))).

`mitigate` has no such bound. It lets every link be weakened in part, and computes the gradient of
the incidence with respect to all links at once. It then moves in small steps towards the plan that
this gradient favours, which is the Frank–Wolfe method, and rounds the result.

== Planning on the random epidemic

The equations leave no room for dying out by chance. A small hub or clique can keep their epidemic
alive for ever, while
the random one soon dies out there. A plan made for the equations pays to dismantle such places. So
both planners also take a _horizon_ of $T$ steps, and then compare plans by simulation. Each run
starts from the quasistationary epidemic on the intact network, and the links are cut at step 0.
`eradicate` must end a given share of the runs by step $T$. `mitigate` lowers the mean incidence
over the $T$ steps. The search has three stages.

+ *Start.* The candidates are the order of link importance and the equations' plans at other values
  of $beta$. Simulation picks the best. `mitigate` then restarts its Frank–Wolfe steps from that plan
  several times, with a random preference for some nodes.
+ *Exchange.* Cut time at a step $t$. Call the nodes infected at $t$ the _past_, and the nodes whose
  infection at $t$ would last until the end the _future_. The future spreads backwards in time much
  as the epidemic spreads forwards, and independently of the past, as Harris showed for
  continuous time @harris1978. The epidemic survives
  if the two sets meet. So a link decides the outcome when the sets do not meet and the link joins
  them. Counting such events over many pairs of runs gives a price for every link at once, kept or
  removed. `mitigate` counts the same events for the infection of single nodes. The search puts
  cheap links back, removes dear ones, and repeats.
+ *Confirm.* A plan that was picked for passing a test looks better than it is. So `eradicate`
  returns a plan only when an exact binomial bound @clopper1934, from at least
  #whole(facts.confirming_runs) fresh runs, shows that enough runs end in time. Otherwise the search
  goes on with a higher aim.

The simulator stores one run in each bit of a machine word, and so advances 64 runs at once. In the
search of `eradicate`, runs also share their early steps, and are copied as the epidemic shrinks
@kahn1951. The runs that judge a plan never do. The prices only guide the search, and no bound says
how far its plans are from the best.

== Prior art <prior>

Many published methods lower an eigenvalue. The _degree product_ ranks a link by the product of
the numbers of links at its ends @vanmieghem2011. _NetMelt_ ranks links once by the leading
eigenvector @tong2012.
_GreedyWalk_ removes the link on most closed walks @saha2015. _Non-backtracking_ removal lowers the
largest eigenvalue of a matrix that counts walks which never turn straight back @zhang2021. _Local
flow_ looks instead for bottlenecks between small communities @yang2021.

The ideas in our planners have precedents too. _Frank–Wolfe_ edge centrality @li2023 spends a whole
budget by gradient steps, as `mitigate` does, but on the network's largest singular values instead
of the incidence. Preciado and colleagues @preciado2014 allocate protection against an epidemic by
convex optimisation. Kimura, Saito and Motoda @kimura2009 block links greedily by their effect on a
random cascade that reaches each node only once. Sampling backwards from an outcome is a standard
tool for finding influential nodes @borgs2014. We claim no priority for these ingredients.

= A tournament on the random epidemic <tournament>

== Rules

The two planners meet #names.len() rivals: the paper's five strategies, and the six methods named in
italics in @prior. The field is the air network and each of the paper's real networks with at most
100,000 links, #first("end").len() networks in all. We set $mu = #mu0$ and $T = #steps0$, and choose
$beta$ so that the equations give $rho = #rho0$. Any plan may split the network. There are two goals.

- *End the epidemic* within $T$ steps in #percent(settings.tournament.confidence) of the runs, with
  the fewest links. Each rival removes links in its own order, and stops as soon as it passes the
  test by which `eradicate` picks its own plan. Only `eradicate` must then confirm its plan.
- *Spend a budget* of #percent(settings.tournament.fraction) of the links, for the lowest mean
  incidence over $T$ steps.

All plans are then judged on runs that no search has seen: #whole(settings.tournament.runs_to_end)
for the first goal and #whole(settings.tournament.runs_on_budget) for the second. In each contest we
compare with whichever rival does best there. We set three targets beforehand. Our planners should
never be worse than that rival beyond the noise. At the median over the networks, they should need
#percent(targets.end) fewer links, and leave #percent(targets.budget) less incidence.

== Results

#figure(
  plot("beyond03_tournament"),
  placement: auto,
  caption: [
    The tournament. (A) How many more links each rival needs to end the epidemic than `eradicate`.
    (B) How much more incidence it leaves for the budget than `mitigate`. A mark to the right of the
    line is a rival that does worse. The axes are linear up to 1%, and logarithmic beyond.
  ],
) <contest>

#let by-size = plans("end", "eradicate").filter(at-first).sorted(key: row => row.links)
#let cells(row, number) = (
  number(row.score), number(row.rival_score), names.at(row.rival), percent(row.saved, digits: 1),
)
#figure(
  ruled(
    (
      [], [], table.cell(colspan: 4, align: center)[Links to end the epidemic],
      table.cell(colspan: 4, align: center)[Mean incidence for the budget],
      [Network], [Links], ..([Ours], [Rival], [Best rival], [Saved]) * 2,
    ),
    by-size.map(row => (
      row.network + if row.network in tuned { "\u{a0}†" },
      whole(row.links),
      ..cells(first("end").find(r => r.network == row.network), whole),
      ..cells(first("budget").find(r => r.network == row.network), x => fixed(x, 4)),
    )),
    head-rows: 2,
    columns: 10,
    inset: (x: 4.5pt, y: 2.6pt),
    align: (left, right, ..(right, right, left, right) * 2),
  ),
  placement: auto,
  caption: [
    Our planners and the best rival on each network. The constants of our searches were chosen on
    the networks marked †.
  ],
) <standings>

#let span(goal) = {
  let shares = first(goal).map(row => row.saved).sorted()
  [from #percent(shares.first(), digits: 1) to #percent(shares.last(), digits: 1)]
}
#let outcome(goal) = [
  The target of #percent(targets.at(goal)) is *#if met(goal) [met] else [missed]*.
]
@contest and @standings give the results. To end the epidemic, `eradicate` needs at the median
#percent(saved(first("end")), digits: 1) fewer links than the best rival, and its savings range
#span("end"). #outcome("end") For the budget, `mitigate` leaves at the median
#percent(saved(first("budget")), digits: 1) less incidence, with a range #span("budget").
#outcome("budget")

We chose the constants of the searches on #tuned.len() of these networks. On the other
#unseen("end").len(), the median savings are #percent(saved(unseen("end")), digits: 1) of the links
and #percent(saved(unseen("budget")), digits: 1) of the incidence.
#given(settings.tournament.varied.all(name => name in tuned))[
  On #some(settings.tournament.varied.len()) of the networks used for tuning,
]
we also ran
#series(settings.tournament.settings.slice(1).map(s => $(mu, rho, T) = (#s.at(0), #s.at(1), #s.at(2))$)).
The median savings in those #some(others("end").len()) contests are
#percent(saved(others("end")), digits: 1) and #percent(saved(others("budget")), digits: 1). Those
contests are not an independent test: losses in earlier runs of them led us to change how
`eradicate` searches.

#let tally(goal, by) = {
  let (wins, losses) = (won(goal).len(), lost(goal).len())
  [wins #some(wins), ties #some(contests(goal).len() - wins - losses) and loses #some(losses)]
  let named(row) = [#row.network#if not at-first(row) [ at $mu = #row.mu$] by #by(row)]
  if losses > 0 [ (#series(lost(goal).map(named)))]
}
#let excess(row) = {
  let links = row.score - row.rival_score
  [#whole(links) of #whole(row.rival_score) links]
}
Two incidences tie within two standard errors. Each search ran once, so a number of links has no
error bar. Two such numbers tie within #percent(precision, digits: 1) or one link, which is about
how precisely we find where an order first passes the test. We set that width after the runs. Of
all #contests("end").len() contests,
`eradicate` then #tally("end", excess). `mitigate` #tally("budget", row => percent(-row.saved, digits: 1)).
#if lost("budget") != () [So the target of never being worse is *missed*.] else if lost("end") == () [
  So the target of never being worse is *met*.
] else [
  So the target of never being worse is *met* by `mitigate` and *missed* by `eradicate`.
]

#let ending = plans("end", "eradicate")
#let spared = first("end").map(row => {
  1 - row.score / eradication.find(r => r.network == row.network).eradicate
})
#let whole-after(goal, strategy) = some(
  plans(goal, strategy).filter(row => at-first(row) and row.components == 1).len(),
)
On the judging runs, every plan of `eradicate` ended at least
#percent(calc.floor(1000 * calc.min(..ending.map(row => row.extinct))) / 1000, digits: 1) of the
epidemics in time.
#let short = ending.filter(row => row.extinct_high < settings.tournament.confidence).len()
Allowing for chance, #some(short) of the plans fell short of #percent(settings.tournament.confidence).
#given((mu0, rho0) == (settings.eradication.mu, settings.eradication.incidence))[
  Compared with its own plans for the equations' threshold,
]
`eradicate` removes at the median #percent(median(spared)) fewer links, and up to
#percent(calc.max(..spared)) fewer.

Keeping the network connected was not a goal here. Of the #first("end").len()
networks, `eradicate` leaves #whole-after("end", "eradicate") in one piece, and link importance
#whole-after("end", "link_importance"). For the budget, `mitigate` leaves
#whole-after("budget", "mitigate") in one piece, and link importance
#whole-after("budget", "link_importance"). Both planners have an option that forbids splitting.

== What the tournament does not show

Our planners simulate the very process on which they are judged, and most rivals were designed for
other goals. The tournament compares plans, and does not give the methods equal computing time. We
wrote all the rivals ourselves. For local flow and Frank–Wolfe we read the authors' code. For the
other four we went by abstracts and by descriptions in other works, and our non-backtracking score
in particular may differ from the authors'. To save time, rivals renew their scores in batches, and
betweenness and GreedyWalk use sampled scores. The manual's page on the rivals lists every
departure. The authors' own programs might do better.

= Conclusion

The paper's method can be rebuilt from its text, and most of its claims stand. The link equations give
the incidence accurately. Link importance is a sound ranking, though eigenscore is often just as
good. The claim that it alone keeps a network connected is too strong.

For the equations' threshold,
#given(median(gaps("link_importance")) < 0.05)[little is left to gain on the typical network.]
#given(median(spared) > median(gaps("link_importance")))[More is gained] by asking another
question: what ends the random epidemic in time, or what makes the best
use of a budget. All these results concern an SIS model on a fixed network, where nobody gains
immunity or takes another route. They are not advice on a real outbreak.

#heading(numbering: none, level: 2)[Code and data]

The repository that holds this article also holds the library, a notebook for each of the paper's
figures, and the result tables, under the MIT licence. The raw networks belong to their publishers,
and are downloaded when needed. Snakemake @molder2021 rebuilds the figures and this article from the
stored tables with `./run snakemake --cores all`. Adding `--config recompute=true` computes the
tables too. Every result in this text is read from those tables when the article is typeset.

#{
  show bibliography: set text(8.5pt)
  show bibliography: set par(spacing: 0.55em, leading: 0.45em)
  bibliography("references.bib", title: "References", style: "ieee")
}

#heading(numbering: none)[Appendix: the scorecard]

#let colours = ("holds": rgb("#1b6e3c"), "holds in part": rgb("#8a5a00"), "fails": rgb("#a3201d"))
#show figure: set block(breakable: true)
#show table: set text(8pt)
#figure(
  ruled(
    ([], [The paper says, in our words], [Verdict], [We find]),
    claims.map(row => (
      row.number,
      [#typeset(row.claim) #text(luma(90))[(#row.place.replace(regex("^Results, .*?; "), ""))]],
      [
        #text(colours.at(row.verdict), strong(row.verdict)) \
        #(row.agree, row.tie, row.contradict).map(n => whole(int(n))).join(" / ")
      ],
      typeset(row.finding),
    )),
    columns: (auto, 1fr, auto, 1.15fr),
    align: (right, left, left, left),
    fill: (_, y) => if y > 0 and calc.even(y) { luma(246) },
  ),
  caption: [
    Every claim that we tested, with its place in the paper, judged by the rule of @rule. Under each
    verdict are the numbers of cases that agree, tie and contradict.
  ],
) <scorecard>
