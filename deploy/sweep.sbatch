#!/usr/bin/env bash
# One part of a sweep. Submit it with --array=1-N, and the arguments of `weser sweep`.
#SBATCH --job-name=weser-sweep
#SBATCH --ntasks=1
set -euo pipefail

exec "${WESER:-weser}" sweep "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --part "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX"
