"""A method's keys as steps."""

from pathlib import Path

import pytest
import yaml

from asrnorm.config.compose import composed
from asrnorm.config.launch import launch
from asrnorm.config.load import checked
from asrnorm.config.methods import load_method, method_as_config
from asrnorm.errors import InputError
from asrnorm.steps import Fmllr, GridSearch, MapAdaptation, MeasureVoice, NelderMead, Regions, WarpPrior

CONFIGS = Path(__file__).parents[2] / "configs"
PACKAGED = sorted(path.stem for path in (CONFIGS / "methods").iterdir())
LINEAR = {"family": {"_target_": "asrnorm.warps.Linear"}}
GRID = {"_target_": "asrnorm.steps.GridSearch"}
# Packaged methods as keys, the form in which users have copied them.
AS_KEYS = yaml.safe_load("""
auto:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid: {alpha: null}
  criterion: decoding
  search_s: 10
  coarse_to_fine: true
  fmllr: true
  fmllr_blocks: true
  pool: true
  own_model: true
  brief_model: true
rvtln:
  family: {_target_: asrnorm.warps.Knee, knee: 0.9}
  search: grid
  grid: {alpha: null}
  regions: 2
  scope: utterance
bpt-nm-nbest:
  family: {_target_: asrnorm.warps.BandPass}
  search: nelder-mead
  grid: {alpha: null, k: null}
  evaluations: 50
  criterion: nbest
  nbest: 100
ms-f0: {family: {_target_: asrnorm.warps.MelShift}, measure: [f0]}
""")


def method(name, *keys):
    found = []
    launch(
        lambda settings, _: found.append(settings), [f"methods={name}", *(k.format(f"methods.{name}") for k in keys)]
    )
    return found[0].methods[name]


@pytest.mark.parametrize("name", AS_KEYS)
def test_keys_alone_give_the_packaged_method(name):
    assert load_method(name, AS_KEYS[name]).key == method(name).key


@pytest.mark.parametrize("paper", [None, *sorted(path.stem for path in (CONFIGS / "experiment").iterdir())])
def test_only_a_papers_experiment_tries_every_point_of_its_grids(paper):
    methods = checked(composed({"experiment": paper, "corpus": "synthetic"} if paper else {})).methods.values()
    assert {step.coarse_to_fine for each in methods for step in each.steps if type(step) is GridSearch} == {not paper}


def test_every_packaged_method_is_quiet_and_survives_its_record():
    for name, loaded in checked(composed({"methods": PACKAGED})).methods.items():
        again = load_method(name, record := yaml.safe_load(yaml.safe_dump(method_as_config(loaded))))
        assert (again.steps, again.scope, again.warnings, loaded.warnings) == (loaded.steps, loaded.scope, (), ())
        assert ("steps" in record) == (name == "given")


@pytest.mark.parametrize(
    ("name", "keys", "kinds"),
    [
        ("ls-ml", ["{}.search=null"], []),
        ("ls-ml", ["{}.pool=true", "{}.fmllr=true"], [GridSearch, WarpPrior, Fmllr, MapAdaptation]),
        ("ls-ml", ["{}.measure=[f3]", "{}.search=nelder-mead"], [MeasureVoice, NelderMead]),
        ("fmllr", ["{}.search=grid"], [GridSearch, Fmllr]),
        ("auto", ["{}.pool=false", "{}.regions=3"], [GridSearch, Regions, Fmllr]),
        ("rvtln", ["{}.regions=1"], [GridSearch]),
        ("rvtln", ["~{}.regions"], [GridSearch]),
        ("bpt-nm-nbest", ["{}.search=grid"], [GridSearch]),
    ],
)
def test_a_key_adds_or_removes_its_step_in_the_usual_place(name, keys, kinds):
    found = method(name, *keys)
    assert [type(step) for step in found.steps] == kinds
    assert found.warnings == ()


def test_a_setting_reaches_its_step_and_a_grid_is_merged():
    _, search = method("pw1", "{}.child_grid.k3=[0.9,1,0.1]", "{}.search=nelder-mead", "{}.evaluations=9").steps
    assert (search.evaluations, list(search.child_grid)) == (9, ["k1", "k2", "k3"])
    assert search.child_grid["k3"] == (0.9, 1, 0.1)


def test_an_item_of_a_steps_setting_can_be_changed_deleted_or_referred_to():
    measure, search = method("pw1", "{}.measure.2=sg3", "{}.child_grid.k1.2=0.01", "~{}.child_grid.k3").steps
    assert measure.measure == ("sg1", "sg2", "sg3")
    assert search.child_grid == {"k1": (0.85, 1.15, 0.01), "k2": (0.85, 1.15, 0.05)}
    eide = method("ls-ml", "{}.family._target_=asrnorm.warps.Eide", "~{}.grid", "{}.grid.k=[0.9,1,0.1]")
    assert eide.steps[0].grid == {"k": (0.9, 1, 0.1)}
    assert method("pw1", "{0}.child_grid=${{{0}.grid}}").steps[1].child_grid == dict.fromkeys(["k1", "k2", "k3"])


def test_two_searches_keep_their_own_settings_in_the_record():
    found = load_method("two", {"steps": [GRID | {"jacobian": 1}, GRID], "criterion": "decoding"})
    assert [(step.jacobian, step.criterion) for step in found.steps] == [(1, "decoding"), (0, "decoding")]
    assert load_method("two", method_as_config(found)).steps == found.steps


@pytest.mark.parametrize(
    ("config", "key"),
    [
        ({"grid": {"alpha": None}}, "grid"),
        ({"criterion": "likelihood"}, "criterion"),
        ({"search": "grid", "evaluations": 50}, "evaluations"),
        ({"search": "grid", "reference_hz": [1500]}, "reference_hz"),
        ({"search": "grid", "fmllr_blocks": True}, "fmllr_blocks"),
        ({"fmllr": True, "apply": "matrix"}, "apply"),
        ({"supervised": True}, "supervised"),
        ({"family": {"_target_": "asrnorm.warps.Eide"}}, "family"),
    ],
)
def test_a_setting_with_no_effect_is_named(config, key):
    (warning,) = load_method("mine", LINEAR | config).warnings
    assert warning.startswith(f"{key} has no effect")


def test_the_run_and_its_report_name_the_method_and_the_key(run, digits, tmp_path, capsys):
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods" / "idle.yaml").write_text(
        yaml.safe_dump({"idle": LINEAR | {"grid": {"alpha": [0.8, 1, 0.1]}}})
    )
    found = run(*digits.task(), "methods=[idle,ls-ml]", "methods.ls-ml.nbest=5", "--config-dir", str(tmp_path))
    for said in (capsys.readouterr().err, found.text("report.html")):
        assert "methods.idle.grid has no effect without search" in said
        assert "methods.ls-ml.nbest has no effect" in said


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("GridSearch", "must be a list"),
        ([{"grid": None}], "needs a _target_"),
        ([GRID | {"gird": None}], "no setting methods.mine.gird"),
        ([{"_target_": "asrnorm.steps.Step"}], "@dataclass"),
        ([{"_target_": "asrnorm.steps.Measurement"}], "does not define frequencies"),
        ([{"_target_": "asrnorm.steps.MeasureVoice"}], "methods.mine.measure: Field required"),
        ([{"_target_": "os.system"}], "not a subclass"),
    ],
)
def test_a_mistaken_list_of_steps_is_refused(steps, message):
    with pytest.raises(InputError, match=message):
        load_method("mine", {"steps": steps})
