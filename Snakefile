"""`snakemake all` rebuilds every figure and table. docs/pipeline.md describes the rules."""

import sys

sys.path.insert(0, workflow.basedir)
from workflow.layout import PAPERS, REVIEWED, files, paper_inputs, paper_outputs

PYTHON = sys.executable


rule all:
    message:
        "Every figure and table is up to date."
    input:
        "results/ledger.csv",


for paper in PAPERS:

    rule:
        name:
            paper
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
        [paper_outputs(paper) for paper in PAPERS],
    shell:
        "{PYTHON:q} -m workflow.accept"
