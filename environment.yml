# For conda users: conda env create -f environment.yml, activate it, then `snakemake all`.
# tests/test_project.py keeps this list in step with pyproject.toml.
name: nullcline
channels:
  - conda-forge
  - bioconda
dependencies:
  - python>=3.11
  - contourpy>=1.3
  - heyoka.py>=7.13
  - matplotlib-base>=3.10
  - numpy>=2.0
  - pillow>=10
  - python-flint>=0.9
  - scipy>=1.17
  - sympy>=1.14
  - tabulate>=0.9
  - tqdm>=4.66
  - z3-solver>=4.15
  - ipykernel>=6.29
  - jupyterlab>=4.2
  - jupytext>=1.17
  - papermill>=2.6
  - snakemake-minimal>=9.0
  - mypy>=1.15
  - nbval>=0.11
  - pytest>=8.3
  - pytest-xdist>=3.6
  - ruff>=0.12
  - uv>=0.8
  - pip
  - pip:
      - -e .
