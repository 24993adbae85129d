#import "results.typ": *

= A lower bound on the links that must go <bounding>

A ranking takes one link at a time, but removals help each other: a clique yields little until most
of its links are gone. So we ask for the smallest _plan_, or set of links to remove, that leaves the
network at or below the threshold of @matrix. We cannot find it on a large network, but we can
bound its size. Write $tau = mu slash beta$, and for a number $x_i$ at each node let

$ s_(i j) = 2 (1 - Upsilon) x_i x_j - Upsilon (x_i^2 + x_j^2), quad
  w = (1 - Upsilon)^2 / (Upsilon + tau) - Upsilon, quad d = floor(tau / w). $

*Theorem.* _Let $beta$ and $mu$ lie in $(0, 1]$. Take any numbers $x_i$, and any tolls
$lambda_i >= 0$. Every plan that leaves $Lambda_max (B) <= tau$ removes at least_

$ sum_("links" i j) min(1, s_(i j) + lambda_i + lambda_j) - tau sum_i x_i^2 - d sum_i lambda_i
  quad "links". $ <certificate>

_Proof._ Let $K$ be the links that stay, and $B$ their matrix. From @matrix we have
$0 <= Upsilon < 1 slash 2$ and $1 - 2 Upsilon > tau Upsilon$, and the second gives $w > 0$.

First we show that no node keeps more than $d$ links. Off its diagonal, $B$ has no negative entry.
So each component has a positive leading eigenvector $v$, with $B v <= tau v$. With the _flow_
$f_(j -> i) = (1 - Upsilon) v_j - Upsilon v_i$ along a link of $K$, that inequality reads
$sum_j f_(j -> i) <= tau v_i$ at each node $i$. No flow is negative. If some were, take a negative
$f_(i -> j)$ with the smallest $v_i$. A negative flow runs from a smaller $v$ to a larger one, so no
flow into $i$ is negative. But $Upsilon v_j > (1 - Upsilon) v_i$ gives
$f_(j -> i) > v_i (1 - 2 Upsilon) slash Upsilon > tau v_i$, which breaks the inequality at $i$.
Hence $f_(i -> j) <= tau v_j$ on every link, that is, $v_j >= v_i (1 - Upsilon) slash (Upsilon + tau)$.
Each flow into $i$ is then at least $w v_i$, and there can be at most $tau slash w$ of them.

Now give each link the price $p_(i j) = s_(i j) + lambda_i + lambda_j$. Over $K$, the $s_(i j)$ add
up to $x^top B x <= tau sum_i x_i^2$, and the tolls to at most $d sum_i lambda_i$. Finally,
$min(1, p_(i j))$ is at most 1 on a link that goes, and at most $p_(i j)$ on a link that stays. So
the first sum in @certificate is at most the number of links that go, plus those two amounts.
#h(1fr) $square$

The bound is concave in the $x_i^2$ and $lambda_i$ where $x >= 0$, so making it large is a convex
problem. Any $x$ and $lambda$ are a certificate that a reader can check with one sum. Solving the
problem also tells what share of each link is worth keeping. Our planner `eradicate` rounds those
shares to whole links, improves the plan by swaps, and returns it with its certificate. Its
documentation extends the bound to weights, costs and protected links.

#let generated-only = benchmark.filter(row => row.network.starts-with("ggm"))
#let real-only = benchmark.filter(row => not row.network.starts-with("ggm"))
#let sparse = benchmark.filter(row => 2 * row.links < 5 * row.nodes)
#let dense = benchmark.filter(row => 2 * row.links >= 5 * row.nodes)
#let batched = exported("beyond08_benchmark_batches")
#let most-helped = batched.sorted(key: row => row.at("One at a time") - row.at("In batches")).first()

#figure(
  plot("beyond08_benchmark"),
  placement: auto,
  caption: [
    Gaps to the lower bound in #benchmark.len() settings. (A) Their distribution for three methods.
    (B) Link importance is furthest from the bound on sparse networks. (C) Its gap in the worst setting
    of #some(batched.len()) networks, with exact scores, in batches and one link at a time.
  ],
) <bound>

*The benchmark.* We computed the bound for all #bounds.len() settings of @many and @many-real, and checked
each with a function that shares no code with the search. The _gap_ of a plan is the share of it that
lies above the bound, and so the most that any method could save. The median gap of `eradicate` is
#median-gap("eradicate", rows: bounds, digits: 2), and the largest is
#percent(calc.max(..gaps("eradicate", rows: bounds))).

The paper stops at $rho < 1 slash N$, which can take fewer links than the bound. So we ran link importance
on to the threshold, in batches of a thousandth of the links, in the #benchmark.len() settings with at most
#whole(calc.max(..benchmark.map(row => row.links))) links (@bound). As in those figures, it ranks
from an approximate solution. Its median gap is
#median-gap("link_importance"), and its largest is #percent(calc.max(..gaps("link_importance"))). As a
control, we removed links by the product of their ends' degrees, which ignores the epidemic. On the
generated networks that rule has a median gap of #median-gap("degree_product", rows: generated-only), against
#median-gap("link_importance", rows: generated-only) for link importance. On the real ones it has
#median-gap("degree_product", rows: real-only), against #median-gap("link_importance", rows: real-only).
#given(median(gaps("degree_product", rows: generated-only)) < 1.5 * median(gaps("link_importance", rows: generated-only)))[So
it is the real networks that tell the rules apart.]

Link importance has a median gap of #median-gap("link_importance", rows: sparse) where the mean degree is
below five, and of #median-gap("link_importance", rows: dense) elsewhere.
#given(batched.all(row => 2 * row.at("One at a time") < row.at("In batches") + row.Eradicate))[In its worst
settings, the batches cause most of its distance from our plan.] On
#most-helped.network, removing one link at a time takes the gap from #percent(most-helped.at("In batches"))
to #percent(most-helped.at("One at a time"), digits: 1). Where the plan of `eradicate` is far from the bound too,
the bound itself may be loose. The function `compare` gives the gap of any new rule.
