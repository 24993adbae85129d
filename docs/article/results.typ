// The results by name. `facts` comes from elelib/paper/article/facts.py.
#import "style.typ": *

#let facts = json(bytes(sys.inputs.facts))
#let (settings, rule, equations, removals, synthetic, real, eradication) = facts

// A table that a notebook wrote to figures/data, with its numbers as numbers.
#let exported(name) = csv("/figures/data/" + name + ".csv", row-type: dictionary).map(row => {
  let number = regex("^-?\\d+(\\.\\d+)?(e[-+]\\d+)?$")
  row.pairs().map(((key, cell)) => (key, if number in cell { float(cell) } else { cell })).to-dict()
})

// The scorecard

#let claims = csv("/figures/data/claims.csv", row-type: dictionary)
#let errata = csv("/figures/data/claims_errata.csv", row-type: dictionary)
#let judged(verdict) = claims.filter(c => c.verdict == verdict)

#let claim(phrase) = {
  let found = claims.filter(c => phrase in c.claim)
  assert(found.len() == 1, message: "Exactly one claim must have the words: " + phrase)
  found.first()
}

// Points to a claim, after a sentence that is true only if the claim has this verdict.
#let see(phrase, verdict) = given(
  claim(phrase).verdict == verdict,
  "(claim\u{a0}" + claim(phrase).number + ")",
)

#let lead(network) = typeset(removals.at(network).lead)
#let four = settings.incidence.networks
#let generated = equations.grown.map(row => row.network).dedup().sorted(key: name => four.position(n => n == name))
#let largest-error = calc.max(..four.map(name => equations.gap.at(name)))
#let peaks = four.map(name => equations.peak.at(name) - 1).sorted()
#let worst-intact = calc.max(
  ..eradication.map(row => calc.abs(settings.eradication.incidence - row.intact_incidence)),
)
#let worst-cut = facts.error_after_cuts

// The benchmark. The rules were run on a part of the settings that have a bound.

#let (bounds, benchmark) = facts
#let gaps(plan, rows: benchmark) = rows.map(row => 1 - row.bound / row.at(plan))
#let median-gap(plan, rows: benchmark, digits: 1) = percent(median(gaps(plan, rows: rows)), digits: digits)

// Link importance's lead over eigenscore, in points, with the paper's batches and the finest.

#let all-leads = exported("beyond06_batches_lead")
#let leads = all-leads.filter(row => row.paper != "")
#let lead-lost = 1 - mean(leads.map(row => row.finest)) / mean(leads.map(row => row.paper))

// The closure

// For each network and epidemic, the errors of the paper's equations and of two closures.
#let closed = {
  let errors = exported("beyond05_closure_errors")
  let by(method) = errors.filter(row => row.method == method)
  let key(row) = (row.network, row.mu, row.target)
  let error(method, row) = {
    let found = by(method).find(other => key(other) == key(row))
    if found != none { found.error }
  }
  by("paper").map(row => (
    ..row, paper: row.error, memory: error("memory", row), full: error("full", row),
  ))
}
#let held-out = closed.filter(row => (
  row.network in settings.closures.held_out and calc.abs(row.paper) > 5 * row.stderr
))
// Memory alone was run at one incidence only.
#let with-memory = held-out.filter(row => row.memory != none)
#let gain-over(method, cases) = median(
  cases.map(row => calc.abs(row.at(method)) / calc.max(calc.abs(row.full), row.stderr)),
)
#let mended = median(held-out.map(row => calc.abs(row.paper)))

// Logs

#let levels = exported("beyond04_times_levels")
#let contact-logs = settings.summing.logs.map(log => log.first()).filter(log => log != "register")
#let replayed(..key) = facts.summing.find(r => (r.network, r.experiment, r.strategy) == key.pos())
#let summed-over-ours(log) = (
  calc.min(..("summed", "recalibrated").map(plan => replayed(log, "budget", plan).incidence))
    / replayed(log, "budget", "mitigate").incidence
)

#let directions-over-ours = (
  calc.min(..("directions", "directions_recalibrated").map(plan => replayed("register", "budget", plan).incidence))
    / replayed("register", "budget", "mitigate").incidence
)

// The tournament

#let (mu0, rho0, steps0) = settings.tournament.settings.first()
#let at-first(row) = (row.mu, row.rho_ini, row.within) == (mu0, rho0, steps0)
#let contests(goal) = facts.standings.filter(row => row.goal == goal)
#let first(goal) = contests(goal).filter(at-first)
#let unseen(goal) = first(goal).filter(row => row.untuned)
#let at-true-beta(goal) = facts.at_true_beta.filter(row => row.goal == goal).filter(at-first)
#let saved(rows) = median(rows.map(row => row.saved))
#let plans(goal, strategy) = facts.tournament.filter(r => r.goal == goal and r.strategy == strategy)

// A column of one strategy's plans in a contest, as a mean over the seeds.
#let outcome(contest, strategy, column) = mean(
  plans(contest.goal, strategy)
    .filter(row => at-first(row) and row.network == contest.network)
    .map(row => row.at(column)),
)
#let on-the-way = first("end").map(row => (
  outcome(row, "eradicate", "incidence") / outcome(row, row.rival, "incidence") - 1
))
#let spared = first("end").map(row => (
  1 - row.score / eradication.find(r => r.network == row.network).eradicate
))
#let pieces(row) = (
  ours: outcome(row, "mitigate", "components"), rival: outcome(row, row.rival, "components"),
)
#let split = first("budget").map(pieces).filter(p => p.ours > 1).len()
#let more-pieces = first("budget").map(pieces).filter(p => p.ours > p.rival).len()

#let names = facts.names
#let rivals = facts.tournament.filter(r => r.goal == "end").map(r => r.strategy).dedup()
#let rivals = rivals.filter(name => name != "eradicate")
