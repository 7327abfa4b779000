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
# # Prey that fight back
#
# Pratama, R. A., Suryani, D. R., Ruslau, M. F. V., Meirista, E. and Nurhayati (2025). *Analysis
# dynamics model predator-prey with Holling type III response function and anti-predator behavior.*
# JTAM 9(3). doi:10.31764/jtam.v9i3.31533
#
# Do predator and prey settle down together when the prey can injure its attacker? At the paper's
# values they do, and its equilibrium and eigenvalues are right to about nine digits. We found a few
# slips, none of which changes that answer. The stable point is also called a saddle, and the two
# printed characteristic equations have the wrong degree.
#
# We worked from a text copy without images. Each figure is rebuilt from its caption and the text.
# The paper prints no start, run length or axis range, so those are ours.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview
overrides = {}  # parameter values to use in place of the paper's, such as {"c": 0.01}

# %%
import numpy as np

import nullcline as nc
from nullcline import plot

paper = nc.Paper("pratama2025", output, overrides)
model = paper.model

# %% [markdown]
# ## The model
#
# Prey $N$ grow logistically. Each predator $V$ eats at a sigmoid, Holling type III rate, so scarce
# prey are almost left alone. The term $cNV$ is **anti-predator behaviour**: predators are lost in
# proportion to the prey that they meet. The paper writes $N(t)$ and $V(t)$ on the left of its eq.
# (2), and then treats them as derivatives, as we do.

# %%
model

# %% [markdown]
# The paper's Table 1 lists the symbols and their units. The meanings are in our words, and we add
# the values from its simulation. Two units are off, though no result depends on them: $a$ is added
# to $N^2$, so it is a squared biomass, and $\beta$ is then a plain rate.

# %%
paper.table("table1", model.table(*model.variables, *model.parameters))

# %% [markdown]
# ## Equilibria and stability
#
# There is an empty state $E_0$ and a predator-free state $E_1$. For coexistence the prey density
# must solve a cubic. This is the cubic that the paper prints as eq. (5) and calls the
# characteristic equation, with $\lambda$ in place of $N$. Its roots are densities, not
# eigenvalues.

# %%
nc.closed_forms(model)

# %% [markdown]
# The paper holds that stability cannot be analysed at $E_1$. It can: the Jacobian there is
# triangular, and $E_1$ is stable when the lower right entry is negative.

# %%
nc.typeset(J_E0=model.jacobian({"N": 0, "V": 0}), J_E1=model.jacobian({"N": "k", "V": 0}))

# %% [markdown]
# Where both species are present, stability needs a negative trace and a positive determinant.

# %%
J = model.jacobian({"N": "present", "V": "present"})
trace, det = J.trace(), nc.simplify(model, J.det(method="berkowitz"))
nc.typeset(trace=trace, det=det)

# %% [markdown]
# At the paper's values the cubic has one root between $0$ and $k$, the paper's $E_2$.

# %%
found = nc.equilibria(model)
found

# %% [markdown]
# A two-species model has a quadratic characteristic polynomial,
# $\lambda^2 - \mathrm{trace}\,\lambda + \det$. The paper's eq. (11) has the same two coefficients,
# but multiplies the first two terms by a further $\lambda$. The eigenvalues that it goes on to
# print are those of the correct quadratic.

# %%
for point in found.named("E2"):
    b, c = -model.evaluate(trace, **point.state), model.evaluate(det, **point.state)
    print(f"lambda^2 + {b:.9f} lambda + {c:.11f}, with discriminant {b**2 - 4 * c:.4f}")

# %% [markdown]
# ## The paper's figures
#
# ### Figure 1: the functional response
#
# The rate at which one predator eats is half its maximum $\beta$ at $N = \sqrt{a}$.

# %%
response = -model.jacobian()[0, 1]
half = float(model.parameters["a"]) ** 0.5
print(f"{model.evaluate(response, N=half):.3f} at N = {half:.4f}")

# %%
prey = np.linspace(0, 10, 201)
fig, ax = plot.panels([""], height=2.8, width=4.4)
plot.curve(ax[0], prey, model.evaluate(response, N=prey), "response", color=plot.SPECIES[1])
plot.curve(ax[0], [half], [model.evaluate(response, N=half)], "half saturation", marker="o", ms=4)
plot.axis_names(ax[0], "N", "prey eaten per predator")
ax[0].set(xlim=(0, 10), ylim=(0, None))
plot.label(ax[0], half, model.evaluate(response, N=half), "half saturation")
paper.figure(
    "fig1",
    fig,
    "The Holling type III response: the prey that one predator eats, at each prey density.",
)

# %% [markdown]
# ### Figure 2: the phase plane
#
# The paper shows an orbit that ends at $E_2$. Ours does too. **Assumed:** the start, $(10, 5)$,
# here and in Figures 3 and 4.

# %%
start = (10, 5)
nc.compare_fates({"Figs. 2 to 4": model}, [start])

# %% [markdown]
# The prey's density spans more than three powers of ten, so linear axes press the approach to
# $E_2$ against the edge. Panel (b), which is ours, uses logarithmic ones.

# %%
fig, ax = plot.panels(["on linear axes", "on logarithmic axes"], height=3.3)
plot.portrait(ax[0], nc.phase_plane(model, [start], 400, limits=[(0, 110), (0, 320)]))
plot.portrait(ax[1], nc.phase_plane(model, [start], 400, limits=[(0.01, 200), (2, 600)], log="xy"))
plot.printed(ax[0], paper.printed("eq8-E1", "eq9-E2"))
plot.printed(ax[1], paper.printed("eq9-E2"))
paper.figure(
    "fig2",
    fig,
    "The orbit from our start, $(10, 5)$: one large excursion, then a direct approach to "
    "coexistence.",
)

# %% [markdown]
# ### Figures 3 and 4: the two densities in time
#
# The paper describes oscillations that die away. The discriminant above is positive, so $E_2$ is a
# node, and orbits near it do not oscillate. From our start there is one boom and one crash, which
# may be the swing that the paper means. These are the turning points of each curve:

# %%
run = nc.simulate(model, start, 300)
for name in model.variables:
    turns = np.flatnonzero(np.diff(np.sign(np.diff(run[name])))) + 1
    print(f"{name} turns at t =", ", ".join(f"{t:.0f}" for t in run.times[turns]))

# %%
fig, ax = plot.panels(["on a linear axis", "as a logarithm"])
plot.series(ax[0], run, only=["N"])
plot.series(ax[1], run, only=["N"], log=True)
plot.printed(ax[0], paper.printed("eq9-E2"), "printed equilibrium")
paper.figure(
    "fig3",
    fig,
    "The prey, from our start. It booms, crashes, and then recovers without oscillating.",
)

# %%
fig, ax = plot.panels([""], height=2.8, width=4.4)
plot.series(ax[0], run, only=["V"])
plot.printed(ax[0], paper.printed("eq9-E2"), "printed equilibrium")
paper.figure(
    "fig4", fig, "The predator, from our start. It peaks once and then falls to its equilibrium."
)

# %% [markdown]
# ## What the paper did not look at
#
# ### What anti-predator behaviour does
#
# The paper says that a larger $c$ lowers the prey's growth and keeps the system stable, but it
# never varies $c$. Here are the bifurcations as $c$ grows from near zero. The first Lyapunov
# coefficient `l1` is positive where a Hopf point is subcritical.

# %%
fighting = paper.study("fighting")
fighting

# %% [markdown]
# The prey's equation has no $c$ in it. Fighting back kills predators, so the equilibrium has more
# prey and fewer predators. The branch point lies at less than five times the paper's $c$. Above
# it, abundant prey kill predators faster than they feed them, and $E_1$ becomes stable. From
# there on the outcome depends on the start. At $c = 0.01$ our start of Figure 2 loses the
# predator.

# %%
nc.compare_fates({f"c = {c}": model.at(c=c) for c in (0.002, 0.01, 0.13)}, [start, (0.5, 20)])

# %% [markdown]
# At a far larger $c$, coexistence loses its stability at a subcritical Hopf point, and then
# merges with a saddle that we call $E_3$. Panel (c) is a close view. The unstable cycle from the
# Hopf point swells until it meets that saddle in a homoclinic loop.

# %%
fig, ax = plot.panels(["prey", "predator", "prey, a close view"], height=3.1)
plot.diagram(ax[0], fighting, "N", limits=(0.1, 300), log=True, named=["branch", "fold"])
plot.diagram(ax[1], fighting, "V", named=["branch", "fold"])
plot.diagram(ax[2], fighting, "N", limits=(1, 2.1), span=(0.1225, 0.1255))
paper.figure(
    "fighting",
    fig,
    "Equilibria and cycles as $c$ grows. Prey that fight back harder can exclude their predator.",
)

# %% [markdown]
# ### Fighting and predator mortality together
#
# The paper's values lie in the small corner where coexistence is the only outcome. Over most of
# the map a predator-free state is stable, alone or beside coexistence. Stable cycles need little
# fighting and a high death rate. The Bautin point marks where the Hopf bifurcation changes from
# supercritical to subcritical. The cycles end in a homoclinic loop, a little beyond the branch
# curve. Stripes mark where attractors coexist.

# %%
maps = [paper.study(name) for name in ("map", "corner")]
maps[0].borders

# %%
fig, ax = plot.panels(["the whole range", "a close view of small $c$"], height=3.8)
here = [float(model.parameters[name]) for name in ("c", "delta")]
for panel, grid in zip(ax, maps):
    plot.regions(panel, grid)
    plot.curves(panel, grid.borders)
plot.curve(ax[1], *here, "the paper's values", marker="*", ms=8, ls="")
plot.label(ax[1], *here, "the paper")
paper.figure("map", fig, "Which attractors exist, for each level of fighting and of mortality.")

# %% [markdown]
# ### Which stable states attract everything
#
# The paper shows that $E_2$ is locally stable. At its values more is true: $E_2$ attracts every
# start with both species present. Each row below is a step of the proof, and each inequality in it
# was verified exactly.

# %%
nc.long_run(model)

# %% [markdown]
# Global stability is lost at the branch point. With $c = 0.01$ coexistence is still stable, but
# so is $E_1$.

# %%
nc.compare_long_runs({f"c = {c}": model.at(c=c) for c in (0.003, 0.01)})

# %% [markdown]
# ### Try it yourself
#
# In JupyterLab, this cell has a slider for each parameter. Raise $c$ until this start loses the
# predator.

# %%
nc.explore(model, start, 300, ranges={"c": (0, 0.02)})

# %% [markdown]
# ## The ledger
#
# The claims that we checked are in `data/pratama2025/claims.toml`. They were transcribed from a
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
