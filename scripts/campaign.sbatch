#!/usr/bin/env bash
# Spreads `colim bench` over a Slurm job array, with one table for each task:
#
#   sbatch --array=1-8 scripts/campaign.sbatch FOLDER PATH... [OPTIONS OF colim bench]
#   colim report FOLDER/*.csv --out report.html
#
# The same command, submitted again, runs what is left. COLIM names the program if it is not on PATH.
#
#SBATCH --job-name=colim
#SBATCH --cpus-per-task=1
#SBATCH --mem=4G
#SBATCH --time=12:00:00
set -euo pipefail

fail() {
  echo "$1" >&2
  exit 2
}

[ $# -ge 2 ] || fail "Usage: sbatch --array=1-N campaign.sbatch FOLDER PATH... [OPTIONS]"
folder=$1 shard=${SLURM_ARRAY_TASK_ID:-} shards=${SLURM_ARRAY_TASK_COUNT:-}
shift
[ "${SLURM_ARRAY_TASK_MIN:-}" = 1 ] && [ "${SLURM_ARRAY_TASK_MAX:-}" = "$shards" ] ||
  fail "Submit this with --array=1-N."
# Another N deals the instances differently, so some would get two rows.
for table in "$folder"/shard-*-of-*.csv; do
  [ ! -e "$table" ] || [[ $table == *-of-$shards.csv ]] || fail "$table is from another --array."
done

# colim does not always see the limits of a job, so they are its defaults here.
limits=()
[[ " $*" == *" --threads"* || " $*" == *" --jobs"* ]] || limits+=(--threads "${SLURM_CPUS_PER_TASK:-1}")
if [[ -n ${SLURM_MEM_PER_NODE:-} && " $*" != *" --memory-limit"* ]]; then
  jobs=1
  [[ " $*" =~ \ --jobs[\ =]([1-9][0-9]*) ]] && jobs=${BASH_REMATCH[1]}
  # Four fifths of its megabytes, in thousandths of a gigabyte.
  limits+=(--memory-limit "$((SLURM_MEM_PER_NODE * 800 / 1024 / jobs))e-3")
fi

mkdir -p "$folder"
exec "${COLIM:-colim}" bench --shard "$shard/$shards" --resume \
  --out "$folder/shard-$shard-of-$shards.csv" ${limits[@]+"${limits[@]}"} "$@"
