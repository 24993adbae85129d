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
  method anew, drew every figure from its caption, and judged #claims.len() of their claims by one rule:
  #judged("holds").len() hold, #judged("holds in part").len() hold in part and
  #judged("fails").len() #if judged("fails").len() == 1 [fails] else [fail].
  #given(
    ("agrees with simulation", "with the fewest links").all(c => claim(c).verdict == "holds"),
  )[On their four networks, the equations give the share of infected nodes well, and the ranking
  ends the epidemic with the fewest links.]
  #given(judged("fails") == (claim("prediction of the threshold"),))[What fails is the threshold,]
  which lies #percent(peaks.first()) to #percent(peaks.last()) higher in simulation. Finite size can
  explain that gap on their two real networks. On their two generated ones, it stays as they grow. The ranking's
  lead over the classical eigenvector rule depends on removing links in batches: in a test on
  #leads.len() real networks, finer ones take away #percent(lead-lost) of its mean.

  We then prove a lower bound on the links that any method must remove to bring the equations below
  their threshold, and compute it for their #bounds.len() settings. At the median our plan is within
  #median-gap("eradicate", rows: bounds, digits: 2) of it. Their ranking, in #benchmark.len() of the settings,
  is within #median-gap("link_importance").
  Equations with memory and triangles make the error of the incidence
  #fixed(gain-over("paper", held-out), 1) times smaller at the median, but the median error that they
  mend is only #fixed(mended, 4). Against memory alone, which is a published idea, the factor is
  #fixed(gain-over("memory", with-memory), 1).
  Summing a log of contacts into a fixed network overstates the incidence when infections are brief.
  #given(contact-logs.all(log => summed-over-ours(log) < 1.1))[On #some(contact-logs.len()) real logs
  it hardly harms the choice of links.] On an invented register of one-way moves, a plan
  #given(summed-over-ours("register") > 2 and directions-over-ours < 1.05)[needs the directions, but not the
  times.]

  Last, we give two planners that search by simulation, and compare them with the best of
  #rivals.len() rivals. On #some(unseen("end").len()) networks that were not used for tuning, one needs
  at the median #percent(saved(unseen("end")), digits: 1) fewer links to end the epidemic. The other
  leaves #percent(saved(unseen("budget")), digits: 1) less infection for a fixed budget. A simple greedy rule that plans for
  a lower infection probability comes close to it, and sometimes beats it.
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

We found no public code for the paper. We had its text, tables and captions, and never its images.
So we wrote the method from its description, drew each figure from its caption, and tested what the
words say. We have not compared the pictures. @methods gives
the model and our choices, @results the verdicts, and @slips the errata. The rest
goes beyond the paper. @bounding bounds the best possible plan, and @closure improves the equations.
@planners plans for the random
epidemic itself, and @tournament tests those plans against rivals. @logs turns to contacts with
times and directions.

#include "replication.typ"
#include "bound.typ"
#include "closure.typ"
#include "planners.typ"
#include "tournament.typ"
#include "logs.typ"

= Conclusion

The paper's method can be rebuilt from its text, and most of its claims stand. The link equations give
the incidence accurately on its networks, except near the threshold, which they put too low on its
generated networks. Link importance is a sound ranking,
though #given(median(leads.map(row => row.finest)) < 0.1)[with fine batches eigenscore is usually just as good,]
#given(calc.max(real.whole.link_importance, real.whole.eigenscore) < real.configurations / 2)[and
both usually split a real network.]
#given(gain-over("paper", held-out) > 2)[Memory and triangles remove most of the equations' error,] though simulation remains the quicker way
to an incidence.

For the equations' threshold,
#given(median(gaps("link_importance")) < 0.05)[little is left to gain on the typical network.]
#given(median(spared) > median(gaps("link_importance")))[More is gained] by asking another
question: what ends the random epidemic in time, or what makes the best
use of a budget. Where contacts have a direction, a plan should know it.
All these results concern an SIS model, where nobody gains
immunity or takes another route. They are not advice on a real outbreak.

#heading(numbering: none, level: 2)[Code and data]

The repository that holds this article also holds the library, a notebook for each of the paper's
figures, and the result tables, under the MIT licence. The raw networks belong to their publishers,
and are downloaded when needed. Snakemake @molder2021 rebuilds the figures and this article from the
stored tables with `./run snakemake --cores all`. Adding `--config recompute=true` computes the
tables too. Every result in this text is read from those tables when the article is typeset.

#heading(numbering: none, level: 2)[How to cite]

Please cite the paper @matamalas2018 for the link equations and link importance. For the results and
the software here, cite: The elelib contributors, "\[Re\] #paper", 2026, distributed with `elelib`
#facts.version. The repository's `CITATION.cff` has both entries.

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
