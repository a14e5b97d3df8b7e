import pytest

from data import InputError
from sigmalab.study.lessons import Lessons
from sigmalab.study.number_lists import numbers
from sigmalab.study.pasted_returns import read
from sigmalab.text.homework import how_it_was_read, solution

LABELS = [
    "1|2|3|4",
    "1.|2.|3.|4.",
    "11|12|1|2",
    "2021|2022|2023|2024",
    "2024|2023|2021|2020",
    "202401|202402|202403|202404",
    "Jan|Feb|Mar|Apr",
    "January 2024|February 2024|March 2024|April 2024",
    "Jan-24|Feb-24|Mar-24|Apr-24",
    "2024-01-31|2024-02-29|2024-03-31|2024-04-30",
    "1/31/2024|2/29/2024|3/31/2024|4/30/2024",
    "31.01.2024|29.02.2024|31.03.2024|30.04.2024",
    "31 Jan 2024|29 Feb 2024|31 Mar 2024|30 Apr 2024",
    "Jan 31, 2024|Feb 29, 2024|Mar 31, 2024|Apr 30, 2024",
    "Q1 2024|Q2 2024|Q3 2024|Q4 2024",
    "Year 1:|Year 2:|Year 3:|Year 4:",
]


def returns(text):
    return numbers(read(text).returns, "the returns")


@pytest.mark.parametrize("labels", LABELS)
def test_two_columns_give_one_return_a_row(labels):
    for gap in ("\t", " ", ",", ", ", ";"):
        columns = {"2.5 -1.2 3 0.4": [2.5, -1.2, 3, 0.4], "2% -1% 3% 5%": [2, -1, 3, 5]}
        columns |= {} if gap == "," else {"2,5 -1,2 3 0,4": [2.5, -1.2, 3, 0.4]}
        for cells, values in columns.items():
            rows = [gap.join(row) for row in zip(labels.split("|"), cells.split(), strict=True)]
            for heading in ([], [f"Month{gap}Return (%)"]):
                text = "\n".join([*heading, *rows, ""])
                assert returns(text) == values, text


@pytest.mark.parametrize(
    ("text", "values", "note"),
    [
        ("1,2,3", [1, 2, 3], ""),
        ("2, -3, 4", [2, -3, 4], ""),
        ("1\n2\n3\n4", [1, 2, 3, 4], ""),
        ("1,5, -2,3, 4,1", [1.5, -2.3, 4.1], "Read 3 returns: 1.5%, −2.3%, 4.1%. A comma inside a number"),
        ("1,5, -2, 4", [1.5, -2, 4], "decimal mark"),
        ("1,5, -2,3,\n4,1, 2", [1.5, -2.3, 4.1, 2], "decimal mark"),
        ("1\t2\n2\t-3\n3\t4\n4\t1", [2, -3, 4, 1], "Read 4 returns: 2%, −3%, 4%, 1%. “1” to “4” are taken as labels"),
        ("Return, %\n1,5\n2,3\n3,4", [1.5, 2.3, 3.4], "“Return, %” is taken as a heading"),
        ("Row,Return\n1,5\n2,3\n3,4", [5, 3, 4], "labels"),
        ("Jan 2024,5\nFeb 2024,3", [5, 3], "labels"),
        ("1,5\n2\n-3,4", [1.5, 2, -3.4], "decimal mark"),
        ("1.5, 2,3", [1.5, 2, 3], "setting two numbers apart"),
        ("8,13", [8, 13], ""),
        ("2020,5\n2021,3", [5, 3], "labels"),
        ("Month Return\n3 5\n6 2", [5, 2], "labels"),
        ('Jan,"1,5"\nFeb,"2,5"', [1.5, 2.5], "labels"),
        ("1 Jan 5\n2 Feb 3\n3 Mar 4", [5, 3, 4], "labels"),
        ("Year 1 5\nYear 2 3", [5, 3], "labels"),
        ("Jan 2024 5\nFeb 2024 3", [5, 3], "labels"),
        ("Jan\tFeb\tMar\n5\t3\t4", [5, 3, 4], "“Jan” to “Mar”"),
        ("Year 2020 2021 2022\nReturn 5 3 4", [5, 3, 4], "“2020” to “2022”"),
        ("2 -3\n4 1\n-1 3", [2, -3, 4, 1, -1, 3], "Every number is taken as a return"),
        ("1 5\n2 3", [1, 5, 2, 3], "Every number"),
        ("1 2 3\n4 5 6", [1, 2, 3, 4, 5, 6], "Every number"),
        ("1, 5, 2\n2, 3, 1\n3, 4", [1, 5, 2, 2, 3, 1, 3, 4], "Every number"),
        ("1% 5%\n2% 3%\n3% 4%", [1, 5, 2, 3, 3, 4], "Every number"),
        ("2020 5 2021 3", [2020, 5, 2021, 3], "If it is a year"),
    ],
)
def test_what_was_read_is_said_wherever_it_could_be_otherwise(text, values, note):
    said = how_it_was_read(Lessons(problem="list", returns=text))
    assert returns(text) == values
    assert note in said and bool(note) == bool(said)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,5\n2,3\n3,4", "Add a first line to say which"),
        ("Jan\t1.5\t2\nFeb\t3\t4", "“Jan 1.5 2” has several numbers"),
        ("Month,A,B\nJan,1,5\nFeb,7,4", "several numbers"),
        ("Stocks\tBonds\n5\t2\n-3\t1", "several columns"),
        ("Jan\tn/a\nFeb\t2\nMar\t3", "“Jan n/a” needs"),
        ("1\t5\n2\t\n3\t4", "“2” needs"),
        ("Jan 2024 5\nFeb 2024\nMar 2024 1", "“Feb 2024” needs"),
        ("1, 2, x\n3, 4", "“x”"),
        ("1,5,, 2,5", "missing"),
        (" \n;\n", "at least 2"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(text, reason):
    with pytest.raises(InputError, match=reason):
        solution(Lessons(problem="list", returns=text))
