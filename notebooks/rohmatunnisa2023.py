# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A food chain with an Allee effect, a refuge and alternative food
#
# Rohmatunnisa et al. (2023). UNNES Journal of Mathematics 12(2). Our copy has neither the title
# nor the full list of authors.
#
# Which of three mechanisms keep a prey, its predator and a top predator in balance? The paper's
# printed equilibria are right to ten digits. Its seven figures behave as it describes, given
# values that we had to assume, though its "chaos" is a wide cycle. Its ranges hold if "stable"
# means that no species is lost; in parts of each the three species cycle. Several printed formulas
# have slips that its numbers do not share, and two theorems need one more condition.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text.
# Run lengths and axis ranges are ours. For Figures 5 to 7 the paper prints one value each, and we
# say which others we assume.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview
overrides = {}  # parameter values to use in place of the paper's, such as {"b2": 4}

# %%
import sympy

import nullcline as nc
from nullcline import plot

paper = nc.Paper("rohmatunnisa2023", output, overrides)
model = paper.model

# %% [markdown]
# ## The model
#
# This is the paper's rescaled system (5). Prey $x$ grow logistically, slowed when rare by the
# **Allee factor** $x/(x + \theta)$. A share $m$ of them is in a **refuge**. The intermediate
# predator $y$ eats the rest, and the top predator $z$ eats $y$, both at Holling type II rates. The
# **alternative food** $A$ is split: $z$ takes a share $\rho$, and $y$ what remains. The paper's
# rescaling does give this system, once its formulas for $b_2$ and $\theta$ are corrected as in the
# ledger below.

# %%
model

# %% [markdown]
# The paper's Table 1 holds the values of its Simulation 1. The other simulations change a few of
# them.

# %%
paper.table("table1", model.table())

# %% [markdown]
# ## Equilibria and stability
#
# The paper names four equilibria: the empty state $E_0$, prey alone at $E_1$, two species at $E_2$
# and all three at $E_3$. A fifth, with both predators and no prey, needs enough food for $y$ to
# live on alone; no simulation of the paper has that, and its Theorem 1(a) leaves it out.

# %%
nc.closed_forms(model)

# %% [markdown]
# Compare these with the paper's. At $E_2$, the term $b_1 d_1$ is subtracted where the paper adds
# it. At $E_3$, the cubic and the formula for $z$ both differ from the printed ones. The points
# that the paper goes on to print agree with the formulas above.
#
# At $E_0$ and $E_1$ the Jacobian is triangular. The top predator's entry is $\rho A - d_2$, in
# which food helps; the paper has $-(\rho A + d_2)$ throughout.

# %%
at_E1 = model.jacobian({"x": 1, "y": 0, "z": 0})
nc.typeset(J_E0=model.jacobian({"x": 0, "y": 0, "z": 0}), J_E1=at_E1)

# %% [markdown]
# So $E_1$ is stable when neither predator can invade, which takes two inequalities. The paper's
# Theorem 2(b) has only the first. At $E_0$ the prey's eigenvalue is zero, and the linear terms
# cannot say whether rare prey recover.
#
# At $E_2$ and $E_3$ the Jacobian is tridiagonal. These are its entries at $E_3$.

# %%
J = model.jacobian(dict.fromkeys(model.variables, "present"))
nc.typeset(**{f"J_{i + 1}{j + 1}": entry for (i, j), entry in sorted(J.todok().items())})

# %% [markdown]
# With the characteristic polynomial $\lambda^3 + c_1\lambda^2 + c_2\lambda + c_3$, the
# Routh-Hurwitz conditions for stability are $c_1 > 0$, $c_3 > 0$ and $c_1 c_2 > c_3$. Below are
# the coefficients at $E_3$, where $J_{33} = 0$. At $E_2$ it is $J_{32}$ that is zero, and
# $J_{33}$ is the top predator's invasion rate.

# %%
entries = sympy.Matrix(3, 3, lambda i, j: sympy.Symbol(f"J_{i + 1}{j + 1}") if J[i, j] else 0)
_, c1, c2, c3 = entries.charpoly().all_coeffs()
nc.typeset(c_1=c1, c_2=c2, c_3=c3)

# %% [markdown]
# ## The paper's figures
#
# Every run starts from the paper's $(0.8, 0.4, 0.2)$, and we follow it in calling a unit of time a
# day. In each figure, panel (a) is a short run like those that the paper describes. The other
# panels are ours: longer runs or other readings, in logarithms where densities become too small to
# see. Crosses mark the days and densities that the paper prints. It reads extinction from its
# plots, and we count a density under 0.01 as gone.

# %%
start = (0.8, 0.4, 0.2)


def runs(case, short, longer=None, logarithms=None):
    spans = {f"the first {short} days": short}
    if longer:
        spans[f"{longer} days"] = longer
    if logarithms:
        spans[f"{logarithms} days, as logarithms"] = logarithms
    fig, ax = plot.panels(list(spans))
    for panel, (title, days) in zip(ax, spans.items()):
        plot.series(panel, nc.simulate(case, start, days), log="logarithms" in title)
    return fig, ax


def states(case, days):
    rows = [[day, *nc.simulate(case, start, day).final.values()] for day in days]
    return nc.Table(["day", *model.variables], rows, digits=3)


# %% [markdown]
# ### Figure 1: Simulation 1
#
# The paper reports that all three populations head for zero in its plot, and they do. It also
# says that $E_0$ is unstable, and a longer run shows that too: the prey waits near $10^{-5}$ while
# its predator starves, and is back before day 1000.

# %%
sim1 = paper.scenario("sim1")
states(sim1, [50, 200, 900, 1000])

# %% [markdown]
# The top predator is lost for good. The other two repeat the boom and crash on a very long cycle,
# in whose troughs the intermediate predator is rarer than any real population could be.

# %%
nc.fate(sim1, start)

# %%
fig, ax = runs(sim1, 100, 1500, logarithms=1500)
plot.printed(ax[0], paper.printed("sim1-top-gone"))
paper.figure(
    "fig1",
    fig,
    "Simulation 1. All three species fall out of sight (a). Much later the prey returns (b, c).",
)

# %% [markdown]
# ### Figure 2: Simulation 2
#
# The paper reports that both predators die out and leave the prey at $E_1$. That holds, though
# narrowly: at $E_1$ the intermediate predator declines by under 0.001 a day.

# %%
sim2 = paper.scenario("sim2")
nc.equilibria(sim2)

# %%
states(sim2, [10, 20, 100, 1000, 10000])

# %%
nc.fate(sim2, start)

# %%
fig, ax = runs(sim2, 150, logarithms=2000)
plot.printed(ax[0], paper.printed("sim2-prey", "sim2-middle", "sim2-peak", "sim2-top-gone"))
paper.figure("fig2", fig, "Simulation 2. Both predators fall out of sight and the prey is left.")

# %% [markdown]
# ### Figure 3: Simulation 3
#
# The paper reports the loss of the top predator and a stable $E_2$. We get its point to all ten
# printed digits. The table rounds them, and the ledger's row `sim3-E2` has them in full.

# %%
sim3 = paper.scenario("sim3")
nc.equilibria(sim3)

# %%
nc.fate(sim3, start)

# %%
fig, ax = runs(sim3, 100, 1000)
plot.printed(ax[0], paper.printed("sim3-top-gone"))
plot.printed(ax[1], paper.printed("sim3-E2"))
paper.figure("fig3", fig, "Simulation 3. The top predator is lost, and the others settle at $E_2$.")

# %% [markdown]
# ### Figure 4: Simulation 4
#
# The paper reports a stable $E_3$. Again we get its point to all ten digits, in the ledger's row
# `sim4-E3`. The oscillations take about a thousand days to fade.

# %%
sim4 = paper.scenario("sim4")
nc.equilibria(sim4)

# %%
nc.fate(sim4, start)

# %%
fig, ax = runs(sim4, 200, 1500)
plot.printed(ax[1], paper.printed("sim4-E3"))
paper.figure("fig4", fig, "Simulation 4. All three species settle at $E_3$.")

# %% [markdown]
# ### Figure 5: a larger refuge
#
# From here on the paper changes $d_2$, $m$, $\theta$, $A$ and $\rho$ in turn, and does not say
# which of the earlier changes it keeps. Each value could be Simulation 4's or the one last tried.
# The ledger tries both, and we draw first the one that fits the paper's words.
#
# With $m = 0.53$, the paper reports that the top predator is gone by day 80. It is, and it stays
# away. **Assumed:** Simulation 4's $d_2 = 0.1$.

# %%
fig5 = paper.scenario("fig5")
states(fig5, [80, 1000])

# %%
nc.fate(fig5, start)

# %%
fig, ax = runs(fig5, 150, 1000)
plot.printed(ax[0], paper.printed("fig5-top-gone"))
paper.figure(
    "fig5",
    fig,
    "A refuge of 0.53 starves the top predator. The other values are assumed to be Simulation 4's.",
)

# %% [markdown]
# ### Figure 6: a stronger Allee effect
#
# Above $\theta = 0.76$, the paper reports chaos and the loss of the top predator on day 200.
# **Assumed:** $m = 0$, the last refuge that it tried. The top predator's density on day 200 then
# passes under 0.01 just above 0.76, as printed. With Simulation 4's $m = 0.2$ it does not.

# %%
fig6 = {m: paper.scenario("fig6").at(m=m) for m in (0, 0.2)}
rows = [
    [theta, *(nc.simulate(case.at(theta=theta), start, 200).final["z"] for case in fig6.values())]
    for theta in (0.74, 0.76, 0.77)
]
nc.Table(["theta", "z on day 200, with m = 0", "with m = 0.2"], rows, digits=3)

# %% [markdown]
# With $m = 0$ the other two species go on to swing widely. Their orbit is a cycle, so we read the
# paper's "chaos" as a loose word for those swings. With $m = 0.2$ all three settle.

# %%
nc.compare_fates({f"m = {m}": case for m, case in fig6.items()}, [start])

# %% [markdown]
# With $m = 0$ the paper's 0.76 is also close to the value from which the loss is for good:

# %%
nc.compare_fates({f"theta = {theta}": fig6[0].at(theta=theta) for theta in (0.73, 0.75)}, [start])

# %%
fig, ax = plot.panels(["$m = 0$, 250 days", "$m = 0$, 600 days", "$m = 0.2$, 600 days"])
for panel, m, days in zip(ax, (0, 0, 0.2), (250, 600, 600)):
    plot.series(panel, nc.simulate(fig6[m], start, days))
plot.printed(ax[0], paper.printed("fig6-top-gone"))
paper.figure(
    "fig6",
    fig,
    "An Allee constant of 0.77, for which the paper gives no refuge. With none (a, b), the top "
    "predator is gone by day 200, as printed. With Simulation 4's refuge (c), all three settle.",
)

# %% [markdown]
# ### Figure 7: more alternative food
#
# With $A = 0.2$, the paper reports a crash of the prey by day 10, of the intermediate predator by
# day 20 and of the top predator by day 70, after which the prey recovers. The short run agrees,
# with the prey low but still in sight on day 10. **Assumed:** Simulation 4's $m = 0.2$ and
# $\theta = 0.6$.

# %%
fig7 = paper.scenario("fig7")
states(fig7, [10, 15, 20, 70, 100])

# %% [markdown]
# With $m = 0$ the crash is much the same, but the prey's recovery comes too late for a plot of
# this length:

# %%
states(fig7.at(m=0), [10, 20, 70, 100])

# %% [markdown]
# The paper calls the intermediate predator extinct, which describes the plot. In the equations it
# returns once the prey has, and the two go on to a long cycle without the top predator.

# %%
nc.fate(fig7, start)

# %%
fig, ax = runs(fig7, 100, 200, logarithms=9000)
plot.printed(ax[0], paper.printed("fig7-prey-low", "fig7-middle-low", "fig7-top-gone"))
paper.figure(
    "fig7",
    fig,
    "With a food supply of 0.2 the chain crashes (a), and later its middle returns (b, c). The "
    "other values are assumed to be Simulation 4's.",
)

# %% [markdown]
# ## What the paper did not look at
#
# ### Why the prey comes back
#
# At $E_0$ the prey's eigenvalue is zero, so the quadratic term decides. Its coefficient is
# $1/\theta$, which is positive: rare prey always recover, however slowly. So $E_0$ is unstable, as
# the paper says, though not through the eigenvalue that it names.

# %%
nc.centre_manifold(sim1, nc.equilibria(sim1)["E0"])

# %% [markdown]
# ### Two meanings of "stable"
#
# The paper gives a range of stability for each of five parameters. Its word may mean that the
# orbit settles at $E_3$, or only that no species is lost. The table has both readings, with
# Simulation 4's other values. No species is lost at any value that we sampled. $E_3$ is stable in
# only a part of each range.

# %%
ledger = paper.ledger()
diagrams = {name: paper.study(name) for name in ("theta", "m", "d2", "A", "rho")}
findings = {name: ledger[f"{name}-range"].finding for name in diagrams}
claimed = {name: finding.literal.scene.claimed for name, finding in findings.items()}


def settled(diagram):
    steady = [b.values for b in diagram.branches if b.stable and b.states[len(b.states) // 2].all()]
    return [(abs(round(values.min(), 9)), round(values.max(), 9)) for values in steady]


def words(spans):
    return "; ".join(f"{low:.4g} to {high:.4g}" for low, high in spans)


rows = [
    [name, words([claimed[name]]), findings[name].computed, words(settled(diagram))]
    for name, diagram in diagrams.items()
]
nc.Table(["parameter", "claimed", "no species is lost", "E3 is stable"], rows)

# %%
fig, ax = plot.panels(
    ["Allee effect", "refuge"],
    ["top predator's deaths", "food"],
    ["top predator's share"],
    height=2.7,
)
for panel, (name, diagram) in zip(ax, diagrams.items()):
    plot.diagram(panel, diagram, "z", named=["hopf"])
    plot.ranges(panel, claimed[name], settled(diagram), "$E_3$ is stable")
paper.figure(
    "ranges",
    fig,
    "The top predator as each of five parameters varies from Simulation 4. The grey bar is the "
    "paper's range, and the black bar is where $E_3$ is stable.",
)

# %% [markdown]
# The marks at $z = 0$ belong to states without the top predator. Each claimed range holds a Hopf
# point, beyond which the three species cycle. A weak Allee effect gives cycles, and a stronger
# one calms them. A refuge calms them too, until it starves the top predator at 0.509. The paper
# puts that loss above 0.4 and on day 80. That describes a plot: up to 0.509 the top predator
# dips, and later returns (the ledger's row `m-above`). More food for the predators, or fewer
# deaths, sets the chain cycling.
#
# The second reading also fits what the paper says of the food and of its shares. The top predator
# is lost just above $A = 0.1$. **Assumed** for the shares: that same $A = 0.1$. A predator that
# gets none of the food then drops out of sight, as printed. With $A = 0.03$ neither does.

# %%
cases = [{"A": 0.1}, {"A": 0.11}] + [{"A": A, "rho": rho} for A in (0.1, 0.03) for rho in (0, 1)]


def out_of_sight(case):
    run = nc.simulate(case, start, 2000)
    return [name for name in model.variables if run[name][run.times > 1000].max() < 0.01] or "none"


rows = [[values, out_of_sight(sim4.at(**values))] for values in cases]
nc.Table(["case", "under 0.01 from day 1000 to day 2000"], rows)

# %% [markdown]
# ### A route to chaos
#
# The model does have chaos in the strict sense, at larger supplies of food, and all three species
# persist in it. The cycle from the Hopf point doubles its period again and again.

# %%
doublings = [point.value for point in diagrams["A"].of("period-doubling")][:4]
gaps = [later - earlier for earlier, later in zip(doublings, doublings[1:])]
print("doublings at A =", ", ".join(f"{value:.6f}" for value in doublings))
print("ratios of the gaps:", ", ".join(f"{a / b:.1f}" for a, b in zip(gaps, gaps[1:])))

# %% [markdown]
# The ratios are close to Feigenbaum's constant, 4.669, which marks this route to chaos. Beyond the
# cascade the largest Lyapunov exponent is clear of zero. Its later digits differ from one
# processor to another, so we print only its bounds.

# %%
chaotic = sim4.at(A=0.09)
spectrum = nc.lyapunov_spectrum(chaotic, start)
print("chaos at A = 0.09:", spectrum.chaotic)
print("largest exponent between 0.004 and 0.007:", 0.004 < spectrum.exponents[0] < 0.007)

# %%
cascade = paper.study("cascade")
fig, ax = plot.panels(
    ["orbit diagram"], ["Lyapunov exponent", plot.values(chaotic, "A")], height=2.7
)
plot.orbit_diagram(ax[0], cascade)
plot.exponents(ax[1], cascade)
_, y, z = nc.simulate(chaotic, start, 9000, samples=9001).states[3000:].T
plot.curve(ax[2], y, z, "orbit: chaos", color=plot.SPECIES[2], lw=0.25)
plot.axis_names(ax[2], "y", "z")
paper.figure(
    "cascade", fig, "From Simulation 4, more food leads through period doublings to chaos."
)

# %% [markdown]
# ### The Allee effect and the refuge together
#
# The map shows which attractors exist for each pair of values. With a strong Allee effect and a
# small refuge, $E_3$ shares the space with a cycle that lacks the top predator. There the start
# decides whether the top predator survives. The crosses are the two readings of Figure 6. The one
# with $m = 0$ is in that region, and the paper's start leads to the cycle. The striped region
# ends at the curve of cycle branch points, above which the top predator can invade that cycle.
# The Hopf curve that crosses the regions without changing them belongs to $E_2$.

# %%
grid = paper.study("map")
grid.borders

# %%
fig, ax = plot.panels([""], height=4.6)
plot.regions(ax[0], grid)
plot.curves(ax[0], grid.borders)
plot.printed(ax[0], [{"theta": 0.77, "m": m} for m in fig6], "the readings of Fig. 6")
paper.figure("map", fig, "Which attractors exist, for each Allee constant and refuge.")

# %% [markdown]
# ### Which stable states attract everything
#
# In Simulation 2 the prey's own state $E_1$ attracts every start, and a Lyapunov function shows it.

# %%
nc.long_run(sim2)

# %% [markdown]
# We have no such proof for the other stable states. From starts far out, the prey becomes so rare
# that its recovery is too slow to follow. In Simulation 3 each start that we can follow ends at
# $E_2$. In Simulation 4 and Figure 5 too many starts cannot be followed, and the question stays
# open. In Figure 6 with $m = 0$, $E_3$ does not attract everything: the cycle without the top
# predator takes other starts.

# %%
cases = {"Simulation 3": sim3, "Simulation 4": sim4, "Fig. 5": fig5, "Fig. 6, m = 0": fig6[0]}
nc.compare_long_runs(cases)

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $A$ towards 0.09 to watch the
# period double.

# %%
nc.explore(sim4, start, 1500, ranges={"A": (0, 0.2), "rho": (0, 1)})

# %% [markdown]
# ## The ledger
#
# The claims that we checked are in `data/rohmatunnisa2023/claims.toml`. They were transcribed
# from a text copy and are model-labelled. A claim that holds is **proved** by exact algebra,
# **computed** for the values named, or **sampled**, which is no proof. A refutation needs a
# second method to agree, and must hold for every value that we had to assume. The manual gives
# [the rules](../docs/rules.md), and says how an author can
# [ask for a correction](../docs/claims.md#the-five-papers-claims).

# %%
ledger.summary()

# %% [markdown]
# ### The distinct errors
#
# Refuted claims with one cause count as one error. A **slip** leaves the paper's conclusions
# standing, and a **substantive** error changes one.

# %%
ledger.errors()

# %% [markdown]
# ### Refuted or undecided

# %%
ledger.only("refuted", "undecided")

# %% [markdown]
# ### Confirmed, exactly or approximately

# %%
ledger.only("confirmed", "approximate")
