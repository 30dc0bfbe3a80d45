"""The pooling job."""

from pathlib import Path

from malariafit.inference.checkpoint import load_ensembles
from malariafit.inference.pooling import pool_to_convergence
from malariafit.inference.posterior import save_posterior
from malariafit.pipeline.sample import Keeper
from malariafit.pipeline.stored import read_slice, read_task


def posterior(series: Path, stated: Path, budget: Path, output: Path, *sampled: Path) -> None:
    task, max_steps = read_task(series, stated), read_slice(budget)["max_steps"]
    ensembles = [load_ensembles(path)[0][0] for path in sampled]
    steps = [ensemble.steps for ensemble in ensembles]
    keeper = Keeper(task, "pool", sampled[0], b"".join(ensemble.position.tobytes() for ensemble in ensembles))
    keeper.ensembles = keeper.resume(max_steps) or ensembles
    pooled = pool_to_convergence(task.problem, keeper.ensembles, max_steps, keeper)
    if steps != [ensemble.steps for ensemble in keeper.ensembles]:
        keeper.save()
    save_posterior(output, task.problem, pooled, keeper.ensembles, task.stream("posterior"))
