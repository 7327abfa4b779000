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
# printed equilibria are right to ten digits, and its curves mostly match ours over their first
# days. Several of its formulas for those equilibria are wrong, and so is much of what it concludes
# from short runs. Species that seem to vanish come back, and the chaos that it reports is a stable
# equilibrium.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text.
# Run lengths and axis ranges are ours.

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
# live on alone; no simulation of the paper has that, and its Theorem 1(a) rules it out wrongly.

# %%
nc.closed_forms(model)

# %% [markdown]
# Compare these with the paper's. At $E_2$, the term $b_1 d_1$ is subtracted where the paper adds
# it. At $E_3$, the cubic and the formula for $z$ both differ from the printed ones.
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
# Routh-Hurwitz conditions for stability are $c_1 > 0$, $c_3 > 0$ and $c_1 c_2 > c_3$. At $E_2$ the
# same conditions apply, with $J_{32} = 0$ and the top predator's invasion rate as $J_{33}$.

# %%
entries = sympy.Matrix(3, 3, lambda i, j: sympy.Symbol(f"J_{i + 1}{j + 1}") if J[i, j] else 0)
_, c1, c2, c3 = entries.charpoly().all_coeffs()
nc.typeset(c_1=c1, c_2=c2, c_3=c3)

# %% [markdown]
# ## The paper's figures
#
# Every run starts from the paper's $(0.8, 0.4, 0.2)$, and we follow it in calling a unit of time a
# day. In each figure, panel (a) is a short run like those that the paper describes. The other
# panels are ours: longer runs, in logarithms where densities become too small to see.

# %%
start = (0.8, 0.4, 0.2)


def two_runs(name, short, long, log=False):
    case = paper.scenario(name)
    fig, ax = plot.panels([f"the first {short} days", f"{long} days"])
    plot.series(ax[0], nc.simulate(case, start, short))
    plot.series(ax[1], nc.simulate(case, start, long), log=log)
    return fig


def three_runs(name, short, longer, longest):
    titles = [f"the first {short} days", f"{longer} days", f"{longest} days, as logarithms"]
    fig, ax = plot.panels(titles, height=2.4)
    for panel, days, log in zip(ax, (short, longer, longest), (False, False, True)):
        plot.series(panel, nc.simulate(paper.scenario(name), start, days), log=log)
    return fig


def states(name, days):
    runs = [nc.simulate(paper.scenario(name), start, day) for day in days]
    rows = [[day, *run.final.values()] for day, run in zip(days, runs)]
    return nc.Table(["day", *model.variables], rows, digits=3)


# %% [markdown]
# ### Figure 1: Simulation 1
#
# The paper reports that all three populations head for zero. They do seem to, but the prey never
# arrives. It waits near $10^{-5}$ while its predator starves, and is back before day 1000.

# %%
states("sim1", [50, 200, 900, 1000])

# %% [markdown]
# The top predator is lost for good. The other two repeat the boom and crash on a very long cycle,
# in whose troughs the intermediate predator is rarer than any real population could be.

# %%
nc.fate(paper.scenario("sim1"), start)

# %%
fig = three_runs("sim1", 100, 1500, 1500)
paper.figure("fig1", fig, "Simulation 1. All three species seem to vanish, but the prey returns.")

# %% [markdown]
# ### Figure 2: Simulation 2
#
# The paper reports that both predators die out and leave the prey at $E_1$. That holds, though
# narrowly: at $E_1$ the intermediate predator declines by under 0.001 a day.

# %%
nc.equilibria(paper.scenario("sim2"))

# %%
states("sim2", [10, 20, 100, 1000, 10000])

# %%
nc.fate(paper.scenario("sim2"), start)

# %%
fig = two_runs("sim2", 150, 2000, log=True)
paper.figure("fig2", fig, "Simulation 2. Both predators fall out of sight and the prey is left.")

# %% [markdown]
# ### Figure 3: Simulation 3
#
# The paper reports the loss of the top predator and a stable $E_2$. We get its point to all ten
# printed digits.

# %%
nc.equilibria(paper.scenario("sim3"))

# %%
nc.fate(paper.scenario("sim3"), start)

# %%
paper.figure("fig3", two_runs("sim3", 100, 1000), "Simulation 3. Two species settle at $E_2$.")

# %% [markdown]
# ### Figure 4: Simulation 4
#
# The paper reports a stable $E_3$. Again we get its point to all ten digits. The oscillations take
# about a thousand days to fade.

# %%
nc.equilibria(paper.scenario("sim4"))

# %%
nc.fate(paper.scenario("sim4"), start)

# %%
paper.figure(
    "fig4", two_runs("sim4", 200, 1500), "Simulation 4. All three species settle at $E_3$."
)

# %% [markdown]
# ### Figure 5: a larger refuge
#
# With $m = 0.53$, the paper reports that the top predator is gone by day 80. It is, and it stays
# away.

# %%
states("fig5", [80, 1000])

# %%
nc.fate(paper.scenario("fig5"), start)

# %%
paper.figure("fig5", two_runs("fig5", 150, 1000), "A refuge of 0.53 starves the top predator.")

# %% [markdown]
# ### Figure 6: a stronger Allee effect
#
# With $\theta = 0.77$, the paper reports chaos, and the loss of the top predator on day 200. We
# find neither. On that day the top predator is already close to its final density, and the orbit
# spirals into a stable $E_3$.

# %%
states("fig6", [200, 1000])

# %%
nc.fate(paper.scenario("fig6"), start)

# %% [markdown]
# Chaos needs a positive Lyapunov exponent. At a stable equilibrium the exponents are the real
# parts of the eigenvalues, and all three are negative.

# %%
nc.equilibria(paper.scenario("fig6"))

# %%
paper.figure("fig6", two_runs("fig6", 200, 1000), "At an Allee constant of 0.77 all three settle.")

# %% [markdown]
# ### Figure 7: more alternative food
#
# With $A = 0.2$, the paper reports a crash of the prey by day 10, of the intermediate predator by
# day 20 and of the top predator by day 70, after which the prey recovers. The short run agrees.

# %%
states("fig7", [10, 15, 20, 70, 100])

# %% [markdown]
# The intermediate predator is not extinct, though. It returns once the prey has, and the two go on
# to a long cycle without the top predator.

# %%
nc.fate(paper.scenario("fig7"), start)

# %%
fig = three_runs("fig7", 100, 200, 9000)
paper.figure("fig7", fig, "With much alternative food, the chain crashes and its middle returns.")

# %% [markdown]
# ## What the paper did not look at
#
# ### Why the prey comes back
#
# At $E_0$ the prey's eigenvalue is zero, so the quadratic term decides. Its coefficient is
# $1/\theta$, which is positive: rare prey always recover, however slowly. So $E_0$ is unstable, as
# the paper says, though not through the eigenvalue that it names.

# %%
first = paper.scenario("sim1")
nc.centre_manifold(first, nc.equilibria(first)["E0"])

# %% [markdown]
# ### The five ranges
#
# The paper gives a range of stability for each of five parameters, around Simulation 4. The ledger
# at the end of this notebook computes where $E_3$ really is stable. No claimed range holds
# throughout.

# %%
ledger = paper.ledger()
scenes = {name: ledger[f"{name}-range"].finding.scene for name in ("theta", "m", "d2", "A", "rho")}
rows = [[name, *scene.claimed, *scene.true[0]] for name, scene in scenes.items()]
nc.Table(["parameter", "claimed from", "to", "computed from", "to"], rows, digits=4)

# %%
diagrams = {name: paper.study(name) for name in scenes}
fig, ax = plot.panels(
    ["Allee effect", "refuge"],
    ["top predator's deaths", "food"],
    ["top predator's share"],
    height=2.7,
)
for panel, name in zip(ax, scenes):
    plot.diagram(panel, diagrams[name], "z", named=["hopf"])
    plot.ranges(panel, scenes[name].claimed, scenes[name].true)
paper.figure(
    "ranges", fig, "The top predator in five parameters, with claimed and computed ranges."
)

# %% [markdown]
# The marks at $z = 0$ belong to states without the top predator. In every case, stability is lost
# inside the claimed range at a Hopf point, where the three species begin to cycle. The Allee
# effect works the other way from what the paper says: a weak one gives cycles, and a stronger one
# calms them. A refuge calms them too, until it starves the top predator. Anything that favours the
# predators, whether more food or fewer deaths, sets the chain cycling.
#
# ### The chaos that is there
#
# The model is chaotic after all, but in the food supply, and inside the range that the paper calls
# balanced. The cycle from the Hopf point doubles its period again and again.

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
chaotic = paper.scenario("sim4").at(A=0.09)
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
paper.figure("cascade", fig, "More food leads through period doublings to chaos.")

# %% [markdown]
# ### The Allee effect and the refuge together
#
# The map shows which attractors exist for each pair of values. With a strong Allee effect and a
# small refuge, $E_3$ shares the space with a cycle that lacks the top predator. There the start
# decides whether the top predator survives. The values of the paper's Fig. 6 lie outside that
# region.

# %%
borders = nc.bifurcations(paper.scenario("sim4"), vary={"theta": (0.01, 1.5), "m": (0, 0.65)})
borders

# %%
fig, ax = plot.panels([""], height=4.6)
plot.regions(ax[0], paper.study("map"))
plot.curves(ax[0], borders)
paper.figure("map", fig, "Which attractors exist, for each Allee constant and refuge.")

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $A$ towards 0.09 to watch the
# period double.

# %%
nc.explore(paper.scenario("sim4"), start, 1500, ranges={"A": (0, 0.2), "rho": (0, 1)})

# %% [markdown]
# ## The ledger
#
# Every checkable statement of the paper is in `data/rohmatunnisa2023/claims.toml`. The claims were
# transcribed from a text copy and are model-labelled. The verdicts are computed here, and a
# refutation is reported only when a second method agrees. A **slip** leaves the paper's
# conclusions standing; a **substantive** error does not. [Claims and verdicts](../docs/claims.md)
# gives the rules, and says how an author can ask for a correction.

# %%
ledger.tally()

# %% [markdown]
# ### Refuted or undecided

# %%
ledger.only("refuted", "undecided")

# %% [markdown]
# ### Confirmed, exactly or approximately

# %%
ledger.only("confirmed", "approximate")
