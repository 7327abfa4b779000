cores: all
scheduler: greedy
rerun-incomplete: true
quiet: [host, reason]
