import dataclasses

import pytest

from wildtune import InputError, optimizers


@pytest.mark.parametrize(
    "name", [*optimizers.names(), "sfs:paper,walk=0.5", "paddy:spread=0.1,restart=false"]
)
def test_a_method_prints_as_the_text_that_names_it(name):
    assert optimizers.get(str(optimizers.get(name))) == optimizers.get(name)


def test_text_and_classes_agree():
    assert optimizers.get(" SFS:Paper:population=9") == optimizers.SFS.paper(population=9)
    assert optimizers.get("paddy:max-seeds=3") == optimizers.PaddyField(max_seeds=3)


@pytest.mark.parametrize("name", optimizers.names())
@pytest.mark.parametrize("nonsense", ["many", float("nan"), -1e9])
def test_every_parameter_is_checked(name, nonsense):
    method = optimizers.get(name)
    for field in dataclasses.fields(method):
        with pytest.raises(InputError, match=field.name):
            dataclasses.replace(method, **{field.name: nonsense})
