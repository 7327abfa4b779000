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
# # The five papers side by side
#
# Each of the five papers adds a few mechanisms to a classical predator-prey model, and asks
# whether they help the species to coexist. This notebook compares their models and their answers.
# Four of the mechanisms appear in more than one paper, and we follow those across the models. Most
# of the papers' claims hold, and most of the errors are slips that change no conclusion.

# %% tags=["parameters"]
output = None  # the folder for figures and tables; by default build/preview

# %%
import csv

import numpy as np

import nullcline as nc
from nullcline import plot
from nullcline.audit.tally import errors, summary

results = nc.Results("comparison", output)
keys = ["resmawan2026", "putri2026", "pratama2025", "resmawan2025", "rohmatunnisa2023"]
models = {key: nc.load(results.root / "data" / key / "model.toml") for key in keys}
models["rohmatunnisa2023"] = models["rohmatunnisa2023"].scenario("sim4")

# %% [markdown]
# ## The mechanisms
#
# Each entry of the table names the parameter that sets a mechanism's strength. We use each
# paper's base values, and for the three-species chain of rohmatunnisa2023 those of its
# Simulation 4.

# %%
mechanisms = {
    "alternative food": {"resmawan2026": "A", "putri2026": "A", "rohmatunnisa2023": "A"},
    "refuge": {"putri2026": "s", "rohmatunnisa2023": "m"},
    "group defence": {"resmawan2026": "mu", "resmawan2025": "beta"},
    "Allee effect": {"resmawan2025": "phi", "rohmatunnisa2023": "theta"},
    "fear": {"putri2026": "f"},
    "fighting back": {"pratama2025": "c"},
}
rows = [
    [key, len(models[key].variables), *(m.get(key) for m in mechanisms.values())] for key in keys
]
results.table("mechanisms", nc.Table(["paper", "species", *mechanisms], rows))

# %% [markdown]
# ## The functional responses
#
# A **functional response** is the rate at which one predator eats. We take it from each model as
# the prey's loss per predator, without fear, and scale both axes so that the shapes can be
# compared.

# %%
capacities = dict(zip(keys, (10, 3, 100, 1, 1)))
fig, ax = plot.panels([""], height=3.4)
shares = np.geomspace(1e-3, 1, 200)
for key, dashes in zip(keys, ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5))]):
    model = models[key].at(f=0) if key == "putri2026" else models[key]
    eaten = model.evaluate(
        -model.jacobian()[0, 1], **{model.variables[0]: shares * capacities[key]}
    )
    plot.curve(ax[0], shares, eaten / eaten.max(), key, ls=dashes, label=key)
ax[0].set(xscale="log", xlim=(1e-3, 1), ylim=(0, 1.05))
ax[0].legend(loc="upper left")
plot.axis_names(
    ax[0], "prey, as a share of its carrying capacity", "feeding rate, as a share of its highest"
)
results.figure("responses", fig, "The five functional responses, on common scales.")

# %% [markdown]
# Two of the predators are already at half their highest rate when the prey is at a few per cent of
# its carrying capacity. The two responses with group defence peak near the carrying capacity at
# these values, so the fall that defines them hardly shows. It matters when defence is stronger.
#
# ## When does a mechanism help?
#
# For each mechanism that papers share we vary its parameter alone, and find exactly where all the
# species can rest together at a stable equilibrium.

# %%
cases = [
    ("alternative food", "resmawan2026", (0, 12)),
    ("alternative food", "putri2026", (0.01, 30)),
    ("alternative food", "rohmatunnisa2023", (0, 0.3)),
    ("refuge", "putri2026", (0, 0.95)),
    ("refuge", "rohmatunnisa2023", (0, 0.65)),
    ("group defence", "resmawan2026", (0.001, 0.5)),
    ("group defence", "resmawan2025", (0.05, 1.2)),
    ("Allee effect", "resmawan2025", (0.01, 0.45)),
    ("Allee effect", "rohmatunnisa2023", (0.01, 1.5)),
]
diagrams = [
    nc.bifurcations(models[key], {mechanisms[name][key]: span}) for name, key, span in cases
]


# %%
def coexistence(diagram):
    steady = [b.values for b in diagram.branches if b.stable and b.states[len(b.states) // 2].all()]
    return [round(float(end), 4) for values in steady for end in (values.min(), values.max())]


rows = [
    [name, key, *diagram.vary, f"{low} to {high}", *coexistence(diagram)]
    for (name, key, (low, high)), diagram in zip(cases, diagrams)
]
columns = ["mechanism", "paper", "parameter", "searched", "stable coexistence from", "to"]
results.table("coexistence", nc.Table(columns, rows))

# %%
titles = [f"{name}\n{key}" for name, key, _ in cases]
fig, ax = plot.panels(titles[:3], titles[3:6], titles[6:], height=2.35)
for panel, diagram in zip(ax, diagrams):
    plot.diagram(panel, diagram, diagram.variables[-1], named=[])
results.figure(
    "mechanisms_compared",
    fig,
    "The top species' equilibria, as each mechanism's parameter varies alone.",
)

# %% [markdown]
# - **Alternative food** first raises the predator's numbers, and in excess ends steady coexistence
#   in all three models, each in its own way. It kills the predator if it has a cost (a), lets the
#   predator wipe out the prey if it has none (b), and sets a longer chain cycling (c).
# - **A refuge** leaves coexistence stable when the predator has other food to live on (d). In the
#   chain, where the predators depend on the prey, a moderate refuge calms the cycles and a large
#   one starves the top predator (e).
# - **Group defence** destabilises before it excludes (f). In the other model, a small $\beta$
#   moves the peak of the response to lower densities and brings cycles, while a large one starves
#   the predator (g).
# - **An Allee effect** lowers the density of the top species. It can calm cycles on the way (i),
#   but a severe one removes the top species (h, i).
#
# These are results for five models at their own parameter values, not general laws.
#
# ## The long run
#
# The papers' stability theorems are local, and two papers name global stability as future work.
# At their base values all five models are bounded. The table says whether all species persist,
# whether cycles are ruled out, and whether one equilibrium attracts everything. Each paper's
# notebook shows one of the proofs.

# %%
results.table("long_run", nc.compare_long_runs(models))

# %% [markdown]
# ## How the papers fared
#
# The claims are model-labelled. The counts depend on how finely we split a statement and on how
# many formulas a paper prints, so they do not rank the papers. A claim that holds is proved by
# exact algebra, computed for the values named, or sampled, which is no proof. Refuted claims with
# one cause count as one error.

# %%
records = []
for key in keys:
    with open(results.root / "results" / key / "ledger.csv", encoding="utf-8") as file:
        records += csv.DictReader(file)
results.table("tally", summary(records))

# %% [markdown]
# These are the substantive errors: the ones that change a conclusion.

# %%
rows = [[e.paper, e.cause, e.ids] for e in errors(records) if e.effect == "substantive"]
nc.Table(["paper", "error", "claims"], rows)

# %% [markdown]
# The first is a statement about a range of which the paper's figure shows only the two ends. A
# bifurcation diagram shows what lies between them. The second leaves a theorem short of a
# condition, which its paper's own simulations meet.
