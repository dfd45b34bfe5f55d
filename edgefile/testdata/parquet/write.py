"""Writes the Parquet files in this folder, each with another library. It needs pyarrow, duckdb and polars."""

import datetime
import decimal
import pathlib

import duckdb
import polars
import pyarrow
import pyarrow.parquet

FOLDER = pathlib.Path(__file__).parent
SOURCES = ["Ada", "Ben", "Zoë", "Dee"]
TARGETS = ["Ben", "Zoë", "Ada", None]
WEIGHTS = [1.5, 2.0, 4.0, None]


def write_with_arrow() -> None:
    graphrag = {
        "id": ["r-a", "r-b", "r-c", "r-d"],
        "human_readable_id": [0, 1, 2, 3],
        "text_unit_ids": [["t1", "t2"], [], None, ["t3"]],
        "source": SOURCES,
        "target": TARGETS,
        "description": ["met\nat work"] * 4,
        "weight": WEIGHTS,
    }
    pyarrow.parquet.write_table(pyarrow.table(graphrag), FOLDER / "graphrag.parquet", row_group_size=3)

    # Each column has one value, to be read as the name of a node.
    types = {
        "hub": pyarrow.array(["hub"]),
        "unsigned": pyarrow.array([2**64 - 1], pyarrow.uint64()),
        "unsigned32": pyarrow.array([2**32 - 1], pyarrow.uint32()),
        "small": pyarrow.array([-7], pyarrow.int8()),
        "double": pyarrow.array([2.0]),
        "float": pyarrow.array([0.1], pyarrow.float32()),
        "half": pyarrow.array([-1.5], pyarrow.float32()).cast(pyarrow.float16()),
        "whole": pyarrow.array([decimal.Decimal(10**30)], pyarrow.decimal128(38, 0)),
        "fraction": pyarrow.array([decimal.Decimal("-100.50")], pyarrow.decimal128(20, 2)),
        "date": pyarrow.array([datetime.date(2020, 2, 29)]),
        "time": pyarrow.array([datetime.datetime(2020, 2, 29, 1, 2, 3)], pyarrow.timestamp("ms")),
        "bytes": pyarrow.array([b"\x00\xff"]),
        "flag": pyarrow.array([True]),
        "word": pyarrow.array(["null"]),
        "edge": pyarrow.array([{"to": "inside"}]),
    }
    pyarrow.parquet.write_table(pyarrow.table(types), FOLDER / "types.parquet", store_schema=False)

    times = pyarrow.table({name: types[name] for name in ["hub", "time"]})
    pyarrow.parquet.write_table(times, FOLDER / "spark.parquet", flavor="spark", store_schema=False)


def write_with_others() -> None:
    frame = polars.DataFrame({"person1": SOURCES, "person2": TARGETS, "weight": WEIGHTS})
    frame.write_parquet(FOLDER / "polars.parquet")

    columns = """person1 AS SRC, person2 AS DST, weight::DECIMAL(9, 2) AS WEIGHT,
        '123e4567-e89b-12d3-a456-426614174000'::UUID AS BATCH"""
    duckdb.from_arrow(frame.to_arrow()).project(columns).write_parquet(str(FOLDER / "duckdb.parquet"))


if __name__ == "__main__":
    write_with_arrow()
    write_with_others()
