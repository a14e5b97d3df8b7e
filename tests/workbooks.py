"""An xlsx file from rows of cells. A number inside a list is formatted as a percentage."""

import io

import xlsxwriter


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}
    ) as book:
        percent = book.add_format({"num_format": "0.0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, *((cell[0], percent) if isinstance(cell, list) else (cell,)))
    return file.getvalue()
