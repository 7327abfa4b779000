"""`snakemake all` rebuilds every figure and table. docs/pipeline.md describes the rules."""

import sys

sys.path.insert(0, workflow.basedir)
from workflow.layout import CODE, DOCS, EXPORTS, NOTEBOOKS, PAPERS, REVIEWED, SITE, SOURCES
from workflow.layout import exports, files, paper_inputs, paper_outputs, tiles
from workflow.wiring import declared, reported, resolution, urgency

PYTHON, RESOLUTION = sys.executable, resolution(config)


localrules:
    all,
    code,
    export,
    ledger,
    accept,
    verify,


rule all:
    message:
        "Every figure and table is up to date."
    input:
        "results/ledger.csv",
        [paper_outputs(paper) for paper in NOTEBOOKS],
        EXPORTS,
        SITE,


rule code:
    message:
        "The code is new or has changed, so everything is out of date."
    input:
        SOURCES,
    output:
        CODE,
    # Not a `run:` block, which Snakemake cannot start from a path with a space in it.
    shell:
        "{PYTHON:q} -m workflow.stamp"


rule export:
    message:
        "Writing {wildcards.paper} for XPPAUT and as SBML"
    input:
        "data/{paper}/model.toml",
        CODE,
    output:
        exports("{paper}"),
    shell:
        "{PYTHON:q} -m workflow.export {wildcards.paper:q}"


rule tile:
    message:
        "Computing tile {wildcards.k} of {wildcards.name} of {wildcards.paper}"
    input:
        "data/{paper}/model.toml",
        CODE,
    output:
        "build/tiles/{paper}/{name}/x{resolution}-{k}-of-{total}.pickle",
    params:
        declared=declared,
    # Basins are integrated on threads. A map's work is Python's, and would not use a second.
    threads: lambda wildcards: 2 if declared(wildcards).get("method") == "basins" else 1
    resources:
        mem_mb=1000,
        runtime=120,
    shell:
        "{PYTHON:q} -m workflow.study --threads {threads} {wildcards.paper:q} "
        "{wildcards.name:q} {wildcards.resolution} --tile {wildcards.k}"


rule study:
    message:
        "Computing {wildcards.name} of {wildcards.paper}"
    input:
        "data/{paper}/model.toml",
        CODE,
        lambda wildcards: tiles(wildcards.paper, wildcards.name, RESOLUTION),
    output:
        "build/studies/{paper}/{name}.pickle",
    params:
        declared=declared,
    priority: lambda wildcards: urgency(wildcards.paper)
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        "{PYTHON:q} -m workflow.study --threads {threads} {wildcards.paper:q} "
        "{wildcards.name:q} {RESOLUTION}"


for paper in NOTEBOOKS:

    rule:
        name:
            f"notebook_{paper}"
        message:
            "Running notebooks/{params.paper}.py"
        input:
            paper_inputs(paper),
        output:
            [reported(paper, path) for path in paper_outputs(paper)],
        params:
            paper=paper,
        priority: urgency(paper)
        threads: 1
        resources:
            mem_mb=1500,
            runtime=30,
        shell:
            "{PYTHON:q} -m workflow.execute {params.paper:q} {RESOLUTION} {threads}"


rule ledger:
    message:
        "Gathering results/ledger.csv and comparing it with the reviewed verdicts"
    input:
        [paper_outputs(paper) for paper in PAPERS],
        files(REVIEWED),
    output:
        "results/ledger.csv",
    shell:
        "{PYTHON:q} -m workflow.ledger"


rule site:
    message:
        "Building build/site/index.html"
    input:
        [paper_outputs(paper) for paper in NOTEBOOKS],
        EXPORTS,
        "results/ledger.csv",
        DOCS,
    output:
        "build/site/index.html",
    shell:
        "{PYTHON:q} -m workflow.site build/notebooks build/site"


rule verify:
    """Rebuild everything elsewhere, and compare it with what is committed."""
    message:
        "Verifying"
    threads: workflow.cores
    shell:
        "{PYTHON:q} -m workflow.verify {threads}"


rule accept:
    """Store the built notebooks and verdicts as the reviewed ones."""
    message:
        "Accepting the built notebooks and verdicts"
    input:
        [paper_outputs(paper) for paper in NOTEBOOKS],
    shell:
        "{PYTHON:q} -m workflow.accept"
