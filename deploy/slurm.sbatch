#!/bin/sh
# One Weser run as a Slurm job. Submit it from a folder that all nodes share:
#
#     sbatch slurm.sbatch freight --out results
#     sbatch --nodes=8 --ntasks=8 --cpus-per-task=16 slurm.sbatch big.toml --out results
#
# Each task is a host, with a thread for each of its cores. The tasks meet through a private file
# in that folder, which also carries the run's token.
#
#SBATCH --job-name=weser
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -eu

# Set WESER to your own program, if it has another name or is not on the PATH.
# Some versions of srun do not inherit --cpus-per-task from the job.
cores="${SLURM_CPUS_PER_TASK:-1}"
exec srun --cpus-per-task="$cores" "${WESER:-weser}" launch --threads="$cores" "$@"
