"""Other programs agree with Weser's tables. `./check` runs this."""

import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
from scipy import stats

# Enough for several row groups.
ROWS = 150_000
TEXTS = ["=1+1", "'=own", 'a,"b"\nc', "007", "Größe"]


def results(folder: str, arguments: str) -> Path:
    command = [os.environ["TROUBLES"], *arguments.split(), "--out=out"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=600)
    return Path(folder, "out")


class Pandas(unittest.TestCase):
    out: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        cls.out = results(folder, f"run sampler --set=rows={ROWS} --parquet")

    def assert_numbers(self, table: pd.DataFrame) -> None:
        rows = range(ROWS)
        types = table.dtypes[["time", "count", "even", "huge", "share"]]
        self.assertEqual(" ".join(map(str, types)), "float64 int64 bool uint64 float64")
        expected = {
            "time": [row / 1000 for row in rows],
            "count": [row - 2 for row in rows],
            "even": [row % 2 == 0 for row in rows],
            "huge": [2**64 - 1 - row for row in rows],
        }
        for name, values in expected.items():
            self.assertTrue(table[name].tolist() == values, name)
        self.assertTrue(table["gappy"].fillna(-1).tolist() == [n if n % 3 else -1 for n in rows])
        self.assertEqual(str(table["share"].tolist()[-4:]), "[0.1, nan, inf, -1e-300]")
        self.assertTrue(table["never"].isna().all())

    def test_csv_keeps_its_guards(self) -> None:
        table = pd.read_csv(self.out / "samples.csv", low_memory=False)
        self.assert_numbers(table)
        self.assertEqual(set(table["agent"]), {"'=1+1"})
        self.assertEqual(table["text"].tolist()[-5:], ["'=1+1", "''=own", *TEXTS[2:]])

    def test_parquet_has_the_values_as_they_were_recorded(self) -> None:
        path = self.out / "samples.parquet"
        self.assertGreater(pq.ParquetFile(path).num_row_groups, 1)
        table = pd.read_parquet(path)
        self.assert_numbers(table)
        self.assertEqual(set(table["agent"]), {"=1+1"})
        self.assertTrue(table["text"].tolist() == TEXTS * (ROWS // 5))
        self.assertEqual(table["wide"].tolist()[:2], [-1.0, 2.0**63])

    def test_parquet_tells_a_blank_from_a_number(self) -> None:
        path = self.out / "samples.parquet"
        gappy = pd.read_parquet(path, dtype_backend="numpy_nullable")["gappy"]
        self.assertEqual((str(gappy.dtype), gappy.isna().sum()), ("Int64", ROWS // 3))
        self.assertEqual(pq.read_table(path)["share"].null_count, 0)


class SciPy(unittest.TestCase):
    def assert_close(self, found: pd.Series, expected: list[float]) -> None:
        for one, other in zip(found, expected, strict=True):
            self.assertTrue(math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9), (found, expected))

    def test_intervals_and_paired_differences(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        out = results(folder, "sweep dice --vary=stake=1,1.5,4 --replications=60")
        runs = pd.read_csv(out / "runs.csv").set_index(["stake", "seed"]).sort_index()
        summary = pd.read_csv(out / "summary.csv")
        self.assertGreater(summary["n"].nunique(), 8)
        for _, row in summary.iterrows():
            values = runs.loc[row["stake"], row["kpi"]].dropna()
            interval = stats.ttest_1samp(values, 0).confidence_interval(0.95)
            self.assert_close(
                row[["n", "mean", "sd", "ci_low", "ci_high"]],
                [len(values), values.mean(), values.std(), *interval],
            )
            # The rolls are the same at every stake, and SciPy has no interval of equal values.
            if row["stake"] != 1 and row["kpi"] != "roll":
                own, base = values.align(runs.loc[1, row["kpi"]].dropna(), join="inner")
                interval = stats.ttest_rel(own, base).confidence_interval(0.95)
                self.assert_close(
                    row[["pairs", "diff", "diff_ci_low", "diff_ci_high"]],
                    [len(own), (own - base).mean(), *interval],
                )
