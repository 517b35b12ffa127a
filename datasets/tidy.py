"""Writes the CSV files of this folder from the source files that manifest.toml names.

Usage: python datasets/tidy.py FOLDER_OF_SOURCE_FILES
"""

import csv
import gzip
import io
import lzma
import math
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

Record = dict[str, str]
Row = list[str]

HERE = Path(__file__).parent
FUELS = {
    "total": "TETCBUS",
    "fossil": "FFTCBUS",
    "coal": "CLTCBUS",
    "gas": "NNTCBUS",
    "petroleum": "PMTCBUS",
    "nuclear": "NUETBUS",
    "renewable": "RETCBUS",
    "hydro": "HVTCBUS",
    "geothermal": "GETCBUS",
    "solar": "SOTCBUS",
    "wind": "WYTCBUS",
    "biomass": "BMTCBUS",
}
MACRO = {
    "gdp": "realgdp",
    "consumption": "realcons",
    "investment": "realinv",
    "government": "realgovt",
    "income": "realdpi",
    "cpi": "cpi",
    "money": "m1",
    "interest": "tbilrate",
    "unemployment": "unemp",
    "population": "pop",
}
STATES = {
    "ACT": "ACT",
    "Australian Capital Territory": "ACT",
    "New South Wales": "NSW",
    "Northern Territory": "NT",
    "Queensland": "QLD",
    "South Australia": "SA",
    "Tasmania": "TAS",
    "Victoria": "VIC",
    "Western Australia": "WA",
}
# The source's other five industries are sums of these.
INDUSTRIES = {
    "Cafes, restaurants and catering services": "restaurants",
    "Clothing retailing": "clothing",
    "Department stores": "department stores",
    "Electrical and electronic goods retailing": "electrical",
    "Footwear and other personal accessory retailing": "footwear",
    "Furniture, floor coverings, houseware and textile goods retailing": "furniture",
    "Hardware, building and garden supplies retailing": "hardware",
    "Liquor retailing": "liquor",
    "Newspaper and book retailing": "books",
    "Other recreational goods retailing": "recreation",
    "Other retailing n.e.c.": "other",
    "Other specialised food retailing": "specialised food",
    "Pharmaceutical, cosmetic and toiletry goods retailing": "pharmacy",
    "Supermarket and grocery stores": "supermarkets",
    "Takeaway food services": "takeaway",
}


def records(path: Path) -> list[Record]:
    """Reads a CSV file, which may be compressed."""
    data = path.read_bytes()
    if path.suffix == ".gz":
        data = gzip.decompress(data)
    elif path.suffix == ".xz":
        data = lzma.decompress(data)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = archive.read(archive.namelist()[0])
    return list(csv.DictReader(io.StringIO(data.decode())))


def number(value: str | float, decimals: int | None = None) -> str:
    """Gives the shortest text of a number, rounded on request."""
    parsed = float(value) if decimals is None else round(float(value), decimals)
    return repr(parsed).removesuffix(".0")


def month(year: int | str, number_in_year: int | str) -> str:
    return date(int(year), int(number_in_year), 1).isoformat()


def decimal_year(column: str) -> Callable[[Record], str]:
    def read(row: Record) -> str:
        year, months = divmod(round(float(row[column]) * 12), 12)
        return month(year, months + 1)

    return read


def parsed_date(column: str, pattern: str) -> Callable[[Record], str]:
    return lambda row: datetime.strptime(row[column], pattern).date().isoformat()


def minute(text: str) -> str:
    return datetime.fromisoformat(text).isoformat(timespec="minutes")


def write(name: str, columns: Iterable[str], rows: Iterable[Row]) -> None:
    with (HERE / f"{name}.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["time", *columns])
        writer.writerows(rows)


def keeling(source: Path) -> Iterator[Row]:
    known = {row["Date"]: number(row["CO2"]) for row in records(source)}
    months = (month(year, m) for year in range(1958, 2021) for m in range(1, 13))
    first, last = min(known), max(known)
    return ([time, known.get(time, "")] for time in months if first <= time <= last)


def sunspots(source: Path) -> Iterator[Row]:
    for line in source.read_text().splitlines():
        if line[:4].isdigit():
            year, *values = line.split()
            yield from ([month(year, m), number(v)] for m, v in enumerate(values, 1))


def usd_jpy(source: Path) -> Iterator[Row]:
    for row in reversed(records(source)):
        if row["Date"] >= "2005":
            yield [row["Date"], number(float(row["JPY"]) / float(row["USD"]), 4)]


def tuna(source: Path) -> Iterator[Row]:
    products = range(1, 8)
    for row in records(source):
        if int(row["WEEK"]) <= 210:
            yield [
                row["WEEK"],
                *(number(row[f"MOVE{p}"]) for p in products),
                *(number(math.exp(float(row[f"LPRICE{p}"])), 6) for p in products),
                *(number(row[f"NSALE{p}"], 6) for p in products),
            ]


def us_energy(source: Path) -> Iterator[Row]:
    values = {(row["YYYYMM"], row["MSN"]): row["Value"] for row in records(source)}
    for stamp in sorted({stamp for stamp, _ in values if not stamp.endswith("13")}):
        cells = (values[stamp, code] for code in FUELS.values())
        numbers = ("" if cell == "Not Available" else number(cell) for cell in cells)
        yield [month(stamp[:4], stamp[4:]), *numbers]


def write_wide(name: str, cells: dict[tuple[str, str], str]) -> None:
    """Writes values that are keyed by time and column. An absent one is left empty."""
    times, columns = (sorted({key[at] for key in cells}) for at in (0, 1))
    write(name, columns, ([time, *(cells.get((time, c), "") for c in columns)] for time in times))


def trips(source: Path) -> Iterator[tuple[tuple[str, str], str]]:
    for row in records(source):
        year, quarter = row["Quarter"].split(" Q")
        name = "/".join([STATES[row["State"]], row["Region"].replace(",", ""), row["Purpose"]])
        yield (month(year, 3 * int(quarter) - 2), name), number(row["Trips"], 2)


def retail(source: Path) -> Iterator[tuple[tuple[str, str], str]]:
    time = parsed_date("Month", "%Y %b")
    for row in records(source):
        if row["Industry"] in INDUSTRIES and time(row) >= "1999":
            name = f"{STATES[row['State']]}/{INDUSTRIES[row['Industry']]}"
            yield (time(row), name), number(row["Turnover"])


def main(folder: Path) -> None:
    def convert(
        name: str,
        file: str,
        time: Callable[[Record], str],
        columns: dict[str, str],
        keep: tuple[str, str] = ("0", "9"),
        decimals: int | None = None,
    ) -> None:
        """Renames columns, and keeps the times from keep[0] up to but without keep[1]."""
        rows = (
            [time(row), *(number(row[old], decimals) for old in columns.values())]
            for row in records(folder / file)
            if keep[0] <= time(row) < keep[1]
        )
        write(name, columns, rows)

    def beijing_hour(row: Record) -> str:
        year, m, day, hour = (int(row[part]) for part in ("year", "month", "day", "hour"))
        return datetime(year, m, day, hour).isoformat(timespec="minutes")

    def victoria_time(row: Record) -> str:
        elapsed = timedelta(minutes=30 * (int(row["rownames"]) - 1))
        return (datetime(2014, 1, 1) + elapsed).isoformat(timespec="minutes")

    write("keeling", ["co2"], keeling(folder / "co2-concentration.csv"))
    write("sunspots", ["number"], sunspots(folder / "sunspots_monthly.dat"))
    write("usd-jpy", ["rate"], usd_jpy(folder / "eurofxref-hist.zip"))
    write("us-energy", FUELS, us_energy(folder / "EIA_MER_consumption.csv"))
    write(
        "tuna",
        (f"{kind}_{p}" for kind in ("sales", "price", "display") for p in range(1, 8)),
        tuna(folder / "bayesm__tuna.csv"),
    )
    write_wide("trips", dict(trips(folder / "tsibble__tourism.csv")))
    write_wide("retail", dict(retail(folder / "tsibbledata__aus_retail.csv.xz")))
    convert("enso", "MEI.csv", decimal_year("Time"), {"mei": "Value"})
    convert("us-gdp", "GDP23.csv", decimal_year("Time"), {"gdp": "Value"})
    convert("beer", "fpp2__ausbeer.csv", decimal_year("time"), {"production": "value"})
    convert(
        "uk-consumption", "AER__UKNonDurables.csv", decimal_year("time"), {"consumption": "value"}
    )
    convert("temperature", "hourly_beijing_pm.csv", beijing_hour, {"temperature": "TEMP"})
    convert(
        "sugar",
        "stevedata__commodity_prices.csv",
        lambda row: row["date"],
        {"price": "sugar_world"},
    )
    convert(
        "intraday",
        "timeSeries__USDCHF.csv",
        lambda row: minute(row["time_utc"]) + "Z",
        {"rate": "USDCHF"},
        keep=("2000-05-01", "2000-09-01"),
    )
    convert(
        "electricity",
        "hourly_electricity.csv",
        lambda row: minute(row["ts"]),
        {"load": "y"},
        decimals=3,
    )
    convert(
        "house",
        "minute_energy_appliance.csv.xz",
        lambda row: minute(row["date"]),
        {"appliances": "Appliances", "kitchen": "T1"},
        decimals=3,
    )
    convert(
        "bikes",
        "hourly_bikesharing.csv",
        lambda row: minute(row["ts"]),
        {"rides": "count", "coldest": "tmin", "warmest": "tmax", "precipitation": "pn"},
        keep=("2017-09-01", "2019-09-01"),
    )
    convert("airline", "Airline.csv", parsed_date("Date", "%Y-%m"), {"passengers": "Passengers"})
    convert(
        "sp500", "sp500.csv.gz", parsed_date("Date", "%m/%d/%Y"), {"close": "Close"}, decimals=2
    )
    convert(
        "us-macro",
        "macrodata.csv",
        lambda row: month(row["year"], 3 * int(row["quarter"]) - 2),
        MACRO,
    )
    convert(
        "victoria",
        "fpp2__elecdemand.csv",
        victoria_time,
        {"demand": "Demand", "temperature": "Temperature", "workday": "WorkDay"},
    )
    convert("scripts", "PBS_dataset.csv", parsed_date("Month", "%Y %b"), {"scripts": "Scripts"})
    convert(
        "exports",
        "tsibbledata__global_economy_AUS.csv",
        lambda row: month(row["Year"], 1),
        {"exports": "Exports"},
        decimals=4,
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
