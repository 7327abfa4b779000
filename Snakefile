"""`snakemake all` rebuilds every figure and table. docs/pipeline.md describes the rules."""

import sys

sys.path.insert(0, workflow.basedir)
from workflow.layout import PAPERS, paper_inputs, paper_outputs

PYTHON = sys.executable


rule all:
    message:
        "Every figure and table is up to date."
    input:
        [paper_outputs(paper) for paper in PAPERS],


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


rule accept:
    """Store the built notebooks as the reviewed ones that the tests compare against."""
    message:
        "Accepting the built notebooks"
    input:
        [paper_outputs(paper) for paper in PAPERS],
    shell:
        "{PYTHON:q} -m workflow.accept"
