# For conda users: conda env create -f environment.yml, activate it, then `snakemake all`.
# tests/pipeline/test_project.py keeps this list in step with pyproject.toml.
name: nullcline
channels:
  - conda-forge
  - bioconda
dependencies:
  - python>=3.11
  - contourpy>=1.3
  - heyoka.py<=7.13.2,>=7.13.1
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.10
  - numpy>=2.0
  - pillow>=10
  - python-flint>=0.9
  - python-libsbml>=5.20
  - scipy>=1.17
  - sympy>=1.14
  - tabulate>=0.9
  - tqdm>=4.66
  - z3-solver>=4.15
  - furo>=2024.8
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - jupytext>=1.17
  - myst-nb>=1.2
  - papermill>=2.6
  - snakemake-minimal>=9.27
  - snakemake-executor-plugin-slurm>=1.0
  - sphinx>=8.0
  - hypothesis>=6.100
  - import-linter>=2.1
  - mypy>=1.15
  - nbval>=0.11
  - pytest>=8.3
  - pytest-xdist>=3.8
  - ruff>=0.12
  - uv>=0.8
  - pip
  - pip:
      - -e .
      - playwright>=1.48
      - sphinx-mathjax-offline>=0.0.2
      - libroadrunner>=2.8; sys_platform == 'linux' and platform_machine == 'x86_64' and python_version < '3.14'
      - xpplab>=0.1.2; sys_platform == 'linux' and platform_machine == 'x86_64'
