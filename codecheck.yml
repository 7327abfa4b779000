%YAML 1.1
---
# Check with: ./run snakemake verify
# A codechecker adds their own name and report. `snakemake accept` writes the manifest.
version: https://codecheck.org.uk/spec/config/1.0/
paper:
  title: "nullcline: five predator-prey papers, recomputed"
  authors:
    - name: The nullcline developers
manifest:
  - file: results/ledger.csv
    comment: "Every claim and its verdict."
  - file: figures/comparison/responses.pdf
    comment: "The five functional responses, on common scales."
  - file: figures/comparison/mechanisms_compared.pdf
    comment: "The top species' equilibria, as each mechanism's parameter varies alone."
  - file: results/comparison/mechanisms.csv
    comment: "comparison: mechanisms."
  - file: results/comparison/coexistence.csv
    comment: "comparison: coexistence."
  - file: results/comparison/long_run.csv
    comment: "comparison: long_run."
  - file: results/comparison/tally.csv
    comment: "comparison: tally."
  - file: figures/pratama2025/fig1.pdf
    comment: "The Holling type III response: the prey that one predator eats, at each prey density."
  - file: figures/pratama2025/fig2.pdf
    comment: "The orbit from our start, $(10, 5)$: one large excursion, then a direct approach to coexistence."
  - file: figures/pratama2025/fig3.pdf
    comment: "The prey, from our start. It booms, crashes, and then recovers without oscillating."
  - file: figures/pratama2025/fig4.pdf
    comment: "The predator, from our start. It peaks once and then falls to its equilibrium."
  - file: figures/pratama2025/fighting.pdf
    comment: "Equilibria and cycles as $c$ grows. Prey that fight back harder can exclude their predator."
  - file: figures/pratama2025/map.pdf
    comment: "Which attractors exist, for each level of fighting and of mortality."
  - file: results/pratama2025/table1.csv
    comment: "pratama2025: table1."
  - file: figures/putri2026/fig1.pdf
    comment: "Orbits from the paper's seven starts. At a high attack rate, the start decides whether the prey survives."
  - file: figures/putri2026/fig2.pdf
    comment: "Two starts of our choice, in time. One loses the prey and the other ends in coexistence."
  - file: figures/putri2026/fig3.pdf
    comment: "Orbits from the starts of Figure 1. At a low attack rate, each ends in coexistence."
  - file: figures/putri2026/fig4.pdf
    comment: "The equilibria as the attack rate grows. Two are stable between the branch point and the fold."
  - file: figures/putri2026/basins.pdf
    comment: "The separatrix and the two basins. Squares are the paper's starts."
  - file: figures/putri2026/fear_and_refuge.pdf
    comment: "Fear narrows the range with two outcomes; a refuge widens it."
  - file: results/putri2026/table1.csv
    comment: "putri2026: table1."
  - file: figures/resmawan2025/fig2.pdf
    comment: "Equilibria and cycles under a weak Allee effect. Better conversion brings coexistence, then cycles."
  - file: figures/resmawan2025/fig3.pdf
    comment: "A weak Allee effect, as conversion improves: prey alone, coexistence, a cycle. The starts are ours."
  - file: figures/resmawan2025/fig4.pdf
    comment: "A strong Allee effect, as conversion improves: two outcomes, then collapse. The starts are ours."
  - file: figures/resmawan2025/fig5.pdf
    comment: "Equilibria and cycles under a weak Allee effect. Protection calms the cycles, then starves the predator."
  - file: figures/resmawan2025/fig6.pdf
    comment: "A weak Allee effect, as protection grows: a cycle, coexistence, prey alone. The starts are ours."
  - file: figures/resmawan2025/fig7.pdf
    comment: "A strong Allee effect, as protection grows: collapse, then two outcomes. The starts are ours."
  - file: figures/resmawan2025/strong_allee.pdf
    comment: "Under a strong Allee effect, cycles end in a collapse."
  - file: figures/resmawan2025/basins.pdf
    comment: "The better the predator, the fewer the starts that survive."
  - file: figures/resmawan2025/maps.pdf
    comment: "Where a weak Allee effect gives cycles, a strong one gives collapse."
  - file: results/resmawan2025/table1.csv
    comment: "resmawan2025: table1."
  - file: figures/resmawan2026/fig1.pdf
    comment: "Strong and weak group defence, from our starts. Just under the threshold, the predator fades (b) and later returns (f)."
  - file: figures/resmawan2026/fig2.pdf
    comment: "Orbits from our starts. A moderate supply of food keeps the predator, and a large one removes it."
  - file: figures/resmawan2026/fig3.pdf
    comment: "Orbits from our starts. The two states of coexistence merge and vanish as group defence grows."
  - file: figures/resmawan2026/defence.pdf
    comment: "Equilibria and cycles with $A = 0.1$, from the $\\mu$ of Fig. 1(c, d) upwards. Group defence brings large cycles before it excludes the predator."
  - file: figures/resmawan2026/two_outcomes.pdf
    comment: "At $\\mu = 0.06$, a stable equilibrium lies inside a stable cycle. The dashed line in (a) is the unstable cycle between them."
  - file: figures/resmawan2026/map.pdf
    comment: "Which attractors exist, for each strength of defence and supply of food."
  - file: results/resmawan2026/table1.csv
    comment: "resmawan2026: table1."
  - file: results/resmawan2026/table2.csv
    comment: "resmawan2026: table2."
  - file: figures/rohmatunnisa2023/fig1.pdf
    comment: "Simulation 1. All three species fall out of sight (a). Much later the prey returns (b, c)."
  - file: figures/rohmatunnisa2023/fig2.pdf
    comment: "Simulation 2. Both predators fall out of sight and the prey is left."
  - file: figures/rohmatunnisa2023/fig3.pdf
    comment: "Simulation 3. The top predator is lost, and the others settle at $E_2$."
  - file: figures/rohmatunnisa2023/fig4.pdf
    comment: "Simulation 4. All three species settle at $E_3$."
  - file: figures/rohmatunnisa2023/fig5.pdf
    comment: "A refuge of 0.53 starves the top predator. The other values are assumed to be Simulation 4's."
  - file: figures/rohmatunnisa2023/fig6.pdf
    comment: "An Allee constant of 0.77, for which the paper gives no refuge. With none (a, b), the top predator is gone by day 200, as printed. With Simulation 4's refuge (c), all three settle."
  - file: figures/rohmatunnisa2023/fig7.pdf
    comment: "With a food supply of 0.2 the chain crashes (a), and later its middle returns (b, c). The other values are assumed to be Simulation 4's."
  - file: figures/rohmatunnisa2023/ranges.pdf
    comment: "The top predator as each of five parameters varies from Simulation 4. The grey bar is the paper's range, and the black bar is where $E_3$ is stable."
  - file: figures/rohmatunnisa2023/cascade.pdf
    comment: "From Simulation 4, more food leads through period doublings to chaos."
  - file: figures/rohmatunnisa2023/map.pdf
    comment: "Which attractors exist, for each Allee constant and refuge."
  - file: results/rohmatunnisa2023/table1.csv
    comment: "rohmatunnisa2023: table1."
