"""Files as other programs would save them."""

import io
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
import pyreadstat
import xlsxwriter

from surveyplan.files import read_network


def text(content, name="file.csv"):
    return name, content.encode()


def zipped(files, name="files.zip"):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return name, out.getvalue()


def workbook(sheets, corner=(0, 0)):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "d-mmm"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return "book.xlsx", out.getvalue()


def ods(rows):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        inside = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{inside}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="People">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": content,
    }
    return zipped(parts, "book.ods")


def pairs(network):
    """The ties as "a-b" (mutual, in alphabetical order) or "a>b"."""
    ends = zip(*map(network.labels_of, network.ties()), strict=True)
    return {">".join(tie) if network.directed else "-".join(sorted(tie)) for tie in ends}


def ties_in(source, **options):
    return pairs(
        read_network(text(source) if isinstance(source, str) else source, **options).network
    )


def stata(columns, name="survey.dta", **labels):
    out = io.BytesIO()
    pd.DataFrame(columns).to_stata(out, write_index=False, **({"version": 118} | labels))
    return name, out.getvalue()


def spss(columns, **labels):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.sav")
        pyreadstat.write_sav(pd.DataFrame(columns), path, **labels)
        return path.name, path.read_bytes()


def rows(content):
    """A table written on one line, with " / " between its rows."""
    return text(content.replace(" / ", "\n") + "\n") if isinstance(content, str) else content
