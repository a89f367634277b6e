"""Small files in many formats."""

import datetime as dt
import io
import zipfile

import openpyxl

ROWS = [["Wind"], [], ["date", "time", "speed (m/s)"], [dt.date(2025, 3, 4), dt.time(3), 5.5]]


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def xlsx(sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def isd_line(wind, additional=""):
    start = "0000408290999992021010103004+31089+061543FM-12+048999999V020"
    return f"{start}{wind}2200019N009999199-00991-00401101351{additional}\n"


METEOSTAT = "year,month,day,hour,wdir,wdir_source,wspd,wspd_source\n"


def metars(*days):
    return "".join(f"OIZB {day:02}0600Z 32010KT=\n" for day in days)


HEAD = "speed (m/s);count\n"


TAB = "Mast\n31.0 61.5 40\n4 2.0 {offset}\n40 20 20 20\n1 1000 500 0 0\n2 0 500 1000 1000\n"
