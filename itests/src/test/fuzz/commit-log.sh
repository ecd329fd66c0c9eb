# target: CommitLogTarget
# covers: core.overlay
# length: 4000
