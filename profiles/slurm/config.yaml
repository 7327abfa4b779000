# ./run snakemake all --profile profiles/slurm --config resolution=4
executor: slurm
jobs: 100
# The threads of all jobs together.
cores: 200
latency-wait: 30
# squeue needs no accounting database. Where there is one, sacct is the better choice.
slurm-status-command: squeue
default-resources:
  mem_mb: 1000
  runtime: 30
  # slurm_partition: ...
  # slurm_account: ...
