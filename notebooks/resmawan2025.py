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
# # An Allee effect and group defence
#
# Resmawan, R., Suryanto, A., Darti, I. and Panigoro, H. S. (2025). *Dynamics of a prey-predator
# model with Allee effects and Holling type IV functional response: local stability and numerical
# exploration of bifurcations.* Barekeng 19(4), 2891–2906.
# doi:10.30598/barekengvol19iss4pp2891-2906
#
# What becomes of prey that struggle when rare and defend themselves when common? The paper finds
# coexistence and cycles under a weak Allee effect, and the risk of total collapse under a strong
# one. We find the same: all twelve of its portraits behave as it says. We found four slips, none
# of which changes a conclusion. Among them, one bifurcation value is 0.4% too high, one Jacobian
# entry lacks a factor, and the summary names the wrong equilibrium for the Hopf point.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text;
# the paper's Fig. 1 is a flowchart and has no result to rebuild. The paper prints no starts or
# axis ranges for its portraits, so those are ours.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview
overrides = {}  # parameter values to use in place of the paper's, such as {"alpha": 0.5}

# %%
import nullcline as nc
from nullcline import plot

paper = nc.Paper("resmawan2025", output, overrides)
model = paper.model

# %% [markdown]
# ## The model
#
# Prey $X$ grow logistically, less an **Allee loss** $\varphi/(\zeta + X)$ that is heaviest when
# they are rare. The effect is **weak** if $\varphi < \zeta$, when rare prey still increase, and
# **strong** if $\varphi > \zeta$, when they do not. The predator $Y$ feeds at the Holling type IV
# rate $X/(\beta + X^2)$, which falls again at high density: this is **group defence**. The paper
# calls $\beta$ the prey's environmental **protection**, and $\sigma$ is the rate of
# **conversion** of prey into predators.

# %%
model

# %% [markdown]
# The paper's Table 1 fixes five parameters. Each figure sets the other three, $\varphi$, $\beta$
# and $\sigma$.

# %%
paper.table("table1", model.table("rho", "kappa", "zeta", "alpha", "delta"))

# %% [markdown]
# ## Equilibria and stability
#
# Besides the empty state $E_0$, one quadratic gives the predator-free states and another the
# states of coexistence. The paper names the larger, smaller and double roots $E_1$, $E_2$, $E_3$
# for the first, and $E_4$, $E_5$, $E_6$ for the second.

# %%
nc.closed_forms(model)

# %% [markdown]
# On the boundary the Jacobian is triangular. $E_0$ is stable exactly when the Allee effect is
# strong. At a predator-free state, the upper left entry is negative for $E_1$ and positive for
# $E_2$, the **Allee threshold**. The lower right entry says whether a rare predator can invade.

# %%
nc.typeset(J_E0=model.jacobian({"X": 0, "Y": 0}), J_axis=model.jacobian({"X": "present", "Y": 0}))

# %% [markdown]
# Where both species are present, stability needs a negative trace and a positive determinant.

# %%
J = model.jacobian({"X": "present", "Y": "present"})
nc.typeset(J_12=J[0, 1], trace=J.trace(), det=nc.simplify(model, J.det(method="berkowitz")))

# %% [markdown]
# The determinant has the sign of $\beta - X^2$. The two roots multiply to $\beta$, so $E_4$ is
# always a saddle, and $E_5$ is stable when its trace is negative. At either,
# $X/(\beta + X^2) = \delta/\sigma$, which makes $J_{12} = -\alpha\delta/\sigma$. The paper's eq.
# (11) has $-\delta/\sigma$. The lost factor is positive, so no conclusion changes.
#
# ## The paper's figures
#
# ### Figure 2: the conversion rate, under a weak Allee effect
#
# The paper reports a branch point at $\sigma \approx 0.167$ and a Hopf point at
# $\sigma \approx 0.359$. Both are right. The negative Lyapunov coefficient `l1` means that the
# cycles born there are stable. The Hopf point lies on $E_5$, as the paper's results say; its
# abstract and conclusion place it at the predator-free state.

# %%
in_sigma = nc.bifurcations(paper.scenario("weak"), vary={"sigma": (0.1, 0.5)}, cycles=True)
in_sigma


# %%
def diagram_figure(diagram, *claims):
    fig, ax = plot.panels(["prey", "predator"], height=3.1)
    for panel, variable in zip(ax, model.variables):
        plot.diagram(panel, diagram, variable)
        plot.printed(panel, paper.printed(*claims))
    return fig


fig = diagram_figure(in_sigma, "fig2-branch", "fig2-hopf")
paper.figure(
    "fig2",
    fig,
    "Equilibria and cycles under a weak Allee effect. Better conversion brings coexistence, then "
    "cycles.",
)

# %% [markdown]
# ### Figure 3: portraits along that diagram
#
# The paper reports a lost predator at $\sigma = 0.1$, coexistence at $0.3$ and a cycle at $0.4$.
# Each holds. **Assumed:** the four starts, which serve for all twelve portraits.

# %%
starts = [(0.12, 0.04), (0.3, 0.01), (0.9, 0.02), (0.65, 0.1)]


def cases_of(figure):
    return {f"({letter})": paper.scenario(figure + letter) for letter in "abc"}


def portraits(cases, parameter, top, **claims):
    """`claims` has, for a panel's letter, the claims whose printed points it marks."""
    fig, ax = plot.panels([plot.values(case, parameter) for case in cases.values()], height=2.9)
    for panel, case in zip(ax, cases.values()):
        plot.portrait(panel, nc.phase_plane(case, starts, 400, limits=[(0, 1), (0, top)]))
        plot.printed(panel, paper.printed(*claims.get(panel.get_label(), [])))
    return fig


# %%
cases = cases_of("fig3")
nc.compare_equilibria(cases)

# %%
nc.compare_fates(cases, starts)

# %%
fig = portraits(cases, "sigma", 0.85, a=["fig3a-fate"], b=["fig3b-coexistence"])
paper.figure(
    "fig3",
    fig,
    "A weak Allee effect, as conversion improves: prey alone, coexistence, a cycle. The starts "
    "are ours.",
)

# %% [markdown]
# ### Figure 4: the conversion rate, under a strong Allee effect
#
# With $\varphi = 0.4$ the paper reports two possible ends at $\sigma = 0.1$, and the collapse of
# both species at $0.3$ and $0.4$. Each holds.

# %%
cases = cases_of("fig4")
nc.compare_equilibria(cases)

# %%
nc.compare_fates(cases, starts)

# %%
fig = portraits(cases, "sigma", 0.25, a=["fig4-E1", "fig4-E2"], b=["fig4b-E5"])
paper.figure(
    "fig4",
    fig,
    "A strong Allee effect, as conversion improves: two outcomes, then collapse. The starts are "
    "ours.",
)

# %% [markdown]
# ### Figure 5: protection, under a weak Allee effect
#
# The paper reports a Hopf point at $\beta \approx 0.465$ and a branch point at
# $\beta \approx 0.972$. Both bifurcations are there, but the printed values are a little high.

# %%
in_beta = nc.bifurcations(paper.scenario("weak"), vary={"beta": (0.1, 1.2)}, cycles=True)
in_beta

# %% [markdown]
# The second is easy to check from the paper's own Theorem 5. The predator stops invading $E_1$ at
# $\beta = \sigma X_1/\delta - X_1^2$, where $\sigma = 0.2$, $\delta = 0.1$, and $X_1$ is the prey
# density in the table's last row.

# %%
fig = diagram_figure(in_beta, "fig5-hopf", "fig5-branch")
paper.figure(
    "fig5",
    fig,
    "Equilibria and cycles under a weak Allee effect. Protection calms the cycles, then starves "
    "the predator.",
)

# %% [markdown]
# ### Figure 6: portraits along that diagram
#
# The paper reports a cycle at $\beta = 0.3$, coexistence at $0.7$ and a lost predator at $1.1$.
# Each holds.

# %%
cases = cases_of("fig6")
nc.compare_equilibria(cases)

# %%
nc.compare_fates(cases, starts)

# %%
fig = portraits(cases, "beta", 0.55, a=["fig6a-E5"], b=["fig6b-coexistence"])
paper.figure(
    "fig6",
    fig,
    "A weak Allee effect, as protection grows: a cycle, coexistence, prey alone. The starts are "
    "ours.",
)

# %% [markdown]
# ### Figure 7: protection, under a strong Allee effect
#
# The paper reports collapse at $\beta = 0.3$, a choice between collapse and coexistence at $0.7$,
# and a choice between collapse and prey alone at $1.1$. Each holds. It counts only $E_0$ and $E_1$
# in panel (c), where the threshold $E_2$ is still there.

# %%
cases = cases_of("fig7")
nc.compare_equilibria(cases)

# %%
nc.compare_fates(cases, starts)

# %%
fig = portraits(cases, "beta", 0.17, b=["fig7b-E5"])
paper.figure(
    "fig7",
    fig,
    "A strong Allee effect, as protection grows: collapse, then two outcomes. The starts are ours.",
)

# %% [markdown]
# ## What the paper did not look at
#
# ### Diagrams for the strong Allee effect
#
# The paper draws diagrams for the weak effect only. Under the strong one, its portraits in
# $\sigma$ go from a lost predator to total collapse. Here is what lies between.

# %%
strong_sigma = paper.study("strong_sigma")
strong_sigma

# %%
strong_beta = paper.study("strong_beta")
strong_beta

# %% [markdown]
# There is a window of stable coexistence, and then a very narrow one of stable cycles. The cycles
# grow until they touch the threshold $E_2$ and the state $E_1$ in a **heteroclinic loop**. Beyond
# it the predator drives the prey below the Allee threshold, and both die out. A slightly better
# predator destroys its own food, with almost no warning.

# %%
fig, ax = plot.panels(["conversion", "a close view"], ["protection", "a close view"], height=2.8)
for row, (diagram, span) in enumerate(
    [(strong_sigma, (0.236, 0.244)), (strong_beta, (0.555, 0.577))]
):
    plot.diagram(ax[2 * row], diagram, "X")
    plot.diagram(ax[2 * row + 1], diagram, "X", span=span, limits=(0.15, 0.55))
paper.figure("strong_allee", fig, "Under a strong Allee effect, cycles end in a collapse.")

# %% [markdown]
# ### Which starts survive
#
# The stable manifold of $E_2$ divides the starts that survive from those that collapse. Prey above
# the Allee threshold are not safe if predators are plentiful. The shares are of the window in the
# figure.

# %%
view = [(0, 1), (0, 0.2)]
cases = {"Fig. 4(a)": paper.scenario("fig4a"), "Fig. 7(b)": paper.scenario("fig7b")}
cases["a cycle"] = paper.scenario("strong").at(sigma=0.24)
fates = {name: nc.basins(case, limits=view) for name, case in cases.items()}
nc.Table(
    ["case", "attractor", "share"], [[n, *row] for n in cases for row in fates[n].table().rows]
)

# %%
fig, ax = plot.panels([plot.values(case, "sigma") for case in cases.values()], height=3)
for panel, (name, case) in zip(ax, cases.items()):
    plot.regions(panel, fates[name])
    plot.manifolds(panel, nc.manifolds(case, limits=view))
    plot.rest_points(panel, nc.equilibria(case))
paper.figure("basins", fig, "The better the predator, the fewer the starts that survive.")

# %% [markdown]
# ### Conversion and protection together
#
# Under either effect, the Hopf curve begins at a Bogdanov-Takens point on the fold curve. So does
# a curve of loops, in which the cycles end. Stripes mark where attractors coexist.

# %%
maps = {name: paper.study(f"{name}_map") for name in ("weak", "strong")}
borders = {name: grid.borders for name, grid in maps.items()}
points = [[name, p.kind, *p.parameters.values()] for name in borders for p in borders[name]]
nc.Table(["Allee effect", "kind", "sigma", "beta"], points)

# %%
fig, ax = plot.panels([f"{name} Allee effect" for name in borders], height=3.7)
for panel, name in zip(ax, borders):
    plot.regions(panel, maps[name])
    plot.curves(panel, borders[name])
paper.figure("maps", fig, "Where a weak Allee effect gives cycles, a strong one gives collapse.")

# %% [markdown]
# The two maps have one plan. Poor conversion or good protection starves the predator, and a band
# of coexistence follows. Beyond it, the weak effect allows cycles. The strong one turns nearly all
# of that region into extinction: its cycles live in the sliver between the Hopf curve and the
# loops.

# %% [markdown]
# ### Which stable states attract everything
#
# Under the weak effect, each stable equilibrium in the paper's portraits attracts every start with
# both species present. Under the strong one the origin is always stable, so no other state can.
# Where the origin is the only stable state, we have no proof that it attracts every start. In Fig.
# 4(b) it does not quite: a curve of starts ends at the saddle $E_2$.

# %%
shown = [(number, letter) for number in (3, 4, 6, 7) for letter in "abc"]
nc.compare_long_runs({f"Fig. {n}({k})": paper.scenario(f"fig{n}{k}") for n, k in shown})

# %% [markdown]
# Here is the proof for Fig. 3(b). Each inequality in it was verified exactly.

# %%
nc.long_run(paper.scenario("fig3b"))

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $\sigma$ to start the cycles, and
# then $\varphi$ to end them.

# %%
nc.explore(model, (0.6, 0.1), 400)

# %% [markdown]
# ## The ledger
#
# The claims that we checked are in `data/resmawan2025/claims.toml`. They were transcribed from a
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
