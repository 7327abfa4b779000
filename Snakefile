"""`snakemake all` rebuilds every figure and table. docs/pipeline.md describes the rules."""

import hashlib
import sys
from pathlib import Path

sys.path.insert(0, workflow.basedir)
from workflow.layout import CODE, NOTEBOOKS, PAPERS, REVIEWED, SOURCES
from workflow.layout import exports, files, paper_inputs, paper_outputs, studies

PYTHON = sys.executable


rule all:
    message:
        "Every figure and table is up to date."
    input:
        "results/ledger.csv",
        [paper_outputs(paper) for paper in NOTEBOOKS],
        [exports(paper) for paper in PAPERS],


rule code:
    message:
        "The code is new or has changed, so everything is out of date."
    input:
        SOURCES,
    output:
        CODE,
    run:
        digest = hashlib.sha256(b"".join(Path(name).read_bytes() for name in input))
        Path(output[0]).write_text(digest.hexdigest())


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


rule study:
    message:
        "Computing {wildcards.name} of {wildcards.paper}"
    input:
        "data/{paper}/model.toml",
        CODE,
    output:
        "build/studies/{paper}/{name}.pickle",
    params:
        # Not an input, so that editing one study leaves the others alone.
        declared=lambda wildcards: studies(wildcards.paper)[wildcards.name],
    shell:
        "{PYTHON:q} -m workflow.study {wildcards.paper:q} {wildcards.name:q}"


for paper in NOTEBOOKS:

    rule:
        name:
            f"notebook_{paper}"
        message:
            "Running notebooks/{params.paper}.py"
        input:
            paper_inputs(paper),
        output:
            paper_outputs(paper),
        params:
            paper=paper,
        shell:
            "{PYTHON:q} -m workflow.execute {params.paper:q}"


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


rule accept:
    """Store the built notebooks and verdicts as the reviewed ones."""
    message:
        "Accepting the built notebooks and verdicts"
    input:
        [paper_outputs(paper) for paper in NOTEBOOKS],
    shell:
        "{PYTHON:q} -m workflow.accept"
