import numpy as np
import pytest
from known_targets import Correlated, Funnel

from malariafit.inference.checkpoint import load_ensembles, resume, save_ensembles
from malariafit.inference.coordinates import Coordinates
from malariafit.inference.sampling import advance, start_ensemble


def sampled(target, max_steps=100_000):
    ensemble = start_ensemble(target, np.random.default_rng(1).normal(0, 0.1, (50, 4)), seed=1)
    advance(target, ensemble, max_steps)
    return ensemble


def p_value(target, ensemble):
    return target.p_value(ensemble.chains().z[::4].reshape(-1, 4))


@pytest.mark.parametrize("target", [Correlated(), Funnel()], ids=["correlated", "funnel"])
def test_the_whole_sampler_finds_a_known_distribution(target):
    ensemble = sampled(target)
    assert ensemble.finished
    assert p_value(target, ensemble) > 0.01


def test_without_the_jacobian_it_does_not(monkeypatch):
    right = Coordinates.to_parameters
    monkeypatch.setattr(Coordinates, "to_parameters", lambda self, w: (right(self, w)[0], np.zeros(len(w))))
    assert p_value(Funnel(), sampled(Funnel(), 8000)) < 1e-4


def test_a_run_resumed_from_disk_equals_an_unbroken_one(tmp_path):
    whole, ensemble = sampled(Funnel()), sampled(Funnel(), 100)
    for budget in (333, 1728, 2500, 100_000):  # inside warm-up, at its end, and among the kept draws
        save_ensembles(tmp_path / "saved.npz", [ensemble], "inputs")
        [ensemble] = resume(tmp_path / "saved.npz", "inputs", budget)
        advance(Funnel(), ensemble, budget)
    assert ensemble.steps == whole.steps
    assert (ensemble.chains().z == whole.chains().z).all()


def test_a_checkpoint_for_other_inputs_or_a_larger_budget_is_not_used(tmp_path):
    save_ensembles(tmp_path / "saved.npz", [sampled(Funnel(), 160)], "inputs")
    assert resume(tmp_path / "saved.npz", "inputs", 160)[0].steps == 160
    assert resume(tmp_path / "saved.npz", "others", 160) is None
    assert resume(tmp_path / "saved.npz", "inputs", 100) is None


@pytest.mark.parametrize(
    "damage", [lambda raw: b"", lambda raw: raw[:-99], lambda raw: raw[:9000] + b"?" * 64 + raw[9064:]]
)
def test_a_damaged_checkpoint_is_set_aside_with_a_message(tmp_path, caplog, damage):
    path = tmp_path / "saved.npz"
    save_ensembles(path, [sampled(Funnel(), 100)], "inputs")
    assert load_ensembles(path)[1] == "inputs"
    path.write_bytes(damage(path.read_bytes()))
    assert resume(path, "inputs", 1000) is None
    assert [file.name for file in tmp_path.iterdir()] == ["saved.damaged"]
    assert "set aside" in caplog.text
