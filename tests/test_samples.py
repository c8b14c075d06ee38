import pytest

from hsip_desktop.samples import open_sample
from hsip_desktop.synthetic import synthetic_project
from tools.make_samples import michigan_samples


@pytest.mark.parametrize("key", ["michigan-16", "michigan-80"])
def test_a_saved_sample_is_what_its_tables_give(key):
    assert open_sample(key) == michigan_samples()[key]


def test_synthetic_data_say_so_and_real_data_do_not():
    assert "64 of the 80" in open_sample("michigan-80").about.synthetic
    assert "synthetic" in synthetic_project(10, 2).about.synthetic
    assert not open_sample("michigan-16").about.synthetic
