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
# # Fear, a refuge and additional food
#
# Putri, H. F. and Savitri, D. (2026). *Dynamic analysis of modified Leslie-Gower the predator-prey
# model with fear effect, additional food, and prey refuge.* Euler 14(1), 282–293.
# doi:10.37905/euler.v14i1.37804
#
# Barn owls hunt rats in rice fields, and have other food too. Can they wipe out rats that fear
# them and can hide? The paper finds that over a range of attack rates the answer depends on where
# the populations start. We find the same. Its formulas, its seven starts and both of its
# bifurcation values hold.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text.
# Run lengths and axis ranges are ours.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview
overrides = {}  # parameter values to use in place of the paper's, such as {"f": 0.5}

# %%
import nullcline as nc
from nullcline import plot

paper = nc.Paper("putri2026", output, overrides)
model = paper.model

# %% [markdown]
# ## The model
#
# Prey $x$ grow logistically, at a rate that **fear** divides by $1 + fy$. A share $s$ of them is
# in a **refuge**, and the rest are eaten at a saturating, Holling type II rate. The predator $y$
# grows logistically too, in the manner of Leslie and Gower: its carrying capacity is the exposed
# prey and the **additional food** $A$, weighted by its preference $q$.

# %%
model

# %% [markdown]
# These are the values of the paper's Table 1, with meanings in our words.

# %%
paper.table("table1", model.table())

# %% [markdown]
# ## Equilibria and stability
#
# Besides the empty state $E_1$, the prey can live alone at $E_3$. Thanks to the additional food,
# the predator can live alone at $E_2$. Coexistence needs a root of a quadratic, the paper's eq.
# (2); $E_4$ is the larger root and $E_5$ the smaller.

# %%
nc.closed_forms(model)

# %% [markdown]
# On the boundary the Jacobian is triangular. The eigenvalue $\beta$ makes $E_1$ and $E_3$
# unstable: a rare predator always increases.

# %%
at_E2 = model.jacobian({"x": 0, "y": "(1 - q)*n*A"})
nc.typeset(
    J_E1=model.jacobian({"x": 0, "y": 0}), J_E2=at_E2, J_E3=model.jacobian({"x": "K", "y": 0})
)

# %% [markdown]
# $E_2$ is stable when its upper left entry, the growth rate of rare prey, is negative. That is the
# paper's Theorem 2, and it holds above a **threshold** attack rate $\alpha_1$.

# %%
(alpha,) = model.symbols("alpha")
threshold = nc.solve(model, at_E2[0, 0], alpha)
print(f"The threshold is {model.evaluate(threshold):.6f}.")
nc.typeset(alpha_1=threshold)

# %% [markdown]
# Where both species are present, the predator is at its carrying capacity. The state is stable
# when the trace of this matrix is negative and its determinant positive.

# %%
J = model.jacobian({"x": "present", "y": "present"})
x, y = model.symbols("x y")
capacity = nc.solve(model, model.field.per_capita[1], y)
J[1, :] = J[1, :].applyfunc(lambda entry: nc.simplify(model, entry.subs(y, capacity)))
nc.typeset(J_11=J[0, 0], J_12=J[0, 1], J_21=J[1, 0], J_22=J[1, 1])

# %% [markdown]
# ## The paper's figures
#
# ### Figure 1: two outcomes at a high attack rate
#
# At $\alpha = 2.2$ the paper reports five equilibria, of which $E_2$ and $E_4$ are stable. We get
# the same states and eigenvalues. Some of the printed ones are cut short instead of rounded, which
# is harmless.

# %%
high = paper.scenario("fig1")
nc.equilibria(high)

# %% [markdown]
# The paper sends three starts to $E_2$ and four to $E_4$. Each goes where it says.

# %%
doomed = [(0.01, 3.25), (0.2, 2.8), (0.12, 1.1)]
safe = [(0.4, 0.1), (1.1, 3.1), (3.5, 0.6), (3.3, 2.4)]
starts = doomed + safe
nc.compare_fates({"Fig. 1": high}, starts)

# %% [markdown]
# On linear axes the saddle $E_5$ hides behind $E_2$, so panel (b), which is ours, has logarithmic
# ones.

# %%
view = [(0, 3.7), (0, 3.5)]
fig, ax = plot.panels([plot.values(high, "alpha"), "on logarithmic axes"], height=3.3)
plot.portrait(ax[0], nc.phase_plane(high, starts, 30, limits=view))
plot.portrait(ax[1], nc.phase_plane(high, starts, 30, limits=[(1e-3, 5), (0.05, 5)], log="xy"))
plot.printed(ax[0], paper.printed("E2-eigenvalues", "E4-values", "E5-values"))
plot.printed(ax[1], paper.printed("E4-values", "E5-values"))
paper.figure(
    "fig1",
    fig,
    "Orbits from the paper's seven starts. At a high attack rate, the start decides whether the "
    "prey survives.",
)

# %% [markdown]
# ### Figure 2: the same two outcomes in time
#
# The paper's text says that scarce prey die out and plentiful prey persist, without naming the
# starts of this figure. **Assumed:** one start from each of the two groups of Figure 1.

# %%
pair = [doomed[1], safe[1]]
fig, ax = plot.panels([f"from {start}" for start in pair])
for panel, start in zip(ax, pair):
    plot.series(panel, nc.simulate(high, start, 10))
plot.printed(ax[0], paper.printed("E2-eigenvalues"), "printed equilibrium")
plot.printed(ax[1], paper.printed("E4-values"), "printed equilibrium")
paper.figure(
    "fig2",
    fig,
    "Two starts of our choice, in time. One loses the prey and the other ends in coexistence.",
)

# %% [markdown]
# ### Figure 3: one outcome at a low attack rate
#
# At $\alpha = 0.5$ the paper reports four equilibria, with $E_4$ attracting every start that it
# tried. **Assumed:** the seven starts of Figure 1. It holds for each.

# %%
low = paper.scenario("fig3")
nc.equilibria(low)

# %%
nc.compare_fates({"Fig. 3": low}, starts)

# %%
fig, ax = plot.panels([plot.values(low, "alpha")], height=3.6, width=4.4)
plot.portrait(ax[0], nc.phase_plane(low, starts, 30, limits=view))
paper.figure(
    "fig3",
    fig,
    "Orbits from the starts of Figure 1. At a low attack rate, each ends in coexistence.",
)

# %% [markdown]
# ### Figure 4: the attack rate as a parameter
#
# The paper finds a branch point at $\alpha = 1.995177$ and a fold at $\alpha = 5.358781$ by
# numerical continuation. Elimination gives both to every printed digit, and proves that the range
# has no other bifurcation with non-negative densities.

# %%
diagram = nc.bifurcations(model, vary={"alpha": (0, 6)})
diagram

# %% [markdown]
# Between the two values, $E_2$ and $E_4$ are both stable. Beyond the fold only $E_2$ is left.

# %%
fig, ax = plot.panels(["prey", "predator"], height=3)
for panel, variable in zip(ax, model.variables):
    plot.diagram(panel, diagram, variable)
    plot.printed(panel, paper.printed("fig4-branch", "fig4-fold"))
paper.figure(
    "fig4",
    fig,
    "The equilibria as the attack rate grows. Two are stable between the branch point and the "
    "fold.",
)

# %% [markdown]
# ## What the paper did not look at
#
# ### Which starts lose the prey
#
# The paper tries seven starts. The border between the two outcomes is the stable manifold of the
# saddle $E_5$, the **separatrix**. We compute it from the saddle, and separately follow a grid of
# starts to their ends. The two agree. Starts that end at $E_2$ lose the prey. These are the shares
# of the window of Figure 1:

# %%
fates = paper.study("basins")
fates

# %%
wide = [(1e-3, 5), (0.05, 5)]
fig, ax = plot.panels(["the window of Figure 1", "on logarithmic axes"], height=3.3)
for panel, grid in zip(ax, [fates, nc.basins(high, limits=wide, log="xy")]):
    plot.regions(panel, grid)
    plot.manifolds(panel, nc.manifolds(high, limits=wide))
    plot.curve(panel, *zip(*starts), "the paper's starts", ls="", marker="s", ms=3)
    plot.rest_points(panel, nc.equilibria(high))
paper.figure("basins", fig, "The separatrix and the two basins. Squares are the paper's starts.")

# %% [markdown]
# The prey is lost only from a thin wedge, where it is scarce and predators are many. So at these
# values the owls cannot remove a common pest, but they can finish off rats that something else
# has first made rare.
#
# ### How fear and the refuge move the range with two outcomes
#
# The range runs from the branch point to the fold. Here are its ends as each mechanism varies.


# %%
def ends(**values):
    found = nc.bifurcations(model.at(**values), vary={"alpha": (0.01, 50)})
    return [values, *([point.value for point in found.of(kind)] for kind in ("branch", "fold"))]


rows = [ends(f=f) for f in (0, 0.31, 1, 3)] + [ends(s=s) for s in (0, 0.3, 0.6)]
nc.Table(["case", "branch point", "fold"], rows, digits=4)

# %%
fig, ax = plot.panels(["fear", "refuge"], height=3.4)
for panel, grid in zip(ax, map(paper.study, ("fear", "refuge"))):
    plot.regions(panel, grid)
    plot.curves(panel, grid.borders)
paper.figure(
    "fear_and_refuge", fig, "Fear narrows the range with two outcomes; a refuge widens it."
)

# %% [markdown]
# Fear lowers both ends and narrows the range: frightened prey breed less, so a weaker predator
# can remove them. A refuge raises both ends and widens it. With a small refuge, coexistence is
# lost at a Hopf point just before the fold, on the curve that starts at the Bogdanov-Takens
# point. That point is marked BT in panel (b). The paper's refuge of 0.3 is above it, so its
# diagram rightly has no Hopf point.

# %% [markdown]
# ### Which stable states attract everything
#
# With the attack rate of Figure 1 two states are stable, so neither attracts everything. With
# that of Figure 3, $E_4$ does.

# %%
nc.compare_long_runs({"Fig. 1": high, "Fig. 3": low})

# %% [markdown]
# Here is the proof for Figure 3. Each inequality in it was verified exactly. Its key is that rare
# prey can invade $E_2$, where the predator lives on its other food alone.

# %%
nc.long_run(low)

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $\alpha$ until this start loses
# the prey.

# %%
nc.explore(model, (0.4, 1.5), 15, ranges={"s": (0, 0.95), "q": (0, 0.99)})

# %% [markdown]
# ## The ledger
#
# The claims that we checked are in `data/putri2026/claims.toml`. They were transcribed from a
# text copy and are model-labelled. A claim that holds is **proved** by exact algebra,
# **computed** for the values named, or **sampled**, which is no proof. A refutation needs a
# second method to agree, and must hold for every value that we had to assume. The manual gives
# [the rules](../docs/rules.md), and says how an author can
# [ask for a correction](../docs/claims.md#the-five-papers-claims).

# %%
ledger = paper.ledger()
ledger.summary()

# %% [markdown]
# ### Undecided

# %%
ledger.only("refuted", "undecided")

# %% [markdown]
# ### Confirmed, exactly or approximately

# %%
ledger.only("confirmed", "approximate")
