"""Writers of a load in the layouts of utilities and portals. Each takes kWh in half hours, by their start."""

# ruff: noqa: E501 (a line of a file is kept on one line)

import json

import pandas as pd

HALF = pd.Timedelta(minutes=30)


def lines(use, line):
    return "".join(line(time, kwh) + "\n" for time, kwh in use.items())


def comma(value):
    return f"{value:.4f}".replace(".", ",")


def by_day(use):
    return [(pd.Timestamp(day), list(values)) for day, values in use.groupby(use.index.date)]


def green_button(use):
    """With exports in a second block, and both reading types after the blocks that link to them."""

    def entry(links, content):
        links = "".join(f'<link rel="{rel}" href="{href}"/>' for rel, href in links)
        return f"<entry>{links}<content>\n{content}</content></entry>\n"

    def block(values):
        return '<e:IntervalBlock>\n' + lines(values, lambda t, kwh: (
            f"<e:IntervalReading><e:timePeriod><e:duration>1800</e:duration><e:start>{int(t.timestamp()) + 21600}"
            f"</e:start></e:timePeriod><e:value>{round(kwh * 1e6)}</e:value></e:IntervalReading>"
        )) + "</e:IntervalBlock>"  # fmt: skip

    text = entry([], "<e:LocalTimeParameters><e:tzOffset>-21600</e:tzOffset></e:LocalTimeParameters>")
    for number, values in enumerate((use * 0 + 0.01, use)):
        own = f"UsagePoint/1/MeterReading/{number}"
        text += entry([("self", own), ("related", f"{own}/IntervalBlock"), ("related", f"Type/{number}")], "")
        text += entry([("up", f"{own}/IntervalBlock")], block(values))
    for number, flow in enumerate((19, 1)):
        fields = (
            f"<e:flowDirection>{flow}</e:flowDirection><e:powerOfTenMultiplier>-3</e:powerOfTenMultiplier>"
        )
        text += entry(
            [("self", f"Type/{number}")], f"<e:ReadingType>{fields}<e:uom>72</e:uom></e:ReadingType>"
        )
    return f'<?xml version="1.0"?>\n<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">\n{text}</feed>'


def nem12(use):
    """General use and a controlled load, which add up, and exports."""
    text = "100,NEM12,202303010000,X,Y\n"
    for suffix, share in (("E1", 750), ("B1", 80), ("E2", 250)):
        text += f"200,4000000009,E1B1E2,{suffix},{suffix},,77,WH,30,\n"
        for day, values in by_day(use):
            text += (
                f"300,{day:%Y%m%d},{','.join(f'{kwh * share:.2f}' for kwh in values)},A,,,20230301000000,\n"
            )
    return text + "900\n"


def registers_in_rows(use):
    def rows(time, kwh):
        span = f"{time:%d-%m-%Y;%H:%M:%S};{time + HALF:%d-%m-%Y;%H:%M:%S}"
        rate, status = "Dag" if 7 <= time.hour < 22 else "Nacht", "Uitgelezen"
        return f'{span};="5414";Afname {rate};{comma(kwh)};kWh;{status}\n{span};="5414";Injectie {rate};;kWh;Geen verbruik'

    return (
        "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Register;Volume;Eenheid;Status\n"
        + lines(use, rows)
    )


def a_header_each_day(use):
    return "Energy Usage Information\nFor location: 1 MAIN ST\n\n" + "".join(
        f"Data for period starting: {day} for 24 hours\nEnergy consumption time period,Usage(Real energy in "
        "kilowatt-hours),Reading quality\n"
        + lines(
            use[f"{day:%Y-%m-%d}" : f"{day:%Y-%m-%d}"], lambda t, kwh: f'"{t} to {t + HALF}","{kwh:.3f}",""'
        )
        + "\n"
        for day, _ in by_day(use)
    )


def two_totals(use):
    low = use.where(use.index.hour < 7, 0)
    totals = pd.DataFrame({"low": low, "high": use - low}).cumsum().shift(1, HALF)
    totals.loc[use.index[0]] = 0
    return "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,Export T2 kWh,L1 max W\n" + "".join(
        f"{time:%Y-%m-%d %H:%M},{900 + row.low:.3f},{5200 + row.high:.3f},12.000,40.500,700\n"
        for time, row in totals.sort_index().iterrows()
    )


def sensors_in_blocks(use):
    return (
        "entity_id,state,last_changed\n"
        + lines(use, lambda t, kwh: f"sensor.export_w,3,{t + pd.Timedelta('7min'):%Y-%m-%dT%H:%M:%S}.000")
        + lines(use, lambda t, kwh: f"sensor.house_load_w,{kwh * 2000:.0f},{t:%Y-%m-%dT%H:%M:%S}.000")
    )


LAYOUTS = {
    "plain": lambda use: "time,use (kWh)\n" + lines(use, lambda t, kwh: f"{t},{kwh:.3f}"),
    "no header": lambda use: "Values in Wh\n" + lines(use, lambda t, kwh: f"{t:%Y%m%d%H%M};{kwh * 1000:.0f}"),
    "unknown headings": lambda use: "Licznik;Wartość [kW];Dzień;Godz.\n"
    + lines(use, lambda t, kwh: f"12345678901;{comma(2 * kwh)};{t:%d.%m.%Y;%H:%M}"),
    "ends, newest first": lambda use: "MPRN,Read Value,Read Type,Read Date and End Time\n"
    + lines(use[::-1], lambda t, kwh: f"10001234567,{2 * kwh:.3f},Active Import Interval (kW),{t + HALF:%d-%m-%Y %H:%M}"),
    "a calendar": lambda use: "Calendar time,Load (kW)\n" + lines(use, lambda t, kwh: f"{t},{2 * kwh:.2f}"),
    "the end before the start": lambda use: "Consumption (kWh), End, Start\n"
    + lines(use, lambda t, kwh: f"{kwh:.3f}, {t + HALF}, {t}"),
    "an account above": lambda use: "Name,A B\nAccount Number,123456\nReading Start,2/13/2023 00:00\nTotal Usage,99.5\n\n"
    "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES\n"
    + lines(use, lambda t, kwh: f"Electric usage,{t:%Y-%m-%d,%H:%M},{t + HALF * 29 / 30:%H:%M},{kwh:.2f},kWh,$0.07,"),
    "delivered and received": lambda use: "Units: kWh\nDate,Time Period Start,Time Period End,Delivered,Received\n"
    + lines(use, lambda t, kwh: f'"{t:%m/%d/%Y} ","{t:%m/%d/%Y %I:%M%p} ","{t + HALF:%m/%d/%Y %I:%M%p} ","{kwh:.3f}","0.000"'),
    "the unit in a line of facts": lambda use: "PRM;Type;Debut;Fin;Unite\n99;Courbe;13/02/2023;21/02/2023;W\nHorodate;Valeur\n"
    + lines(use, lambda t, kwh: f"{t + HALF:%Y-%m-%dT%H:%M:%S};{kwh * 2000:.0f}"),
    "stacked header": lambda use: "sep=;\nVersion 1\n\n;Meter 5\n;Consumption\n;Analog\ndd.MM.yyyy HH:mm;W\n"
    + lines(use, lambda t, kwh: f"{t:%d.%m.%Y %H:%M};{comma(kwh * 2000)}"),
    "units above the names": lambda use: "sep=;\n;;Volt;Watt;Status\ndd/MM/yyyy HH:mm:ss;Device;Uac;Load;Relay\n"
    + lines(use, lambda t, kwh: f"{t:%d/%m/%Y %H:%M:%S};SN: 12;230,1;{comma(kwh * 2000)};Ok"),
    "a date of revision": lambda use: "ESIID,USAGE_DATE,REVISION_DATE,USAGE_END_TIME,USAGE_START_TIME,USAGE_KWH,KIND\n" + "".join(
        lines(use[day : day + 47 * HALF], lambda t, kwh, name=name, share=share: (
            f"'1044,{t:%m/%d/%Y},{t + 48 * HALF:%m/%d/%Y} 07:40:29, {t + HALF:%H:%M}, {t:%H:%M},{kwh * share:.3f},{name}"
        ))
        for day, _ in by_day(use)
        for name, share in (("Consumption", 1), ("Surplus Generation", 0.3))
    ),
    "energy beside power": lambda use: "Startdatum;Startuhrzeit;Enduhrzeit;kWh;kW;Status\n"
    + lines(use, lambda t, kwh: f"{t:%d.%m.%Y} 00:00:00;{t:%H:%M};{t + HALF:%H:%M};{comma(kwh)};{comma(2 * kwh)};VALID"),
    "dotted halves of the day": lambda use: '"When";"Use [Wh]"\n'
    + lines(use, lambda t, kwh: f'"{t:%m/%d/%Y %I.%M %p}";"{kwh * 1000:.0f}"'),
    "numbered periods": lambda use: "Site,Date,SP,kWh\n"
    + lines(use, lambda t, kwh: f"A1,{t:%d/%m/%Y},{2 * t.hour + t.minute // 30 + 1},{kwh:.2f}"),
    "a span of the day": lambda use: "Fecha;Hora;Consumo (Wh);Precio (€/kWh)\n"
    + lines(use, lambda t, kwh: f"{t:%Y-%m-%d;%H:%M}-{t + HALF:%H:%M};{kwh * 1000:.0f};0,15"),
    "units in the cells": lambda use: "time,Load\n"
    + lines(use, lambda t, kwh: f"{t},{2 * kwh:.2f} kW" if kwh >= 0.5 else f"{t},{2000 * kwh:.0f} W"),
    "three phases": lambda use: "time," + ",".join(f"Active energy Wh ({p}),Returned energy Wh ({p})" for p in "ABC") + "\n"
    + lines(use, lambda t, kwh: f"{t},{kwh * 500:.1f},1.0,{kwh * 300:.1f},2.0,{kwh * 200:.1f},0.5"),
    "a day in each row": lambda use: "Customer,Channel,date," + ",".join(f"{t + HALF:%H:%M}" for t in use.index[:48]) + ",Total\n"
    + "".join(
        f"17,{name} kWh,{day:%d/%m/%Y},{','.join(f'{kwh * share:.3f}' for kwh in values)},{sum(values):.1f}\n"
        for day, values in by_day(use)
        for name, share in (("Generation", 0.2), ("Consumption", 1))
    ),
    "a day in each column": lambda use: "Load profile\nkWh;" + ";".join(f"{day:%d.%m.%Y}" for day, _ in by_day(use)) + ";Sum\n"
    + "".join(f"{t:%H:%M};{';'.join(comma(values[at]) for _, values in by_day(use))};9\n" for at, t in enumerate(use.index[:48]))
    + "Total;" + ";".join(comma(sum(values)) for _, values in by_day(use)),
    "stamps across the top": lambda use: "entity_id,type,unit," + ",".join(map(str, use.index)) + "\n" + "".join(
        f"sensor.a,{name},Wh,{','.join(f'{kwh * size:.0f}' for kwh in use)}\n"
        for name, size in (("grid_return", 90), ("grid_consumption", 1000))
    ),
    "three decimals beside another unit": lambda use: "time,Load\n"
    + lines(use, lambda t, kwh: f"{t},{2 * kwh:.3f} kW" if kwh >= 0.5 else f"{t},{2000 * kwh:.0f} W"),
    "json": lambda use: json.dumps({"details": {"unit": "Wh", "meters": [
        {"type": name, "values": [{"date": str(t), "value": round(kwh * size)} for t, kwh in use.items()]}
        for name, size in (("Production", 70), ("Consumption", 1000))
    ]}}, indent=1),
    "json with its unit apart": lambda use: json.dumps({"reading": {"type": {"unit": "W"}, "rows": [
        {"value": str(round(2000 * kwh)), "devices": 10, "date": str(t)} for t, kwh in use.items()
    ]}}, indent=1),
    "json columns": lambda use: json.dumps({"time": list(map(str, use.index)), "load_kw": list(2 * use)}, indent=1),
    "no dates": lambda use: "hour,Load (watts)\n" + lines(use, lambda t, kwh: f"{t:%H:%M},{kwh * 2000:.0f}"),
    "registers in rows": registers_in_rows,
    "a header each day": a_header_each_day,
    "two totals": two_totals,
    "sensors in blocks": sensors_in_blocks,
    "nem12": nem12,
    "green button": green_button,
}  # fmt: skip
