# Released addresses under chapters/, and where they lead. A section is listed under the present
# name of the page that held it.
chapters:
  02-virtual-width: 03-virtual-width
  03-zooming: 04-zooming
  04-high-low: 06-high-low
  05-regret: 07-regret
  06-why-it-works: 08-why-it-works
  07-simulations: 09-simulations
  08-reproduction: 10-reproduction
  09-pricing: 11-pricing
  10-better-learner: 12-better-learner
  11-real-workers: 13-real-workers
# The pages of source code, under _modules/contractlab/.
modules:
  learners/budget: learners/budget/learner
  learners/intervals: learners/monotone/intervals
  learners/monotone_zooming: learners/monotone/learner
  learners/purse: learners/budget/purse
  learners/tail_index: learners/monotone/practical
  model/incentives: solve/incentives
  model/mixtures: solve/mixtures
  model/optimal: solve/optimal
sections:
  01-static-model:
    your-own-market: '#optional-your-own-market'
  04-zooming:
    the-dynamic-problem: 02-bandits#the-dynamic-problem
    candidates: 02-bandits#candidates
    regret: 02-bandits#regret
    you-are-the-requester: 02-bandits#you-are-the-requester
    learning-by-trial: 02-bandits#contracts-as-arms
    greed-fails: 02-bandits#greed-fails
    optimism: 02-bandits#optimism
    too-many-arms: 02-bandits#too-many-arms
    the-algorithm-in-forty-lines: '#the-algorithm-in-code'
    against-ucb1: 05-when-zooming-wins#a-smooth-hill
    what-always-holds: 08-why-it-works#what-always-holds
    three-practical-matters: reference/rules#three-practical-matters
    whole-cents: reference/rules#whole-cents
    a-minimum-wage: reference/rules#a-minimum-wage
    the-depth-limit: reference/rules#the-depth-limit
    invariant-6-1: 08-why-it-works#invariant-6-1
  06-high-low:
    why-zooming-wins: '#counting-cells'
    a-closer-look-at-part-b: '#optional-a-closer-look-at-part-b'
    what-happens-at-a-real-horizon: '#optional-what-happens-at-a-real-horizon'
  07-regret:
    counting-or-covering: reference/regret-notes#counting-or-covering
    two-corollaries: '#the-regret-exponent'
    never-much-worse-than-a-fixed-mesh: '#optional-never-much-worse-than-a-fixed-mesh'
    measured-regret: reference/regret-notes#measured-regret
    when-bold-rules-go-wrong: 05-when-zooming-wins#stuck-runs
    the-price-of-not-knowing-the-metric: reference/regret-notes#the-price-of-not-knowing-the-metric
    more-outcomes: reference/regret-notes#more-outcomes
  08-why-it-works:
    a-closer-look-the-range-of-a-round-s-utility: '#optional-the-range-of-a-round-s-utility'
    a-closer-look-the-auxiliary-event: '#optional-the-auxiliary-event'
    a-closer-look-off-by-one-play: '#from-radii-to-plays'
    assembling-theorem-4-1: '#assembling-the-theorem'
    when-the-radius-is-too-small: '#optional-when-the-radius-is-too-small'
    which-check-fails-first: '#optional-when-the-radius-is-too-small'
    losing-the-best-cell-for-good: '#optional-losing-the-best-cell-for-good'
  09-simulations:
    two-settings: '#optional-the-four-figures-as-published'
    figure-1-utility-against-the-mesh-step: '#which-mesh-should-you-choose'
    results-as-tidy-records: '#optional-results-as-tidy-records'
    figure-2-utility-over-time: '#who-learns-fastest'
    figure-3-one-fine-mesh-for-every-horizon: '#can-one-fine-mesh-serve-every-job'
    figure-4-what-a-finer-mesh-is-worth: '#what-is-a-finer-mesh-worth'
  11-pricing:
    red-cells-and-blue-cells: '#exercises'
    nested-cells-count-too: '#optional-nested-cells-count-too'
    which-rules: '#optional-which-rules'
    the-race-on-a-hill: '#optional-three-long-races'
    building-the-plateau: '#optional-building-the-plateau'
    other-steps: '#optional-other-steps'
  12-better-learner:
    how-much-tighter-is-the-index: '#optional-how-much-tighter-is-the-index'
    checking-the-package: '#the-rest-of-the-learner'
    do-the-bounds-hold: '#optional-do-the-bounds-hold'
    the-paper-s-markets: '#the-comparison'
    random-markets: '#optional-random-markets'
    against-tuned-rivals: '#the-comparison'
    which-ideas-earn-their-place: '#optional-which-ideas-earn-their-place'
    barren-markets: '#where-it-loses'
    a-lucky-coarse-mesh: '#where-it-loses'
    markets-without-fosd: '#where-it-loses'
    computing-time: '#the-rest-of-the-learner'
    testing-a-learner-of-your-own: '#optional-testing-a-learner-of-your-own'
  13-real-workers:
    a-market-from-three-numbers: '#the-button-task'
    between-the-points: '#contracts-that-nobody-tried'
    workers-who-err-or-doubt: 14-model-on-trial#workers-who-err-or-doubt
    mistakes: 14-model-on-trial#mistakes
    doubts: 14-model-on-trial#doubts
    what-happens-to-the-learners: 14-model-on-trial#what-happens-to-the-learners
    a-minimum-wage: '#optional-a-minimum-wage'
    feedback-in-batches: '#optional-feedback-in-batches'
    beyond-the-paper: '#going-further'
    are-linear-contracts-optimal: 17-simple-contracts#optional-are-linear-contracts-optimal
    optional-are-linear-contracts-optimal: 17-simple-contracts#optional-are-linear-contracts-optimal
    optional-what-a-mesh-loses: 17-simple-contracts#what-a-mesh-loses
    later-results: 18-open-problems#later-results
    optional-later-results: 18-open-problems#later-results
    related-work: '#optional-related-work'
    open-problems-as-projects: 18-open-problems#projects
    optional-open-problems-as-projects: 18-open-problems#projects
  reference/performance:
    the-proven-rules: reference/studies#the-proven-rules
    budgets: reference/studies#budgets
    logs-and-pilots: reference/studies#logs-and-pilots
  teaching/grading:
    when-a-submission-is-broken: '#how-a-notebook-is-marked'
    changing-an-assignment: 'teaching/own-assignment#check-it-and-release-it'
