#import "results.typ": *

= Planning on the random epidemic <planners>

The equations leave no room for dying out by chance. A small hub or clique can keep their epidemic
alive for ever, while the random one soon dies out there. A plan made for the equations pays to
dismantle such places. So our two planners also take a _horizon_ of $T$ steps, and then compare
plans by simulation. Each run starts from the epidemic that has settled on the intact network, and
the links are cut at step 0. `eradicate` looks for the smallest plan that ends a given share of the
runs by step $T$. `mitigate` looks for the plan of a given size with the lowest mean incidence over
the $T$ steps. No bound says how far these plans are from the best.

== The search

+ *Start.* `eradicate` takes the order of the degree product (@prior), and finds how many of its
  first links must go. It then tries the plan of @bounding that raises the threshold as far.
  `mitigate` lets every link be weakened in part, follows the gradient of the equations' incidence by
  Frank–Wolfe steps, and rounds the result. It does so at the true $beta$ and at lower ones, where the
  equations too give up a small cluster. Simulation picks the best candidate. At the end, that plan also
  meets the plan of the greedy gradient (@tournament).
+ *Exchange.* The search puts back removed links that matter little, and removes kept links that
  matter more. To weigh all links at once, it cuts time at some step. The _past_ is the set of nodes
  infected then, and the _future_ is the set of those from which an infection would last until $T$.
  The two are independent, as Harris showed for continuous time @harris1978. A link decides the
  outcome if the sets do not meet and it joins them, and the search counts how often that happens.
  Those counts are biased, so they only guide the search.
+ *Confirm.* A plan that was picked for passing a test looks better than it is. So to promise
  #percent(settings.tournament.confidence), `eradicate` _aims_ to end #percent(1 - facts.aim) of the
  runs. It returns a plan only when an exact binomial bound @clopper1934, from at least
  #whole(facts.confirming_runs) fresh runs, shows that enough runs end in time.

In the search of `eradicate`, runs share their early steps, and are copied as the epidemic shrinks
@kahn1951. The runs that judge a plan never do.

== Prior art <prior>

Many published methods lower an eigenvalue. The _degree product_ ranks a link by the product of
the numbers of links at its ends @vanmieghem2011. _NetMelt_ ranks links once by the leading
eigenvector @tong2012.
_GreedyWalk_ removes the link on most closed walks @saha2015. _Non-backtracking_ removal lowers the
largest eigenvalue of a matrix that counts walks which never turn straight back @zhang2021. _Local
flow_ looks instead for bottlenecks between small communities @yang2021.

The ideas in our planners have precedents too. Xian and colleagues @xian2020 pick the link whose
removal lowers the incidence most, by perturbing equations for the nodes. Bishop and Shames
@bishop2011 choose links to remove
by a relaxed convex problem, as we do in @bounding. Enns and Brandeau @enns2015 compare rules for
removing links, on a budget, by their effect on a random outbreak. _Frank–Wolfe_ edge centrality @li2023 spends a whole
budget by gradient steps, as `mitigate` does, but on the network's largest singular values instead
of the incidence. Preciado and colleagues @preciado2014 allocate protection against an epidemic by
convex optimisation. Kimura, Saito and Motoda @kimura2009 block links greedily by their effect on a
random cascade that reaches each node only once. Sampling backwards from an outcome is a standard
tool for finding influential nodes @borgs2014. We claim no priority for these ingredients.
