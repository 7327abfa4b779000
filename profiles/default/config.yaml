# These settings override any other profile's, so the count of cores is left to Slurm's own.
__use_yte__: true
__definitions__:
  - import sys
?if not any("slurm" in word for word in sys.argv[1:]):
  cores: all
scheduler: greedy
rerun-incomplete: true
quiet: [host, reason]
