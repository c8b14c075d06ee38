import io

import pandas as pd
import pytest

from hsip_desktop.cli.main import main
from tests.forecast.histories import SEVERITIES, network


@pytest.fixture
def history(tmp_path):
    table = network(60)[0].history[["location", "year", *SEVERITIES]].rename(columns={"location": "id"})
    table.to_csv(tmp_path / "history.csv", index=False)
    return str(tmp_path / "history.csv")


def printed(capsys):
    return pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="id", dtype={"id": str})


def test_forecast_prints_the_chosen_years_as_csv(history, capsys):
    assert main(["forecast", history, "--history", "2019-2021", "--method", "average"]) == 0
    wanted = pd.read_csv(history).query("2019 <= year <= 2021").groupby("id")[SEVERITIES].mean()
    assert printed(capsys).loc[wanted.index].iloc[:, :3].to_numpy() == pytest.approx(wanted.to_numpy())


def test_forecast_of_five_classes_starts_with_the_three(tmp_path, capsys):
    (tmp_path / "sites.csv").write_text("id,k,a,b,c,o\n007,1,2,4,6,14\n")
    options = ["--years", "3", "--own-spf=1.467106,0,0,0.271"]
    assert main(["forecast", str(tmp_path / "sites.csv"), *options]) == 0
    row = printed(capsys).loc["007"]
    assert row.index[:3].tolist() == SEVERITIES
    assert row[SEVERITIES].tolist() == pytest.approx([7.97 * count / 27 for count in (1, 12, 14)], abs=0.005)


def test_forecast_back_tests_and_refuses_years_it_does_not_have(history, capsys):
    assert main(["forecast", history, "--history", "2018-2019", "--back-test"]) == 0
    assert "2018–2019 forecasts 2020–2023" in capsys.readouterr().out
    assert main(["forecast", history, "--history", "1990-1995"]) == 2
    assert "2018 to 2023" in capsys.readouterr().err
