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
# # Group defence and costly alternative food
#
# Resmawan, R. and Achmad, N. (accepted April 2026). *Dynamics of the predator–prey model with prey
# group defense, alternative food, and predator ecological costs: stability analysis and numerical
# simulation.* Our copy names no journal.
#
# Can extra food keep a predator alive when its prey defends itself in groups, if that food also
# raises the predator's death rate? The paper's formulas hold, and so do its answers that strong
# defence, or too much of the food, removes the predator. Apart from two units and a missing
# condition, we differ on two points. The $\mu$ of its Fig. 1(a, b) is 1% under the threshold that
# its theorem rightly gives. And between steady coexistence and the loss of the predator lies a
# third outcome, a large cycle.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text.
# The paper prints no starts, run lengths or axis ranges, so those are ours.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview
overrides = {}  # parameter values to use in place of the paper's, such as {"theta": 0.2}

# %%
import nullcline as nc
from nullcline import plot

paper = nc.Paper("resmawan2026", output, overrides)
model = paper.model

# %% [markdown]
# ## The model
#
# Prey $N$ grow logistically. Both equations share one denominator, which slows feeding in two
# ways. The term $\mu N^2$ is **group defence**: beyond some density, more prey means less
# predation. The term $\kappa m A$ is time spent on the **alternative food** $A$. That food feeds
# the predator $P$ through $mA$, and **costs** it extra deaths through $\theta m A$.

# %%
model

# %% [markdown]
# The paper's Table 1 gives the meaning and unit of each parameter. The words are ours and the
# units are as printed. Two of them cannot be right: for the predator's equation to balance,
# $\zeta$ must be a rate and $\theta$ a rate per unit of density. No result depends on this.

# %%
listing = model.table()
paper.table("table1", listing.without("value"))

# %% [markdown]
# Its Table 2 gives the values. It leaves $A$ and $\mu$ open, and each figure sets them; the two
# shown here belong to Fig. 1(c, d).

# %%
paper.table("table2", listing.without("unit"))

# %% [markdown]
# ## Equilibria and stability
#
# Setting both rates to zero gives the empty state $E_0$, the predator-free state $E_1 = (K, 0)$,
# and up to two states of coexistence. Their prey densities solve a quadratic. The paper calls its
# larger root $E_2$, its smaller root $E_3$, and a double root $E_4$.

# %%
nc.closed_forms(model)

# %% [markdown]
# The paper's Theorem 3.3 says that $E_3$ exists if and only if the roots are real and the smaller
# one is below $K$. That root must also be positive, as the proof takes for granted. It is not
# when the quadratic's constant term is negative, which is when the predator can live on the
# alternative food alone. That does not happen at the paper's own values; with $\beta = 0.05$ the
# theorem's conditions hold and $E_3$ is absent.

# %%
nc.equilibria(model.at(beta=0.05))

# %% [markdown]
# At $E_0$ and $E_1$ the Jacobian is triangular, so the eigenvalues are on its diagonal.

# %%
at_E1 = model.jacobian({"N": "K", "P": 0})
nc.typeset(J_E0=model.jacobian({"N": 0, "P": 0}), J_E1=at_E1)

# %% [markdown]
# The eigenvalue $r$ makes $E_0$ unstable. $E_1$ is stable when its lower right entry, the growth
# rate of a rare predator, is negative. That happens once group defence passes a **threshold**
# $\mu_1$, as the paper's Theorem 3.5 says.

# %%
(mu,) = model.symbols("mu")
threshold = nc.solve(model, at_E1[1, 1], mu)
nc.typeset(mu_1=threshold)

# %% [markdown]
# Where both species are present, their per-capita growth rates vanish. The Jacobian then has a
# zero in its lower right corner, and stability needs a negative trace and a positive determinant.

# %%
J = model.jacobian({"N": "present", "P": "present"})
nc.typeset(trace=J.trace(), det=nc.simplify(model, J.det(method="berkowitz")))

# %% [markdown]
# The determinant is negative at $E_2$, which is therefore always a saddle, and positive at $E_3$.
# The paper turns the trace's sign into an upper bound on $\alpha$. The bound is true, but $P$ is
# proportional to $1/\alpha$, so $\alpha$ cancels and has no say in stability:

# %%
(P,) = model.symbols("P")
on_nullcline = nc.solve(model, model.field.per_capita[0], P)
nc.typeset(trace=nc.simplify(model, J.trace().subs(P, on_nullcline)))

# %% [markdown]
# ## The paper's figures
#
# ### Figure 1: the strength of group defence
#
# With $A = 0.1$, the paper reports a stable $E_1$ and a dying predator at $\mu = 0.1115384615$ in
# panels (a, b), and steady coexistence at $\mu = 0.01$ in panels (c, d). The first of these values
# is just short of the threshold:

# %%
strong, weak = paper.scenario("fig1ab"), paper.scenario("fig1cd")
print(f"mu = {float(strong.parameters['mu']):.7f}, threshold = {strong.evaluate(threshold):.7f}")

# %%
cases = {"(a, b)": strong, "(c, d)": weak}
nc.compare_equilibria(cases)

# %% [markdown]
# So $E_1$ is a saddle in both cases. By hand, a rare predator's growth rate is
# $0.5 \times 10.1 / (1.05 + 11.15384615) - 0.41$, which is the small positive eigenvalue in the
# table. **Assumed:** three starts, here and in Figure 2. At the $\mu$ of panels (a, b), each ends
# on a cycle. With a slightly larger one, such as 0.12, the predator dies out as the paper
# describes.

# %%
starts = [(2, 0.5), (5, 2), (9, 3)]
nc.compare_fates(cases | {"mu = 0.12": strong.at(mu=0.12)}, starts)

# %% [markdown]
# A short run agrees with what the paper describes. In panel (b) the prey climbs towards
# $K$ and the predator is scarce. Panels (e, f) are ours: they continue the same run, and show the
# predator creeping back until it crashes the prey.

# %%
fig, ax = plot.panels(
    [plot.values(strong, "mu"), "the first 60 time units"],
    [plot.values(weak, "mu"), "time series"],
    ["as (a), on logarithmic axes", "as (b), run for longer"],
)
view = [(0, 11), (0, 7)]
plot.portrait(ax[0], nc.phase_plane(strong, starts, 200, limits=view))
plot.series(ax[1], nc.simulate(strong, starts[2], 60))
plot.portrait(ax[2], nc.phase_plane(weak, starts, 300, limits=view))
plot.series(ax[3], nc.simulate(weak, starts[2], 300))
plot.portrait(ax[4], nc.phase_plane(strong, starts, 200, limits=[(1e-4, 20), (0.02, 10)], log="xy"))
plot.series(ax[5], nc.simulate(strong, starts[2], 700))
paper.figure(
    "fig1",
    fig,
    "Strong and weak group defence, from our starts. Just under the threshold, the predator fades "
    "(b) and later returns (f).",
)

# %% [markdown]
# ### Figure 2: the supply of alternative food
#
# With $\mu = 0.01$, the paper reports coexistence at $A = 2$ and the loss of the predator at
# $A = 15$. Both hold. Its text calls the attractor in panel (a) $E_2$; by its own numbering that
# is the smaller root, $E_3$.

# %%
cases = {"(a, b)": paper.scenario("fig2ab"), "(c, d)": paper.scenario("fig2cd")}
nc.compare_equilibria(cases)

# %%
nc.compare_fates(cases, starts)

# %%
fig, ax = plot.panels(*([plot.values(case, "A"), "time series"] for case in cases.values()))
for row, case in enumerate(cases.values()):
    plot.portrait(ax[2 * row], nc.phase_plane(case, starts, 300, limits=[(0, 11), (0, 8)]))
    plot.series(ax[2 * row + 1], nc.simulate(case, starts[2], (300, 20)[row]))
paper.figure(
    "fig2",
    fig,
    "Orbits from our starts. A moderate supply of food keeps the predator, and a large one "
    "removes it.",
)

# %% [markdown]
# ### Figure 3: two equilibria merge
#
# With $A = 1$, the paper reports two states of coexistence at $\mu = 0.48$, one at $\mu = 0.5$ and
# none at $\mu = 0.52$. All of this holds, and the zero eigenvalue at $E_4$ is exact.

# %%
cases = {f"({letter})": paper.scenario(f"fig3{letter}") for letter in "abc"}
nc.compare_equilibria(cases)

# %% [markdown]
# No state of coexistence attracts here, so the merger changes no outcome: the predator dies out
# on both sides of it. The upper row is a close view of the merger, and the lower row, which is
# ours, shows where the orbits go. **Assumed:** four starts near the merger.

# %%
near = [(0.9, 1.8), (0.6, 1.2), (1.3, 2.3), (1.7, 2.2)]
nc.compare_fates(cases, near)

# %%
titles = [plot.values(case, "mu") for case in cases.values()]
fig, ax = plot.panels(titles, titles, height=2.4)
for k, case in enumerate(cases.values()):
    plot.portrait(ax[k], nc.phase_plane(case, near, 100, limits=[(0.3, 1.9), (1.0, 2.6)]))
    plot.portrait(ax[k + 3], nc.phase_plane(case, near, 100, limits=[(0, 11), (0, 9)]))
for panel in ax[1], ax[4]:
    plot.printed(panel, paper.printed("fig3b-E4"))
paper.figure(
    "fig3",
    fig,
    "Orbits from our starts. The two states of coexistence merge and vanish as group defence "
    "grows.",
)

# %% [markdown]
# ## What the paper did not look at
#
# ### Between its two values of group defence
#
# The paper's Fig. 1 samples two values of $\mu$. Here are the bifurcations between them and
# beyond, with $A = 0.1$. The first Lyapunov coefficient `l1` is positive where a Hopf point is
# subcritical.

# %%
defence = paper.study("defence")
defence

# %%
fig, ax = plot.panels(["prey", "predator"], height=3.2)
tried = [{"mu": float(case.parameters["mu"])} for case in (weak, strong)]
for panel, variable in zip(ax, model.variables):
    plot.diagram(panel, defence, variable)
    panel.set_xlim(left=0)
    plot.printed(panel, tried, "the values of Fig. 1")
paper.figure(
    "defence",
    fig,
    "Equilibria and cycles with $A = 0.1$, from the $\\mu$ of Fig. 1(c, d) upwards. Group defence "
    "brings large cycles before it excludes the predator.",
)

# %% [markdown]
# Read it from the left. Under weak defence the species settle together. At the **cycle fold** a
# large stable cycle appears, while the equilibrium is still stable: a big enough disturbance now
# tips the populations into booms and crashes for good. The Hopf point is subcritical, so beyond it
# only the large cycle is left. Past the branch point the predator-free state is stable too, and
# almost at once the cycle ends in a **homoclinic loop**. Group defence thus destabilises the
# system long before it removes the predator.
#
# The paper's section 3.6.1 offers two outcomes, the loss of the predator or stable coexistence,
# which it takes throughout to be an equilibrium. At $\mu = 0.08$ there is neither. Both species
# do persist, on a cycle in which the prey nearly vanishes.

# %%
nc.compare_fates({"mu = 0.08": weak.at(mu=0.08)}, starts)

# %% [markdown]
# The figure below shows the two outcomes at $\mu = 0.06$. The border between them is the unstable
# cycle. The shares are of its panel (a), whose axes are logarithmic.

# %%
both = paper.scenario("fig1cd").at(mu=0.06)
fates = nc.basins(both, limits=[(5e-5, 20), (0.03, 8)], log="xy")
fates

# %%
fig, ax = plot.panels(["basins", "two starts"], height=3.1)
plot.regions(ax[0], fates)
for border in (cycle for cycle in nc.limit_cycles(both).cycles if not cycle.stable):
    plot.curve(ax[0], *border.states.T, "unstable cycle", color="black", ls="--", lw=1.2)
plot.rest_points(ax[0], nc.equilibria(both))
plot.portrait(
    ax[1], nc.phase_plane(both, [(1.8, 1), (2.6, 1)], 150, limits=fates.window.limits, log="xy")
)
paper.figure(
    "two_outcomes",
    fig,
    r"At $\mu = 0.06$, a stable equilibrium lies inside a stable cycle. The dashed line in (a) is "
    "the unstable cycle between them.",
)

# %% [markdown]
# ### What happens at $E_4$
#
# A zero eigenvalue leaves the flow along one direction to the quadratic terms. At the paper's
# $E_4$ their coefficient is not zero, so the point is an ordinary saddle-node. Its other
# eigenvalue is positive, so it repels almost every start.

# %%
critical = model.scenario("fig3b")
for point in nc.equilibria(critical).named("E4"):
    print(nc.centre_manifold(critical, point))

# %% [markdown]
# ### Defence and food together
#
# The map shows which attractors exist for each pair of values. Stripes mark where they coexist.
# Every border is a computed curve. The large cycle is born in a fold of cycles and ends in a
# homoclinic loop, and those two curves meet below the Bogdanov-Takens point.

# %%
grid = paper.study("map")
grid.borders

# %%
fig, ax = plot.panels([""], height=4.6)
plot.regions(ax[0], grid)
plot.curves(ax[0], grid.borders)
paper.figure("map", fig, "Which attractors exist, for each strength of defence and supply of food.")

# %% [markdown]
# Moderate food does more than the paper shows. Where $E_1$ and $E_3$ are both stable, defence is
# too strong for a rare predator to invade, yet an established one persists with the help of the
# alternative food. With still more food the cost wins, whatever the defence.

# %% [markdown]
# ### Which stable states attract everything
#
# The paper proves local stability only. In its own figures, each stable equilibrium attracts every
# start with both species present, except in Fig. 3(a, b), where unstable interior equilibria
# remain. At $\mu = 0.06$ the only stable equilibrium does not attract everything, because of the
# cycle.

# %%
panels = {"1(c, d)": "fig1cd", "2(a, b)": "fig2ab", "2(c, d)": "fig2cd"}
panels |= {f"3({letter})": f"fig3{letter}" for letter in "abc"}
cases = {f"Fig. {panel}": paper.scenario(name) for panel, name in panels.items()}
nc.compare_long_runs(cases | {"mu = 0.06": both})

# %% [markdown]
# Here is the proof for Fig. 1(c, d). Each inequality in it was verified exactly.

# %%
nc.long_run(weak)

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $\mu$ slowly to see the cycle
# appear and vanish.

# %%
nc.explore(model, (5, 2), 400, ranges={"mu": (0, 0.2), "A": (0, 15)})

# %% [markdown]
# ## The ledger
#
# The claims that we checked are in `data/resmawan2026/claims.toml`. They were transcribed from a
# text copy and are model-labelled. A claim that holds is **proved** by exact algebra,
# **computed** for the values named, or **sampled**, which is no proof. A refutation needs a
# second method to agree, and must hold for every value that we had to assume. The manual gives
# [the rules](../docs/rules.md), and says how an author can
# [ask for a correction](../docs/claims.md#the-five-papers-claims).

# %%
ledger = paper.ledger()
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
